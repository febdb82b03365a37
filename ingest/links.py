"""Ties plants, corners and subplots to their plot and survey, and other tables to their area."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.tables.records.dated_visits import LONGEST_VISIT_DAYS, date_visits, with_dates_of_plants
from ingest.tables.records.flat_land import implied_plots
from ingest.tables.records.keys import merge_rows
from ingest.tables.records.rows import record, row_error, row_found
from ingest.tables.records.size_classes import with_size_classes
from ingest.tables.records.visits import drop_unvisited_plots, require_plants, settle_subplots
from ingest.tables.values.arrays import (
    coded,
    distinct_rows,
    find,
    first_true,
    lacking,
    pick,
    plain,
    present,
    with_column,
)
from ingest.tables.values.unusable import refuse_unusable

UNDATED = "undated"
_MOST_NAMED = 50
_NO_PLOTS = "Add that table with each plot's size or shape, or a column such as plot_area_m2 beside the plants."
_PLOT = ("plot_id", "survey")
_SUBPLOT = ("plot_id", "subplot_id", "survey")
_OWN_SURVEY = ("source_file", "survey")
_SOURCE = ("source_file", "source_sheet", "source_row")
Tables = dict[str, pa.Table]


def link(tables: Tables, findings: list[Finding]) -> Tables:
    """Fills `survey` everywhere, leaves one row for each plot and survey, and refuses rows of undeclared places."""
    tables = dict(tables)
    if not len(tables["plots"]):
        tables["plots"] = implied_plots(tables)
    _require_plots(tables)
    tables = date_visits(drop_unvisited_plots(tables, findings), findings)
    plots = tables["plots"] = _one_row_per_visit(tables["plots"], tables, findings)
    for name in ("subplots", "corners"):
        tables[name] = _spread_over_surveys(tables[name], plots, _SUBPLOT)
    tables["plants"] = _place_in_subplots(_place_in_surveys(tables["plants"], plots), tables, findings)
    tables["plots"] = with_dates_of_plants(plots, tables["plants"], list(_PLOT), np.ones(len(plots), bool))
    tables = settle_subplots(tables, findings)
    require_plants(tables, findings)
    _require_areas(tables)
    return tables


def _require_plots(tables: Tables) -> None:
    """Names every plot that is not declared, at its first row."""
    plots, errors = tables["plots"], []
    for name in ("subplots", "corners", "plants"):
        if (is_unknown := find(tables[name], plots, ["plot_id"]) < 0).any():
            unknown = distinct_rows(tables[name].select(["plot_id", *_SOURCE]).filter(is_unknown), ["plot_id"])
            remedy = "Add it there, or correct the id." if len(plots) else _NO_PLOTS
            for row in unknown.slice(0, _MOST_NAMED if len(plots) else 1).to_pylist():
                errors.append(row_error(row, f'plot "{row["plot_id"]}" is not in field/plots. {remedy}'))
    refuse_unusable([], errors)


def _one_row_per_visit(plots: pa.Table, tables: Tables, findings: list[Finding]) -> pa.Table:
    """A row with neither survey nor date, such as a shape from a vector file, completes every visit to its plot."""
    named = plots.filter(present(plots["survey"]) & present(plots["survey_date"]))
    same_day = pick(named["survey"], find(plots, named, ["plot_id", "survey_date"]))
    plots = with_column(plots, "survey", pc.coalesce(plots["survey"], same_day))
    remedy = "Keep one of them, or name each visit in a survey column."
    plots = with_column(plots, "visited", pc.if_else(pc.equal(plots["visited"], "yes"), plots["visited"], None))
    plots = merge_rows(plots, [*_PLOT, "survey_date"], findings, remedy)
    is_visit = present(plots["survey"]) | present(plots["survey_date"])
    completes = ~is_visit & (find(plots, plots.filter(is_visit), ["plot_id"]) >= 0)
    visits = _name_surveys(plots.filter(~completes), tables)
    additions = _spread_over_surveys(plots.filter(completes), visits, _PLOT)
    return merge_rows(pa.concat_tables([visits, additions]), _PLOT, findings, remedy)


def _name_surveys(plots: pa.Table, tables: Tables) -> pa.Table:
    """A plot's survey is its own, else the one that its plants and subplots name, else the year of its date."""
    unnamed = ~present(plots["survey"])
    if not unnamed.any():
        return plots
    named = pa.concat_tables(_surveys_named(tables[name]) for name in ("subplots", "corners", "plants"))
    named = distinct_rows(named, _PLOT).sort_by("survey")
    first = find(plots, plots, ["plot_id"])
    is_only_row = np.bincount(first, minlength=len(plots))[first] == 1
    owner = find(named, plots, ["plot_id"])
    # A dated row describes one visit. An undated one describes the plot at every visit.
    is_one_visit = np.bincount(owner, minlength=len(plots)) == 1
    adopts = unnamed & is_only_row & (is_one_visit | ~present(plots["survey_date"]))
    adopted = with_column(plots.take(owner), "survey", named["survey"]).filter(adopts[owner])
    rest = plots.filter(~(adopts & np.isin(np.arange(len(plots)), owner)))
    year = pc.year(rest["survey_date"]).cast(pa.string())
    # A plot without plants belongs to the campaign of the others, if there is just one.
    campaigns = pc.unique(adopted["survey"]).to_pylist() if unnamed.all() and is_only_row.all() else []
    campaign = campaigns[0] if len(campaigns) == 1 else UNDATED
    fallbacks = (year, campaign) if campaign == UNDATED or (campaign.isdigit() and len(campaign) == 4) else (campaign,)
    rest = with_column(rest, "survey", pc.coalesce(rest["survey"], *fallbacks))
    return pa.concat_tables([rest, adopted])


