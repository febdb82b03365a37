"""Check and claim every stratum of a programme, and set established losses against the gains."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import ibis
import numpy as np
import pandas as pd
from ibis import Table, _
from ibis.expr.types import DateColumn, NumericColumn

from ml.change.claim import Claim, claim_stratum, claim_tables
from ml.change.findings import claim_findings
from ml.change.land import Land
from ml.change.options import ClaimOptions
from ml.change.plots import Plots
from ml.change.revisits import next_campaign
from ml.findings import Finding, found
from ml.model.plots import in_order, measured_plots
from ml.pu008.benefits import Accounting


@dataclass(frozen=True)
class Warehouse:
    """The tables that a claim rests on, named as their marts or sources are."""

    areas: Table
    area_predictions: Table
    area_benefits: Table
    stratum_uncertainty: Table
    model_validation: Table
    plots: Table
    plot_predictions: Table
    sample_candidates: Table
    sample_candidate_areas: Table


@dataclass
class Claimed:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def progress(self) -> tuple[Literal["done", "partial", "skipped"], str]:
        """The status and reason of the stage."""
        if (strata := self.tables.get("stratum_claims")) is None:
            return "skipped", "needs project areas beside the control areas"
        checked, current = strata.checked_to_year.count(), (strata.checked_to_year == strata.last_year).sum()
        reason = f"{checked:,} of {len(strata):,} strata checked"
        reason += f", of which {checked - current:,} have later years pending" if current < checked else ""
        reason += "; a check needs plots measured in two years, or control areas" if checked < len(strata) else ""
        return "done" if current == len(strata) else "partial", reason


def claim_programme(warehouse: Warehouse, accounting: Accounting, options: ClaimOptions) -> Claimed:
    visits = _visits(warehouse)
    claims, findings = [], []
    pieces: dict[str, list[pd.DataFrame]] = defaultdict(list)
    for land in _strata(warehouse, visits):
        if land.is_control.all():
            message = f"{land.stratum} holds only control areas, so they check nothing."
            findings.append(found("controls_without_farms", message, stratum=land.stratum))
            continue
        plots = Plots.of(visits[(visits.stratum == land.stratum) & visits.year.notna()], land)
        claims.append(claim_stratum(land, plots, accounting, options))
        findings += claim_findings(claims[-1], plots, options)
        for name, table in next_campaign(claims[-1], plots, options).items():
            pieces[name].append(table)
    kept = kept_share(claims)
    for claim in claims:
        for name, table in claim_tables(claim, kept).items():
            pieces[name] += [table] if len(table) else []
    return Claimed({name: pd.concat(each, ignore_index=True) for name, each in pieces.items() if each}, findings)


def kept_share(claims: Sequence[Claim]) -> float:
    """The share of every claim that is left once the established losses are taken off in full."""
    gains, losses = sum(claim.claimable_tco2e for claim in claims), sum(claim.loss_tco2e for claim in claims)
    return max(1 - losses / gains, 0) if gains else 1


def _visits(warehouse: Warehouse) -> pd.DataFrame:
    """The last measurement of each plot in each year, from the field sheets or from a model run elsewhere."""
    keys = ["stratum", "plot_id", "year"]
    field_plots = in_order(measured_plots(warehouse.plots, warehouse.areas)).drop_duplicates(keys, keep="last")
    dates = pd.to_datetime(field_plots.survey_date)
    field_plots = field_plots.assign(
        day=dates.dt.year + (dates.dt.day_of_year - 1) / 365, is_located=field_plots.latitude.notna()
    )
    predicted = warehouse.plot_predictions.to_pandas().astype({"year": float, "area_id": "str"})
    visits = field_plots.astype({"year": float}).merge(predicted, on=keys, how="outer", suffixes=("", "_given"))
    return visits.assign(
        measured_t_ha=visits.measured_t_ha.fillna(visits.agb_t_ha),
        area_id=visits.area_id.fillna(visits.area_id_given),
        is_located=visits.is_located.eq(True),
    )


def _strata(warehouse: Warehouse, visits: pd.DataFrame) -> Iterator[Land]:
    """The database numbers the farms, so that millions of predictions arrive as numbers alone."""
    numbered = warehouse.areas.mutate(row=ibis.row_number().over(order_by=["stratum", "area_id"]))
    farms = _farms(numbered, warehouse)
    rows = numbered.select("area_id", "row")
    predictions = warehouse.area_predictions.inner_join(rows, "area_id")
    row, year, value = _arrays(predictions, "row", "year", "agb_t_ha")
    years = np.unique(year)
    agb_t_ha = np.full((len(farms), len(years)), np.nan)
    agb_t_ha[row, np.searchsorted(years, year)] = value
    benefits = warehouse.area_benefits.inner_join(rows, "area_id")
    net_tco2e = _by_step(len(farms), years, *_arrays(benefits, "row", "start_year", "end_year", "net_tco2e"))

    models = warehouse.stratum_uncertainty.to_pandas().set_index("stratum")
    models = models[["stock_uncertainty", "rmse_t_ha", "n_validation"]].astype(float)
    validated = warehouse.model_validation.select("stratum", "measured_t_ha").to_pandas()
    heaviest = pd.concat([visits[validated.columns], validated]).groupby("stratum").measured_t_ha.max()
    for stratum, at in farms.groupby("stratum").indices.items():
        own = slice(at[0], at[-1] + 1)
        has_year = ~np.isnan(agb_t_ha[own][~farms.is_control.to_numpy(bool)[own]]).all(axis=0)
        has_year[-1] |= not has_year.any()
        # A step that ends in a year which this stratum lacks belongs to its next year.
        steps = np.diff(net_tco2e[own].cumsum(axis=1)[:, has_year], axis=1, prepend=0)
        model = models.loc[stratum].to_dict() if stratum in models.index else {}
        yield Land(
            str(stratum),
            farms.iloc[own],
            years[has_year],
            agb_t_ha[own][:, has_year],
            steps,
            heaviest_plot_t_ha=heaviest.get(stratum, np.inf),
            **model,
        )


def _farms(numbered: Table, warehouse: Warehouse) -> pd.DataFrame:
    candidates = warehouse.sample_candidates.select(
        "candidate_id", candidate_ha="area_ha", category=ibis.dense_rank().over(order_by="category")
    )
    design = warehouse.sample_candidate_areas.select("area_id", "candidate_id").inner_join(candidates, "candidate_id")
    farms = numbered.left_join(design, "area_id").order_by("row")
    return (
        farms.select(
            *("area_id", "stratum", "farmer_id", "area_ha", "shared_ha", "category", "candidate_ha"),
            is_control=_.role == "control",
            has_shape=_.geometry.notnull(),
            enrolled=_as_year(farms.enrolled_on),
            left=_as_year(farms.left_on),
        )
        .to_pyarrow()
        .to_pandas()
    )


def _as_year(date: DateColumn) -> NumericColumn:
    return date.year() + (date.day_of_year() - 1) / 366


def _arrays(table: Table, *columns: str) -> list[np.ndarray]:
    return [column.to_numpy() for column in table.select(*columns).to_pyarrow().columns]


def _by_step(
    count: int, years: np.ndarray, row: np.ndarray, start: np.ndarray, end: np.ndarray, net: np.ndarray
) -> np.ndarray:
    """Each farm's net in the step that ends in each year. A longer period is spread evenly over its years."""
    steps = np.zeros((count, len(years)))
    for index in range(1, len(years)):
        covered = (np.minimum(end, years[index]) - np.maximum(start, years[index - 1])).clip(0)
        steps[:, index] = np.bincount(row, net * covered / (end - start), count)
    return steps
