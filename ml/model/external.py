"""The results of a model run elsewhere, which stand in for ours in the strata they cover."""

import pandas as pd

from ml.errors import ContradictionError
from ml.findings import Finding, found
from ml.model.doubts import wrecking_plots
from ml.model.options import YEARS

MODEL_ID = "external"
MAX_T_HA = 10_000
"""A tonne on every square metre. More than this is in another unit."""
NO_DATA_T_HA = -99
"""A model may dip below zero, but -99, -999 and -9999 are codes."""
_TOO_MUCH = f"biomass over {MAX_T_HA:,} t/ha cannot be right. Give it in tonnes per hectare, not in kg or as a total."
_NO_YEAR = "this is no calendar year. Write it with four digits."
_SOURCE = ["source_file", "source_sheet", "source_row"]


def external_validation(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """Rows for `model_validation`, from `predictions/validation`: the latest year of each plot."""
    rows, findings = _validation(rows)
    latest = rows.sort_values("year", kind="stable").drop_duplicates(["stratum", "plot_id"], keep="last")
    latest = rows[rows.index.isin(latest.index)]
    for _, plots in latest.groupby("stratum"):
        findings += wrecking_plots(plots)
    survey = latest.year.astype("Int64").astype("str")
    return latest.drop(columns=["source_sheet", "year", "area_id"]).assign(model_id=MODEL_ID, survey=survey), findings


def external_plot_predictions(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows for `plot_predictions`: those of `predictions/validation` that have a year."""
    rows = _validation(rows)[0].dropna(subset="year")
    return rows[["stratum", "plot_id", "year", "area_id", "measured_t_ha", "predicted_t_ha"]].assign(
        predicted_t_ha=rows.predicted_t_ha.clip(lower=0)
    )


def _validation(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    rows = rows.reindex(columns=rows.columns.union(["year", "area_id"], sort=False))
    rows, findings = _complete(rows.assign(stratum=rows.stratum.fillna("all")), ["measured_t_ha", "predicted_t_ha"])
    _refuse(rows[rows.year.notna() & ~rows.year.isin(YEARS)], _NO_YEAR)
    _refuse(rows[rows.measured_t_ha < 0], "measured_t_ha is negative. Correct the cell, or remove the row.")
    _refuse(rows[(rows.measured_t_ha > MAX_T_HA) | (rows.predicted_t_ha > MAX_T_HA)], _TOO_MUCH)
    is_undated_repeat = rows.duplicated(["stratum", "plot_id"], keep=False) & rows.year.isna()
    _refuse(
        rows[is_undated_repeat | rows.duplicated(["stratum", "plot_id", "year"], keep=False)],
        "the same plot is listed more than once, which would overstate PU008's n. Keep one row for each year, "
        "and give it in a column named year.",
    )
    return rows, findings


def external_predictions(rows: pd.DataFrame, areas: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """Rows for `area_predictions`, from `predictions/areas`. `areas` has area_id, stratum and area_ha."""
    rows, findings = _complete(rows, ["year", "agb_t_ha"])
    _refuse(rows[~rows.year.isin(YEARS)], _NO_YEAR)
    _refuse(rows[rows.agb_t_ha > MAX_T_HA], _TOO_MUCH)
    _refuse(
        rows[rows.agb_t_ha <= NO_DATA_T_HA],
        f"a biomass of {NO_DATA_T_HA} or less looks like a code for no data, and as 0 it would pass for bare land. "
        "Remove the row.",
    )
    _refuse(
        rows[rows.duplicated(["area_id", "year"], keep=False)],
        "an area has more than one prediction for the same year. Keep one.",
    )
    rows = rows.merge(areas, on="area_id", how="left")
    unknown = rows.stratum.isna()
    message = "This area is not in the areas table, so its predictions are left out."
    findings += [
        found("prediction_of_unknown_area", message, **place)
        for place in _places(rows[unknown].drop_duplicates("area_id"))
    ]
    rows = rows[~unknown]
    findings += [
        found("negative_prediction", "The predicted biomass is negative, and is taken as 0.", **place)
        for place in _places(rows[rows.agb_t_ha < 0])
    ]
    agb_t_ha = rows.agb_t_ha.clip(lower=0)
    return rows.drop(columns="source_sheet").assign(
        model_id=MODEL_ID, agb_t_ha=agb_t_ha, agb_t=agb_t_ha * rows.area_ha.where(rows.area_ha > 0)
    ), findings


def _complete(rows: pd.DataFrame, needed: list[str]) -> tuple[pd.DataFrame, list[Finding]]:
    rows = rows.sort_values(_SOURCE)
    blank = rows[needed].isna().any(axis=1)
    message = f"This row needs {' and '.join(needed)}, and is left out."
    return rows[~blank], [found("incomplete_prediction", message, **place) for place in _places(rows[blank])]


def _places(rows: pd.DataFrame) -> list[dict]:
    places = rows.filter(["plot_id", "area_id", *_SOURCE]).astype(object)
    return places.where(places.notna(), None).to_dict("records")


def _refuse(rows: pd.DataFrame, problem: str) -> None:
    if len(rows):
        places = []
        for row in _places(rows.head(4)):
            sheet = f", sheet {row['source_sheet']}" if row["source_sheet"] else ""
            places.append(f"{row['source_file']}{sheet}, row {row['source_row']}")
        raise ContradictionError(f"{'; '.join(places)}: {problem}")
