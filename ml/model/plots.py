"""The plots that a model can use."""

from collections.abc import Collection

import pandas as pd
import shapely
from ibis import Table, _

from ml.batches import in_batches
from ml.findings import Finding, found
from ml.model.features import flagged_names
from ml.model.splits import MIN_FARMS, split_groups

PLOT_COLUMNS = (
    "plot_id",
    "survey",
    "survey_date",
    "year",
    "stratum",
    "area_id",
    "role",
    "area_m2",
    "agb_t_ha",
    "latitude",
    "longitude",
)


_SHAPES_AT_A_TIME = 20_000


def measured_plots(plots: Table, areas: Table) -> pd.DataFrame:
    """The plots with biomass. One that names no farm takes the farm that its centre lies in."""
    rows = plots.filter(_.agb_t_ha.notnull()).select(*PLOT_COLUMNS).to_pandas().astype({"area_id": "str"})
    unplaced = rows[rows.area_id.isna()].dropna(subset=["longitude", "latitude"])
    if unplaced.empty:
        return rows
    centres = shapely.STRtree(shapely.points(unplaced[["longitude", "latitude"]].to_numpy(float)))
    found: dict[int, str] = {}
    for farms in in_batches(areas.filter(_.geometry.notnull()).select("area_id", "geometry"), _SHAPES_AT_A_TIME):
        farm, plot = centres.query(shapely.from_wkt(farms.geometry.to_numpy(object)), predicate="intersects")
        for row, area_id in zip(unplaced.index[plot], farms.area_id.iloc[farm], strict=True):
            found[row] = max(area_id, found.get(row, area_id))
    return rows.fillna({"area_id": found})


def in_order(plots: pd.DataFrame) -> pd.DataFrame:
    """Sorted so that the order of the input decides nothing, and each plot's latest survey comes last."""
    return plots.sort_values(["plot_id", "year", "survey_date", "survey"], na_position="first", ignore_index=True)


def complete_plots(
    plots: pd.DataFrame, values: pd.DataFrame, by_farm: bool, dated: Collection[str], model_id: str
) -> tuple[pd.DataFrame, list[Finding]]:
    """The plots that have every column of `values`, each with its `split_group`, and what a reader should know."""
    lacking = flagged_names(values.isna()).dropna()
    findings = [
        found(
            "plot_without_predictors",
            f"Model {model_id} leaves this plot out: it has no usable {names} for the year of its survey.",
            **plots.loc[row, ["plot_id", "survey", "stratum"]],
        )
        for row, names in lacking.items()
    ]
    kept = plots.drop(lacking.index)
    if kept.year.isna().any() and any(name in dated for name in values):
        message = (
            f"Model {model_id} takes {kept.year.isna().sum()} plots with no date to be of the same year as their "
            "predictors."
        )
        findings.append(found("plots_without_year", message))

    groups = split_groups(kept, by_farm)
    if groups.nunique() < min(MIN_FARMS, kept.plot_id.nunique()):
        message = (
            f"The plots of model {model_id} lie on only {groups.nunique()} farms, too few to hold whole farms back, "
            "so they are split one by one."
        )
        findings.append(found("too_few_farms", message))
        groups = split_groups(kept, by_farm=False)
    return kept.assign(split_group=groups), findings
