from dataclasses import replace

import ibis
import numpy as np
import pandas as pd
import pytest

from ml.change.options import ClaimOptions
from ml.change.programme import Warehouse, claim_programme
from ml.model.external import external_plot_predictions, external_validation
from ml.model.plots import PLOT_COLUMNS
from ml.pu008.benefits import Accounting, area_benefits
from tests.ml.change.strata import START, K

TYPES = {"year": "int32", "survey_date": "date", "enrolled_on": "date", "left_on": "date"}
TYPES |= dict.fromkeys(["area_ha", "area_m2", "agb_t_ha", "latitude", "longitude"], "float64")
TYPES |= dict.fromkeys(["imputed_agb_share", "agb_kg", "min_dbh_cm"], "float64") | {"is_accepted": "boolean"}
SUBPLOT_COLUMNS = ("plot_id", "survey", "subplot_id", "is_accepted", "area_m2", "agb_kg", "min_dbh_cm")


def empty(*columns):
    return ibis.memtable(ibis.schema({name: TYPES.get(name, "string") for name in columns}).to_pyarrow().empty_table())


@pytest.fixture(scope="module")
def warehouse():
    """Predictions made elsewhere show 5 t/ha a year. Each stratum's plots gained so much, to the year given."""
    measured = {"long": (2023, 4), "short": (2022, 2), "lost": (2023, -3), "unchecked": (2021, 0)}
    farms = pd.DataFrame({"stratum": list(measured)}).merge(pd.DataFrame({"start": START}), how="cross")
    farms = farms.assign(area_id=farms.index.astype(str), area_ha=1.0)
    years = farms.merge(pd.DataFrame({"year": [2021, 2022, 2023]}), how="cross")
    years = years.assign(agb_t_ha=years.start + 5 * (years.year - 2021))
    last, gain = np.array([measured[stratum] for stratum in years.stratum]).T
    plots = years.assign(
        plot_id=years.area_id,
        measured_t_ha=years.start + gain * (years.year > 2021),
        predicted_t_ha=years.agb_t_ha,
        source_file="validation.csv",
        source_sheet=None,
        source_row=years.index,
    )[(years.year == 2021) | (years.year == last)]

    predictions = ibis.memtable(years.assign(agb_t=years.agb_t_ha))
    model = {"stock_uncertainty": 0.0, "rmse_t_ha": 1.0, "n_validation": 40}
    uncertainty = ibis.memtable(pd.DataFrame({"stratum": list(measured), **model}))
    blank = {name: ibis.null(TYPES.get(name, "string")) for name in ("farmer_id", "geometry", "enrolled_on", "left_on")}
    return Warehouse(
        areas=ibis.memtable(farms.assign(role="project", shared_ha=0.0)[::-1]).mutate(**blank),
        area_predictions=predictions,
        area_benefits=area_benefits(predictions, uncertainty, Accounting()),
        stratum_uncertainty=uncertainty,
        model_validation=ibis.memtable(external_validation(plots)[0]),
        plots=empty(*PLOT_COLUMNS, "design", "agb_source", "imputed_agb_share"),
        subplots=empty(*SUBPLOT_COLUMNS),
        plot_predictions=ibis.memtable(external_plot_predictions(plots)),
        sample_candidates=empty("candidate_id", "area_ha", "category"),
        sample_candidate_areas=empty("area_id", "candidate_id"),
    )


@pytest.fixture(scope="module")
def claimed(warehouse):
    return claim_programme(warehouse, Accounting(), ClaimOptions())


def test_each_stratum_of_a_model_run_elsewhere_is_checked_to_its_own_year(claimed):
    strata = claimed.tables["stratum_claims"].set_index("stratum")
    assert dict(strata.checked_to_year.dropna()) == {"long": 2023, "short": 2022, "lost": 2023}
    assert dict(strata.claimable_tco2e / (40 * K)) == pytest.approx({"long": 4, "short": 2, "lost": 0, "unchecked": 0})
    assert strata.pending_tco2e["short"] == pytest.approx(5 * 40 * K)
    assert claimed.progress()[0] == "partial"


def test_an_established_loss_is_set_against_the_other_strata_s_farms(claimed):
    farms = claimed.tables["area_claims"].groupby("stratum").claimable_tco2e.sum()
    assert dict(farms / (40 * K)) == pytest.approx({"long": 2, "short": 1, "lost": 0, "unchecked": 0})
    withheld = claimed.tables["withheld_carbon"]
    assert withheld.tco2e[withheld.reason == "loss_elsewhere"].sum() == pytest.approx(3 * 40 * K)
    assert withheld.tco2e.sum() + farms.sum() == pytest.approx(10 * 160 * K)


def test_a_programme_with_no_plots_at_all_claims_nothing(warehouse):
    bare = replace(warehouse, plot_predictions=warehouse.plot_predictions.limit(0))
    strata = claim_programme(bare, Accounting(), ClaimOptions()).tables["stratum_claims"]
    assert (set(strata.evidence), strata.claimable_tco2e.sum()) == ({"none"}, 0)


def test_plots_with_supplied_biomass_and_no_subplots_check_a_stratum(warehouse):
    given = warehouse.plot_predictions
    rows = given.mutate(
        survey=given.year.cast("string"), agb_t_ha=given.measured_t_ha, agb_source=ibis.literal("supplied")
    )
    types = warehouse.plots.schema()
    plots = rows.mutate(**{name: ibis.null(types[name]) for name in types if name not in rows.columns})
    supplied = replace(warehouse, plots=plots, plot_predictions=given.limit(0))
    strata = claim_programme(supplied, Accounting(), ClaimOptions()).tables["stratum_claims"].set_index("stratum")
    assert strata.claimable_tco2e["long"] == pytest.approx(4 * 40 * K)


def test_batches_change_no_claim(warehouse, claimed, monkeypatch):
    monkeypatch.setattr("ml.change.programme.ROWS_AT_ONCE", 17)
    batched = claim_programme(warehouse, Accounting(), ClaimOptions())
    for name, table in claimed.tables.items():
        pd.testing.assert_frame_equal(batched.tables[name], table, check_exact=True)
