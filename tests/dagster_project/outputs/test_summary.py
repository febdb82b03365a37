import subprocess
import sys

from dagster_project.outputs.summary import summary
from tests.dagster_project.outputs.claimed import claimed
from tests.warehouses import make_warehouse


def test_the_summary_gives_the_hand_worked_result_and_where_it_is(small):
    text = summary(small.output / "warehouse.duckdb")

    u = 1.645 * (20 / 19) ** 0.5 / 20**0.5 / 49.5
    assert text.startswith("Small (synthetic data)\n")
    assert "2 of 2 plots accepted" in text
    assert "RMSE 1.0 t/ha" in text
    assert f"u = {u:.1%}" in text
    assert "103 tCO2e gross, 103 tCO2e net, 2023 to 2025" in text
    assert "Claimable   0 tCO2e (no plots or control areas check the predicted change)" in text
    assert "Next        Unlock a claim with evidence of the change (103 tCO2e" in text
    assert "not issued credits" in text
    assert str(small.output / "report.html") in text


def test_the_demo_gives_each_standard_a_line_and_stays_short(demo):
    lines = summary(demo.output / "warehouse.duckdb").splitlines()

    labels = [line.split()[0] for line in lines]
    assert labels[1] == "Claimable"
    assert {"Plots", "Findings", "Model", "PU008", "VT0005", "CP-AB", "aOCP", "Next", "Map"} <= set(labels)
    assert len(lines) <= 26


def test_only_stages_that_were_asked_for_are_listed_and_those_with_one_need_share_a_line(tmp_path):
    needs = {"vt0005": "needs plots", "census": "needs plots", "model": "needs predictors"}
    needs |= {"aocp_design": "needs a [sampling.aocp] section", "biomass_map": "needs [model] biomass_map = true"}
    needs |= {"planting": "needs field/plantings, field/survival and reference/growth"}
    stages = [{"stage": stage, "status": "skipped", "reason": reason} for stage, reason in needs.items()]

    lines = summary(make_warehouse(tmp_path / "warehouse.duckdb", stages=stages)).splitlines()

    assert lines[1:3] == ["  Findings    none", "  Skipped     census, vt0005: needs plots"]
    assert lines[3].startswith("  Next        Add the farms.")


def test_the_summary_leads_with_the_claim(tmp_path):
    lines = summary(make_warehouse(tmp_path / "warehouse.duckdb", **claimed())).splitlines()

    assert [" ".join(line.split()) for line in lines[1:5]] == [
        "Claimable 400 tCO2e (2023 to 2024, checked by 30 remeasured plots)",
        "The evidence shows +700 tCO2e (90% interval +500 to +900), and the imagery +1,300.",
        "Withheld from PU008's net: not confirmed 450; sampling error 150.",
        "PU008 1,300 tCO2e gross, 1,000 tCO2e net, 2023 to 2024, on 1 area",
    ]


def test_an_error_does_not_hide_the_way_to_a_claim(tmp_path):
    text = summary(make_warehouse(tmp_path / "warehouse.duckdb", findings=[{"severity": "error", "code": "x"}]))

    assert "Next        Settle 1 error" in text
    assert "Then        Add the farms" in text


def test_the_summary_loads_no_heavy_library(demo):
    script = """
import pathlib, sys
from dagster_project.outputs.summary import summary
summary(pathlib.Path(sys.argv[1]))
print(sorted({"numpy", "pandas", "pyarrow", "jinja2", "dagster"} & set(sys.modules)))
"""
    command = [sys.executable, "-c", script, demo.output / "warehouse.duckdb"]

    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "[]\n"