def _surveys_named(rows: pa.Table) -> pa.Table:
    pairs = distinct_rows(rows.select(_PLOT).filter(present(rows["survey"])), _PLOT)
    return pa.table({key: plain(pairs[key]) for key in _PLOT})


def _require_surveys(rows: pa.Table, plots: pa.Table) -> None:
    if (position := first_true(present(rows["survey"]) & (find(rows, plots, _PLOT) < 0))) is not None:
        row = record(rows, position)
        raise row_error(
            row,
            f'plot "{row["plot_id"]}" has no survey "{row["survey"]}" in field/plots, only '
            f"{_surveys_of(plots, row['plot_id'])}. Add a row there, or correct the survey.",
        )


def _surveys_of(plots: pa.Table, plot_id: str) -> str:
    return ", ".join(sorted(set(plots["survey"].filter(pc.equal(plots["plot_id"], plot_id)).to_pylist())))


def _spread_over_surveys(rows: pa.Table, plots: pa.Table, keys: tuple[str, ...]) -> pa.Table:
    """Repeats rows that name no survey for each survey of their plot that has no such row of its own."""
    _require_surveys(rows, plots)
    has_survey = present(rows["survey"])
    if has_survey.all():
        return rows
    visits = distinct_rows(plots.select(_PLOT), _PLOT).sort_by([("plot_id", "ascending"), ("survey", "ascending")])
    start = find(rows, visits, ["plot_id"])
    counts = np.where(has_survey, 1, np.bincount(find(visits, visits, ["plot_id"]))[start])
    origin = np.repeat(np.arange(len(rows)), counts)
    visit = start[origin] + np.arange(len(origin)) - np.repeat(counts.cumsum() - counts, counts)
    spread = rows.take(origin)
    spread = with_column(spread, "survey", pc.coalesce(spread["survey"], visits["survey"].take(visit)))
    return spread.filter(has_survey[origin] | (find(spread, rows.filter(has_survey), keys) < 0))


def _place_in_surveys(plants: pa.Table, plots: pa.Table) -> pa.Table:
    has_survey = present(plants["survey"])
    if has_survey.any():
        _require_surveys(plants, plots)
    if has_survey.all():
        return plants
    visits = distinct_rows(plots.select([*_PLOT, "survey_date"]), _PLOT)
    visit = _only_match(plants, visits, ["plot_id"])
    if has_survey.any():
        visit = np.where(has_survey, find(plants, visits, _PLOT), visit)
    if (visit < 0).any():
        visit = np.where(visit < 0, _visit_by_date(plants, visits), visit)
    if (visit < 0).any():
        visit = np.where(visit < 0, _visit_outside_packs(plants, plots, visits), visit)
    if (position := first_true(visit < 0)) is not None:
        row = record(plants, position)
        raise row_error(
            row,
            f'plot "{row["plot_id"]}" has several surveys ({_surveys_of(plots, row["plot_id"])}), and this plant has '
            "no survey or date that says which it belongs to. Add a survey column.",
        )
    _require_one_visit(plants, np.where(has_survey, -1, visit))
    return with_column(plants, "survey", coded(visits["survey"]).take(visit))


def _visit_outside_packs(plants: pa.Table, plots: pa.Table, visits: pa.Table) -> np.ndarray:
    """A workbook with its own plots and plants, such as a revisit pack, leaves other files the plot's other visit."""
    named = distinct_rows(plants.select(["source_file", "survey"]).filter(present(plants["survey"])), _OWN_SURVEY)
    others = plots.filter(find(plots, named, _OWN_SURVEY) < 0)
    only = np.append(find(others, visits, _PLOT), -1)[_only_match(plants, others, ["plot_id"])]
    return np.where((find(plants, named, ["source_file"]) < 0) & ~present(plants["survey_date"]), only, -1)


