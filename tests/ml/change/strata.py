"""Small strata whose answers can be worked out by hand."""

import numpy as np
import pandas as pd

from ml.change.claim import claim_stratum, claim_tables
from ml.change.findings import claim_findings
from ml.change.land import Land
from ml.change.options import ClaimOptions
from ml.change.plots import Plots
from ml.change.revisits import next_campaign
from ml.pu008.benefits import Accounting

K = 0.47 * 44 / 12
START = 30.5 + np.arange(40)
"""Forty farms of 1 ha, F0 to F39, in 2021."""
WOBBLE = np.tile([0.5, -0.5], 20)


def growing(*changes):
    """Predictions that start from START, and differ from it by each of `changes` in the years after."""
    return np.column_stack([START, *(START + change for change in changes)])


def visits(year, change=0, farms=range(20), prefix="P", **columns):
    """A plot on each of these farms, which has gained `change`, give or take 0.5, since 2021."""
    farms = np.array(farms)
    measured = START[farms] + change + (WOBBLE[: len(farms)] if year > 2021 else 0)
    rows = {"plot_id": [f"{prefix}{index}" for index in range(len(farms))], "area_id": [f"F{farm}" for farm in farms]}
    rows |= {"year": year, "measured_t_ha": measured, "predicted_t_ha": np.nan, "day": np.nan, "is_located": False}
    return pd.DataFrame(rows | columns)


def column(values, otherwise=np.nan):
    """A column of the farms that has `values` in some rows."""
    return [values.get(row, otherwise) for row in range(len(START))]


class Claimed:
    """u is 0, so that PU008's net is the predicted change."""

    def __init__(self, agb_t_ha, *surveys, accounting=None, options=None, u=0.0, **columns):
        blank = dict.fromkeys(["farmer_id", "shared_ha", "enrolled", "left", "category"], np.nan)
        usual = {"area_ha": 1.0, "candidate_ha": 1.0, "is_control": False, "has_shape": True}
        farms = pd.DataFrame({"area_id": [f"F{row}" for row in range(len(agb_t_ha))]} | blank | usual | columns)
        net = np.nan_to_num(np.diff(agb_t_ha, prepend=agb_t_ha[:, :1])) * K
        net *= (farms.area_ha.fillna(0) * ~farms.is_control).to_numpy()[:, None]
        land = Land("s", farms, 2021 + np.arange(agb_t_ha.shape[1]), agb_t_ha, net, u, heaviest_plot_t_ha=80)
        plots, options = Plots.of(pd.concat(surveys or [visits(2021)]), land), options or ClaimOptions()
        self.claim = claim_stratum(land, plots, accounting or Accounting(), options)
        self.tables = claim_tables(self.claim, 1) | next_campaign(self.claim, plots, options)
        self.findings = {each["code"]: each for each in claim_findings(self.claim, plots, options)}
        self.stratum = self.tables["stratum_claims"].iloc[0]
        self.farms = self.tables["area_claims"].set_index("area_id")
        self.withheld = dict(self.tables["withheld_carbon"].reindex(columns=["reason", "tco2e"]).to_numpy())
        assert np.isclose(self.farms.claimable_tco2e.sum(), self.stratum.claimable_tco2e)
        assert np.isclose(self.stratum.net_tco2e - sum(self.withheld.values()), self.stratum.claimable_tco2e)
        assert self.farms.withheld_reason[self.farms.claimable_tco2e == 0].notna().all()

    @property
    def checks(self):
        return self.tables["change_checks"]
