"""Visits that only the dates of their plants tell of."""

from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.tables.records.rows import record, row_found
from ingest.tables.values.arrays import find, pick, plain, present, with_column

LONGEST_VISIT_DAYS = 183
_LEAST_PLANTS = 3
Tables = dict[str, pa.Table]


def with_dates_of_plants(plots: pa.Table, plants: pa.Table, keys: list[str], among: np.ndarray) -> pa.Table:
    """Gives each of those plots that has no date the middle date of its plants."""
    wanted = among & ~present(plots["survey_date"])
    if not wanted.any() or plants["survey_date"].null_count == len(plants):
        return plots
    rows, _, owner = _dated(plants, plots, keys, wanted)
    counts = np.bincount(owner, minlength=len(plots))
    middle = np.where(counts > 0, counts.cumsum() - counts + (counts - 1) // 2, -1)[find(plots, plots, keys)]
    dates = pick(pick(plants["survey_date"], rows), np.where(wanted, middle, -1))
    return with_column(plots, "survey_date", pc.coalesce(plots["survey_date"], dates))


def _dated(plants: pa.Table, plots: pa.Table, keys: list[str], wanted: np.ndarray) -> tuple[np.ndarray, ...]:
    """The dated plants of the wanted plots, their days and their plots, in order of plot and day."""
    owner = find(plants, plots, keys)
    rows = np.flatnonzero(present(plants["survey_date"]) & np.append(wanted, False)[owner])
    days = pick(plants["survey_date"], rows).cast(pa.int32()).to_numpy()
    order = np.lexsort((days, owner[rows]))
    return rows[order], days[order], owner[rows][order]


def date_visits(tables: Tables, findings: list[Finding]) -> Tables:
    """Where nothing else names a plot's survey, its plants' dates do. Dates far apart may be several censuses."""
    plots, plants = tables["plots"], tables["plants"]
    if plants["survey_date"].null_count == len(plants):
        return tables
    is_open = find(plots, plots.filter(present(plots["survey_date"])), ["plot_id"]) < 0
    for name in ("plots", "subplots", "corners", "plants") if is_open.any() else ():
        named = tables[name].select(["plot_id"]).filter(present(tables[name]["survey"]))
        is_open &= find(plots, named, ["plot_id"]) < 0
    if not is_open.any():
        return tables
    rows, days, owner = _dated(plants, plots, ["plot_id"], is_open)
    is_gap = (np.diff(days) > LONGEST_VISIT_DAYS) & (np.diff(owner) == 0)
    surveys, split = np.zeros(len(plants), np.int32), []
    for plot in np.unique(owner[1:][is_gap]).tolist():
        start, end = np.searchsorted(owner, [plot, plot + 1])
        visits = np.split(rows[start:end], np.flatnonzero(is_gap[start : end - 1]) + 1)
        years = [plants["survey_date"][int(visit[len(visit) // 2])].as_py().year for visit in visits]
        if len(set(years)) == len(years) and _are_censuses(plants, visits):
            split.append(plot)
            for visit, year in zip(visits, years, strict=True):
                surveys[visit] = year
    if split:
        message = f"The plants of {len(split):,} plot(s) were measured in several years, and each is read as a survey."
        findings.append(row_found(record(plants, int(surveys.argmax())), "censuses_told_apart", message))
        named = pa.array(surveys, mask=surveys == 0).cast(pa.string())
        plants = with_column(plants, "survey", pc.coalesce(plain(plants["survey"]), named))
    is_open &= ~np.isin(find(plots, plots, ["plot_id"]), split)
    return tables | {"plants": plants, "plots": with_dates_of_plants(plots, plants, ["plot_id"], is_open)}


def _are_censuses(plants: pa.Table, visits: list[np.ndarray]) -> bool:
    """A mistyped year, or the rest of a plot that was finished later, is no census."""
    tags = [set(plants["plant_id"].take(visit).drop_null().to_pylist()) for visit in visits]
    sizes = [len(visit) for visit in visits]
    if min(sizes) < _LEAST_PLANTS:
        return False
    if not any(tags):
        return 2 * min(sizes) >= max(sizes)
    is_shared = (2 * len(one & other) >= min(len(one), len(other)) for one, other in pairwise(tags))
    return 4 * min(sizes) >= max(sizes) and all(tags) and all(is_shared)