def _require_one_visit(plants: pa.Table, visit: np.ndarray) -> None:
    """Plants that name no survey and were measured many months apart are two censuses, which must not be added up."""
    dated = np.flatnonzero(present(plants["survey_date"]) & (visit >= 0))
    if not len(dated):
        return
    days, visit = pick(plants["survey_date"], dated).cast(pa.int32()).to_numpy(), visit[dated]
    first_day = np.full(visit.max() + 1, days.max())
    np.minimum.at(first_day, visit, days)
    gaps = days - first_day[visit]
    if (position := first_true(gaps > LONGEST_VISIT_DAYS)) is not None:
        row = record(plants, int(dated[position]))
        raise row_error(
            row,
            f'this plant is dated {gaps[position]:,} days after others of plot "{row["plot_id"]}", and would be '
            "added to them as one survey. Add a survey column, or correct the date.",
        )


def _only_match(rows: pa.Table, among: pa.Table, keys: list[str]) -> np.ndarray:
    """Like `find`, but -1 also where several rows match."""
    is_single = np.bincount(find(among, among, keys), minlength=len(among)) == 1
    return np.append(np.where(is_single, np.arange(len(among)), -1), -1).astype(np.int32)[find(rows, among, keys)]


def _visit_by_date(plants: pa.Table, visits: pa.Table) -> np.ndarray:
    """The visit on the plant's day, else the only visit in its year."""
    year = pc.year(visits["survey_date"]).cast(pa.string())
    visit_years = pa.table({"plot_id": visits["plot_id"], "year": pc.coalesce(year, visits["survey"])})
    plant_years = pa.table({"plot_id": plants["plot_id"], "year": pc.year(plants["survey_date"]).cast(pa.string())})
    by_day = _only_match(plants, visits, ["plot_id", "survey_date"])
    by_year = _only_match(plant_years, visit_years, ["plot_id", "year"])
    return np.where(present(plants["survey_date"]), np.where(by_day < 0, by_year, by_day), -1)


def _place_in_subplots(plants: pa.Table, tables: Tables, findings: list[Finding]) -> pa.Table:
    declared = pa.concat_tables(tables[name].select(_SUBPLOT) for name in ("subplots", "corners"))
    declared = distinct_rows(declared.filter(present(declared["subplot_id"])), _SUBPLOT)
    plants = with_size_classes(plants, tables["subplots"], findings)
    has_subplot = present(plants["subplot_id"])
    if not len(declared):
        return _pool_subplots(plants, has_subplot, findings) if has_subplot.any() else plants
    is_expanded = has_subplot & present(plants["trees_per_ha"])
    if is_expanded.any() and (is_pooled := is_expanded & (find(plants, declared, _PLOT) < 0)).any():
        plants, has_subplot = _pool_subplots(plants, is_pooled, findings), has_subplot & ~is_pooled
    if (position := first_true(has_subplot & (find(plants, declared, _SUBPLOT) < 0))) is not None:
        row = record(plants, position)
        raise row_error(
            row,
            f'subplot "{row["subplot_id"]}" of plot "{row["plot_id"]}" (survey {row["survey"]}) is in neither '
            "field/subplots nor field/corners. Add it there, or correct the id.",
        )
    if has_subplot.all():
        return plants
    only = _only_match(plants, declared, list(_PLOT))
    if (position := first_true(~has_subplot & (only < 0) & (find(plants, declared, _PLOT) >= 0))) is not None:
        row = record(plants, position)
        raise row_error(row, f'plot "{row["plot_id"]}" has several subplots, and this plant names none. Fill it in.')
    if not (only[~has_subplot] >= 0).any():
        return plants
    return with_column(
        plants, "subplot_id", pc.coalesce(plain(plants["subplot_id"]), pick(declared["subplot_id"], only))
    )


def _pool_subplots(plants: pa.Table, is_pooled: np.ndarray, findings: list[Finding]) -> pa.Table:
    """Makes each plot its own subplot. Tags that start again in each subplot are kept apart by a prefix."""
    message = (
        "Plants name subplots, but there is no field/subplots table, so they are summed over the whole plot's area."
    )
    if (position := first_true(is_pooled & ~present(plants["trees_per_ha"]))) is not None:
        findings.append(row_found(record(plants, position), "subplots_pooled", message))
    subplots = plain(plants["subplot_id"])
    kept = pc.if_else(is_pooled, None, subplots)
    for tag in ("plant_id", "group_id"):
        tagged = plants.select([*_SUBPLOT, tag]).filter(present(plants[tag]) & ~present(kept))
        if (find(tagged, tagged, [*_PLOT, tag]) != find(tagged, tagged, [*_SUBPLOT, tag])).any():
            prefixed = pc.binary_join_element_wise(pc.if_else(is_pooled, subplots, None), plain(plants[tag]), "/")
            plants = with_column(plants, tag, pc.coalesce(prefixed, plain(plants[tag])))
    return with_column(plants, "subplot_id", kept)


def _require_areas(tables: Tables) -> None:
    for name, table in TABLES.items():
        if name == "areas" or not any(column.name == "area_id" and column.required for column in table.own_columns):
            continue
        if (position := first_true(lacking(tables[name], tables["areas"], ["area_id"]))) is not None:
            row = record(tables[name], position)
            raise row_error(row, f'area "{row["area_id"]}" is not in the areas table. Add it there, or correct the id.')
