"""What must reach the first screen of the summary and the report."""

import tomllib
from pathlib import Path

import pytest

import ingest.findings
from dagster_project.outputs.alerts import HOLDS, alerts
from dagster_project.outputs.claim import programme_claim
from tests.dagster_project.outputs.claimed import claimed


def said(marts):
    return [f"{alert.title} {alert.detail}" for alert in alerts(marts)]


def test_a_checked_claim_raises_no_doubt(marts_of):
    assert said(marts_of(**claimed())) == []


@pytest.mark.parametrize(("share", "written"), [(0.125, "12.5%"), (0.0004, "Under 0.1%")])
def test_the_share_of_land_without_a_last_prediction(marts_of, share, written):
    [alert] = said(marts_of(**claimed(programme={"unpredicted_share": share})))

    assert alert.startswith(f"{written} of the land has no prediction for the last year.")


@pytest.mark.parametrize(("tco2e", "unit"), [(400, "tCO2e, unchecked"), (150, "tCO2e, of which 150 unchecked")])
def test_an_unchecked_claim_is_labelled(marts_of, tco2e, unit):
    marts = marts_of(**claimed(programme={"unchecked_tco2e": tco2e}))

    assert programme_claim(marts).unit == unit
    assert said(marts)[0].startswith(f"{tco2e} tCO2e are claimed unchecked")


@pytest.mark.parametrize(("share", "count"), [(0.05, 0), (0.06, 1)])
def test_implausible_growth_over_a_twentieth_of_the_gain(marts_of, share, count):
    found = said(marts_of(project_stocks=[{"survey": "2024", "implausible_gain_share": share}]))

    assert [text.partition(",")[0] for text in found] == ["6% of the CP-AB gain rests on implausible growth"] * count


def test_biomass_on_the_mean_wood_density_comes_with_its_remedy(marts_of):
    levels = [
        {"wood_density_level": "project_mean", "agb_share": 0.72},
        {"wood_density_level": "genus", "agb_share": 0.28},
    ]
    finding = {"severity": "warning", "code": "wood_density_mostly_project_mean", "remedy": "Add a table."}

    found = said(marts_of(findings=[finding], wood_density_levels=levels))

    assert found == ["72% of the biomass rests on the project's mean wood density. Add a table."]


def test_held_plots_are_counted_once_each(marts_of):
    held = [("size_is_code", "P1"), ("size_is_code", "P1"), ("sizes_swapped", "P2"), ("gps_accuracy", "P3")]

    [alert] = said(marts_of(findings=[{"code": code, "plot_id": plot, "survey": "1"} for code, plot in held]))

    assert "holds all or part of 2 plots out of the figures (size is code, sizes swapped)" in alert


def test_every_hold_is_known():
    kinds = tomllib.loads(Path(ingest.findings.__file__).with_name("holds.toml").read_text(encoding="utf-8"))

    assert set(HOLDS) == {code for code, kind in kinds.items() if kind["severity"] == "error"}
