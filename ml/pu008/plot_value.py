"""What more validation plots would earn."""

from collections.abc import Iterable

import pandas as pd
from ibis import Table, _

from ml.pu008.benefits import Accounting, area_periods, period_benefits


def validation_plot_value(
    predictions: Table,
    uncertainty: Table,
    accounting: Accounting,
    extra_plots: Iterable[int],
    periods: Table | None = None,
) -> pd.DataFrame:
    """Net tCO2e of each stratum now and with each number of `extra_plots`, if they scatter like the present ones.

    The present `periods`, if given, spare working them out for each number.
    """
    scenarios = []
    for extra in sorted({0, *extra_plots}):
        projected = uncertainty.select(
            "stratum",
            n_validation=_.n_validation + extra,
            stock_uncertainty=_.stock_uncertainty * (_.n_validation / (_.n_validation + extra)).sqrt(),  # Eq 4
        )
        if periods is None or accounting.extend_periods:
            periods = area_periods(predictions, projected, accounting)
        totals = period_benefits(periods, projected, accounting).group_by("stratum").agg(net_tco2e=_.net_tco2e.sum())
        scenarios.append(totals.inner_join(projected, "stratum").to_pandas().assign(extra_plots=extra))
    value = pd.concat(scenarios, ignore_index=True)
    value["extra_net_tco2e"] = value.net_tco2e - value.groupby("stratum").net_tco2e.transform("first")
    value["extra_net_tco2e_per_plot"] = value.extra_net_tco2e / value.extra_plots.where(value.extra_plots > 0)
    return value
