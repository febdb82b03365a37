from types import SimpleNamespace

import ibis
import pandas as pd
import pytest

from dagster_project.defs.carbon import benefit_tables
from dagster_project.defs.tables import Stage
from ingest.progress import unreported
from ingest.settings.models import CarbonSettings
from tests.ml.pu008.test_benefits import tables


@pytest.mark.parametrize(
    ("last_t", "status", "reason"),
    [(5, "done", "2 of 2 areas"), (None, "partial", "2 of 2 areas, of which 1 end before 2022")],
)
def test_benefits_are_partial_while_an_area_could_hide_a_late_loss(last_t, status, reason):
    predictions, uncertainty = tables({"a": [10, 20, 30], "b": [10, 20, last_t]}, 0.1)
    areas = ibis.memtable(pd.DataFrame({"area_id": ["a", "b"], "role": "project"}))
    inputs = {"ml.area_predictions": predictions, "ml.stratum_uncertainty": uncertainty, "marts.areas": areas}
    run = SimpleNamespace(read=inputs.get, settings=SimpleNamespace(carbon=CarbonSettings()), progress=unreported)
    run.store = lambda _, stages: stages
    assert benefit_tables(run) == [Stage("benefits", status, reason)]
