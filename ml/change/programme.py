"""Check and claim every stratum of a programme, and set established losses against the gains."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import ibis
import numpy as np
import pandas as pd
from ibis import Table, _
from ibis.expr.types import DateColumn, NumericColumn

from ml.batches import in_batches
from ml.change.claim import claim_stratum, claim_tables
from ml.change.findings import claim_findings
from ml.change.land import Land
from ml.change.options import ClaimOptions
from ml.change.plots import Plots
from ml.change.revisits import next_campaign
from ml.change.visits import like_for_like, mergeable, with_rejected
from ml.findings import Finding, found
from ml.model.plots import in_order, measured_plots
from ml.pu008.benefits import Accounting

ROWS_AT_ONCE = 250_000


@dataclass(frozen=True)
class Warehouse:
    """The tables that a claim rests on, named as their marts or sources are."""

    areas: Table
    area_predictions: Table
    area_benefits: Table
    stratum_uncertainty: Table
    model_validation: Table
    plots: Table
    subplots: Table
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


def _joined(pieces: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(list(pieces) or [pd.DataFrame()], ignore_index=True)


def claim_programme(
    warehouse: Warehouse,
    accounting: Accounting,
    options: ClaimOptions,
    collect: Callable[[Iterator[pd.DataFrame]], Any] = _joined,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Claimed:
    """One stratum's farms are in memory at a time. `collect` makes a table of their rows, which come in batches."""
    visits = _visits(warehouse)
    sizes = warehouse.areas.group_by("stratum").aggregate(farms=_.count()).order_by("stratum").to_pandas()
    years = np.sort(warehouse.area_predictions.select("year").distinct().to_pandas().year.to_numpy())

    def claim_all(kept: float) -> Claimed:
        pieces: dict[str, list[pd.DataFrame]] = defaultdict(list)
        findings: list[Finding] = []

        def farm_rows(stratum: str) -> Iterator[pd.DataFrame]:
            land = _land(warehouse, stratum, years, visits)
            if land.is_control.all():
                message = f"{stratum} holds only control areas, so they check nothing."
                findings.append(found("controls_without_farms", message, stratum=stratum))
                return
            plots = Plots.of(visits[(visits.stratum == stratum) & visits.year.notna()], land)
            claim = claim_stratum(land, plots, accounting, options)
            findings.extend(claim_findings(claim, plots, options))
            tables = next_campaign(claim, plots, options) | claim_tables(claim, kept)
            farms = tables.pop("area_claims")
            # Copies, so that a batch which is still held does not keep the whole stratum in memory.
            yield from map(farms.take, np.array_split(np.arange(len(farms)), len(farms) // ROWS_AT_ONCE + 1))
            for name, table in tables.items():
                pieces[name] += [table] if len(table) else []

        def all_rows() -> Iterator[pd.DataFrame]:
            for stratum, done in zip(sizes.stratum, sizes.farms.cumsum() - sizes.farms, strict=True):
                progress(done, sizes.farms.sum())
                yield from farm_rows(stratum)

        area_claims = collect(all_rows())
        tables = {name: _joined(each) for name, each in pieces.items() if each}
        return Claimed(tables | {"area_claims": area_claims} if tables else {}, findings)

    # What is set off is known only once every stratum is claimed. Where anything is, they are gone through again.
    claimed = claim_all(1)
    kept = kept_share(claimed.tables["stratum_claims"]) if claimed.tables else 1
    return claim_all(kept) if kept < 1 else claimed


def kept_share(strata: pd.DataFrame) -> float:
    """The share of every claim that is left once the established losses are taken off in full."""
    gains, losses = sum(strata.claimable_tco2e), sum(strata.loss_tco2e)
    return max(1 - losses / gains, 0) if gains else 1


def _visits(warehouse: Warehouse) -> pd.DataFrame:
    """The last measurement of each plot in each year, from the field sheets or from a model run elsewhere."""
    keys = ["stratum", "plot_id", "year"]
    field_plots = in_order(measured_plots(warehouse.plots, warehouse.areas)).drop_duplicates(keys, keep="last")
    field_plots = like_for_like(field_plots, warehouse.plots, warehouse.subplots)
    dates = pd.to_datetime(field_plots.survey_date)
    field_plots = field_plots.assign(
        day=dates.dt.year + (dates.dt.day_of_year - 1) / 365, is_located=field_plots.latitude.notna()
    )
    predicted = mergeable(warehouse.plot_predictions.to_pandas()).astype({"area_id": "str"})
    visits = field_plots.merge(predicted, on=keys, how="outer", suffixes=("", "_given"))
    # Biomass that came with a prediction made elsewhere is not cut to the subplots of the field sheets.
    is_own = visits.measured_t_ha.isna() | (visits.measured_t_ha == visits.agb_t_ha)
    visits = visits.assign(
        measured_t_ha=visits.shared_t_ha.fillna(visits.agb_t_ha).where(is_own, visits.measured_t_ha),
        area_id=visits.area_id.fillna(visits.area_id_given),
        is_located=visits.is_located.eq(True),
    )
    return with_rejected(visits, warehouse.plots)


def _land(warehouse: Warehouse, stratum: str, years: np.ndarray, visits: pd.DataFrame) -> Land:
    """The database numbers the farms, so that millions of predictions arrive as numbers alone."""
    numbered = warehouse.areas.filter(_.stratum == stratum).mutate(row=ibis.row_number().over(order_by="area_id"))
    farms = _farms(numbered, warehouse)
    rows = numbered.select("area_id", "row")
    agb_t_ha, net_tco2e = np.full((len(farms), len(years)), np.nan), np.zeros((len(farms), len(years)))
    predictions = warehouse.area_predictions.inner_join(rows, "area_id").select("row", "year", "agb_t_ha")
    for batch in in_batches(predictions, ROWS_AT_ONCE):
        agb_t_ha[batch.row, np.searchsorted(years, batch.year)] = batch.agb_t_ha
    benefits = warehouse.area_benefits.inner_join(rows, "area_id").select("row", "start_year", "end_year", "net_tco2e")
    for batch in in_batches(benefits, ROWS_AT_ONCE):
        _add_by_step(net_tco2e, years, batch)

    has_year = ~np.isnan(agb_t_ha[~farms.is_control.to_numpy(bool)]).all(axis=0)
    has_year[-1] |= not has_year.any()
    # A step that ends in a year which this stratum lacks belongs to its next year.
    steps = np.diff(net_tco2e.cumsum(axis=1)[:, has_year], axis=1, prepend=0)
    model = warehouse.stratum_uncertainty.filter(_.stratum == stratum).to_pandas()
    model = model[["stock_uncertainty", "rmse_t_ha", "n_validation"]].astype(float)
    validated = warehouse.model_validation.filter(_.stratum == stratum).measured_t_ha.to_pandas()
    measured = pd.concat([visits.measured_t_ha[visits.stratum == stratum], validated])
    return Land(
        stratum,
        farms,
        years[has_year],
        agb_t_ha[:, has_year],
        steps,
        heaviest_plot_t_ha=measured.max() if len(measured) else np.inf,
        **(model.iloc[0].to_dict() if len(model) else {}),
    )


def _farms(numbered: Table, warehouse: Warehouse) -> pd.DataFrame:
    candidates = warehouse.sample_candidates.select(
        "candidate_id", candidate_ha="area_ha", category=ibis.dense_rank().over(order_by="category")
    )
    design = warehouse.sample_candidate_areas.select("area_id", "candidate_id").inner_join(candidates, "candidate_id")
    farms = numbered.left_join(design, "area_id").order_by("row")
    return (
        farms.select(
            *("area_id", "farmer_id", "area_ha", "shared_ha", "category", "candidate_ha"),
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


def _add_by_step(steps: np.ndarray, years: np.ndarray, periods: pd.DataFrame) -> None:
    """Adds to each farm's net in the step that ends in each year. A longer period is spread evenly over its years."""
    row, start, end, net = (column.to_numpy() for _name, column in periods.items())
    for index in range(1, len(years)):
        covered = (np.minimum(end, years[index]) - np.maximum(start, years[index - 1])).clip(0)
        np.add.at(steps[:, index], row, net * covered / (end - start))
