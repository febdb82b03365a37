from dataclasses import replace

import ibis
import numpy as np
import pandas as pd
import pytest

from ingest.findings import catalogue
from ml.errors import ContradictionError
from ml.model.plots import PLOT_COLUMNS
from ml.vt0005.options import Vt0005Options
from ml.vt0005.pixels import TablePixels
from ml.vt0005.survey import estimate_survey

SIZES_HA = {"high": 300.0, "low": 100.0}
PIXELS = [("high", "a", 20.0), ("high", "b", 30.0), ("low", "c", 5.0), ("low", "d", 15.0)]


def survey(pixels=PIXELS, sizes_ha=SIZES_HA, change_plots=lambda plots: plots, **options):
    """48 synthetic plots, with 10 t/ha for each metre of height and next to no scatter."""
    rng = np.random.default_rng(1)
    height = rng.uniform(4, 25, 48)
    plots = pd.DataFrame({"plot_id": [f"p{index}" for index in range(48)]}).reindex(columns=PLOT_COLUMNS)
    plots = plots.assign(stratum=["high", "low"] * 24, year=2021, agb_t_ha=10 * height + rng.normal(0, 0.01, 48))
    predictors = pd.DataFrame({"zone_id": plots.plot_id, "year": None, "predictor": "height", "value": height})
    rows = pd.DataFrame(pixels, columns=["stratum", "unit_id", "value"]).reset_index(names="source_row")
    source = TablePixels(ibis.memtable(rows.assign(predictor="height", source_file="f", source_sheet="s")))
    predictors["is_categorical"] = False
    return estimate_survey(change_plots(plots), predictors, source, sizes_ha, Vt0005Options(**options))


def table(result, name):
    return pd.concat(result.tables[name], ignore_index=True)


@pytest.mark.parametrize("form", ["linear", "power"])
@pytest.mark.parametrize("shared", [True, False])
def test_strata_and_the_whole_area(form, shared):
    result = survey(form=form, shared_model=shared)
    strata, [whole] = table(result, "stratum_estimates"), table(result, "whole_area_estimate").itertuples()
    assert len(table(result, "vt0005_rounds")) == (20 if shared else 40)
    assert list(strata.mean_t_ha) == pytest.approx([250, 100], rel=1e-3)
    assert list(strata.weight) == [0.75, 0.25]
    assert strata.outside_range_share[0] == 0.5
    assert (whole.mean_t_ha, whole.agb_t) == pytest.approx((212.5, 85_000), rel=1e-3)
    assert whole.sampling_variance == pytest.approx(2500 * (0.75**2 + 0.25**2), rel=1e-3)
    assert whole.t_value == pytest.approx(1.6787, abs=1e-4)  # 46 degrees of freedom


@pytest.mark.parametrize(
    "changes",
    [
        {"pixels": PIXELS[:3]},
        {"pixels": PIXELS[:2]},
        {"pixels": [*PIXELS, ("low", "d", None)], "wall_to_wall": True},
        {"change_plots": lambda plots: plots[(plots.stratum == "high") | (plots.index < 20)]},
    ],
    ids=["one unit", "no pixels", "gaps in wall to wall", "few plots"],
)
def test_a_stratum_without_a_figure_leaves_the_whole_area_without_one(changes):
    result = survey(**changes)
    assert list(table(result, "stratum_estimates").stratum) == ["high"]
    errors = [each["code"] for each in result.findings if catalogue()[each["code"]].severity == "error"]
    assert errors == ["no_estimate", "no_whole_area_estimate"]
    assert "whole_area_estimate" not in result.tables


def test_strata_without_sizes_have_no_weights():
    result = survey(sizes_ha={"high": 300.0})
    assert table(result, "stratum_estimates").weight.isna().all()
    assert "whole_area_estimate" not in result.tables


def test_a_plot_counts_once_in_its_latest_survey_or_that_of_the_year():
    def resurveyed(plots):
        return pd.concat([plots.assign(year=2022, agb_t_ha=2 * plots.agb_t_ha), plots])

    latest, earlier = survey(change_plots=resurveyed), survey(change_plots=resurveyed, year=2021)
    assert len(table(latest, "vt0005_plots")) == 48
    assert (latest.means["low"].mean_t_ha, earlier.means["low"].mean_t_ha) == pytest.approx((200, 100), rel=1e-3)


def test_an_unknown_predictor_is_refused():
    with pytest.raises(ContradictionError, match="hieght"):
        survey(predictors=["hieght"])


def test_a_pixel_with_a_code_for_no_data_is_a_gap():
    result = survey(pixels=[*PIXELS, ("high", "a", 9999.0)])
    assert result.means["high"].mean_t_ha == pytest.approx(250, rel=1e-3)
    assert table(result, "stratum_estimates").valid_share[0] == pytest.approx(2 / 3)
    assert [each["code"] for each in result.findings] == ["pixels_implausible"]


def test_plots_that_take_no_part_are_named():
    def strays(plots):
        return plots.assign(stratum=plots.stratum.mask(plots.index == 0, "High"), year=2021 - (plots.index == 1))

    other_year, misspelt = survey(change_plots=strays, year=2021).findings
    assert "use p1: they were not surveyed in its year" in other_year["message"]
    assert "use p0: their stratum, High," in misspelt["message"]


def test_pixels_of_several_years_are_not_averaged():
    rows = pd.DataFrame({"stratum": "s", "unit_id": "a", "predictor": "year", "value": [2020.0, 2021.0]})
    with pytest.raises(ContradictionError, match="several years"):
        TablePixels(ibis.memtable(rows))


def test_a_whole_area_made_of_several_years_says_so(monkeypatch):
    read, years = TablePixels.read, iter([2021, 2023])
    monkeypatch.setattr(TablePixels, "read", lambda *given: replace(read(*given), year=next(years)))
    assert [each["code"] for each in survey().findings] == ["strata_of_several_years"]
