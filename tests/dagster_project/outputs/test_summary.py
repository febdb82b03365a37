import subprocess
import sys

from dagster_project.outputs.summary import summary
from tests.warehouses import make_warehouse


def test_the_summary_gives_the_hand_worked_result_and_where_it_is(small):
    text = summary(small.output / "warehouse.duckdb")

    u = 1.645 * (20 / 19) ** 0.5 / 20**0.5 / 49.5
    assert text.startswith("Small (synthetic data)\n")
    assert "2 of 2 plots accepted" in text
    assert "RMSE 1.0 t/ha" in text
    assert f"u = {u:.1%}" in text
    assert "103 tCO2e gross, 103 tCO2e net, 2023 to 2025" in text
    assert "not issued credits" in text
    assert str(small.output / "report.html") in text


def test_the_demo_gives_each_standard_a_line_and_stays_short(demo):
    lines = summary(demo.output / "warehouse.duckdb").splitlines()

    assert {"Plots", "Findings", "Model", "PU008", "VT0005", "CP-AB", "aOCP"} <= {line.split()[0] for line in lines}
    assert len(lines) <= 20


def test_stages_with_one_need_share_a_line(tmp_path):
    needs = {"model": "needs plots", "census": "needs plots", "rasters": "needs rasters"}
    needs |= {"vt0005": "needs a [vt0005] section in treeledger.toml", "map": "needs [model] biomass_map = true"}
    stages = [{"stage": stage, "status": "skipped", "reason": reason} for stage, reason in needs.items()]

    text = summary(make_warehouse(tmp_path / "warehouse.duckdb", stages=stages))

    assert "census, model: needs plots\n" in text
    assert "rasters: needs rasters\n" in text
    assert " [model] biomass_map = true, [vt0005]\n" in text
    assert "tCO2e" not in text


def test_the_summary_loads_no_heavy_library(demo):
    script = """
import pathlib, sys
from dagster_project.outputs.summary import summary
summary(pathlib.Path(sys.argv[1]))
print(sorted({"numpy", "pandas", "pyarrow", "jinja2", "dagster"} & set(sys.modules)))
"""
    command = [sys.executable, "-c", script, demo.output / "warehouse.duckdb"]

    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "[]\n"
