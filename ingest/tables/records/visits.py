"""Plots and subplots without plants: surveyed and empty, never visited, or still waiting for their sheet."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding, found
from ingest.tables.records.rows import record, row_error, row_found
from ingest.tables.values.arrays import distinct_rows, find, first_true, flags, plain, present, with_column

Tables = dict[str, pa.Table]
_VISIT = ["plot_id", "survey"]


def _marked(rows: pa.Table, state: str) -> np.ndarray:
    return flags(pc.equal(rows["visited"], state))


def _has(rows: pa.Table, others: pa.Table, keys: list[str]) -> np.ndarray:
    """Which rows have others at their place: in their survey, where both name one."""
    keys_and_survey = [*keys, "survey"]
    places = distinct_rows(others.select(keys_and_survey), keys_and_survey)
    anywhen = places.filter(~present(places["survey"]))
    in_survey = (find(rows, places, keys_and_survey) >= 0) | (find(rows, anywhen, keys) >= 0)
    return np.where(present(rows["survey"]), in_survey, find(rows, places, keys) >= 0)


def drop_unvisited_plots(tables: Tables, findings: list[Finding]) -> Tables:
    """A planned plot counts as visited once it has a date, biomass, plants, corners or a subplot marked yes."""
    plots, subplots = tables["plots"], tables["subplots"]
    skipped, planned = _marked(plots, "no"), _marked(plots, "planned")
    if not (skipped | planned).any():
        return tables
    is_visited = ~skipped & (~planned | present(plots["survey_date"]) | present(plots["agb_t_ha"]))
    # A second issue of the workbook lists a plot again. The row that was filled in stands for it.
    by_year = pc.coalesce(plain(plots["survey"]), pc.year(plots["survey_date"]).cast(pa.string()))
    named = with_column(plots, "survey", by_year)
    is_covered = _has(plots, named.filter(is_visited), ["plot_id"])
    # A revisit names its survey, and rows that name none belong to the visit before.
    is_revisit = present(plots["survey"]) & (find(plots, plots.filter(is_visited), ["plot_id"]) >= 0)

    def has_own(rows: pa.Table) -> np.ndarray:
        own = find(plots, distinct_rows(rows.select(_VISIT), _VISIT), _VISIT) >= 0 if is_revisit.any() else False
        return np.where(is_revisit, own, _has(plots, rows, ["plot_id"]))

    has_plants = has_own(tables["plants"])
    if (position := first_true(skipped & has_plants & ~is_covered)) is not None:
        row = record(plots, position)
        raise row_error(row, f'plot "{row["plot_id"]}" is marked as not visited, and has plants. Correct one of them.')
    has_work = has_plants | has_own(tables["corners"]) | has_own(subplots.filter(_marked(subplots, "yes")))
    keep = is_visited | (planned & has_work & ~is_covered & ~_has(plots, plots.filter(skipped), ["plot_id"]))
    kept, dropped = plots.filter(keep), plots.filter(~keep)
    _count(dropped, "plot", findings)
    result = tables | {"plots": kept}
    for name in ("subplots", "corners"):
        rows = tables[name]
        is_unmade = find(rows, plots.filter(is_revisit & ~keep), _VISIT) >= 0
        stays = ~_has(rows, dropped, ["plot_id"]) | _has(rows, kept, ["plot_id"])
        result[name] = rows.filter(np.where(is_unmade, _has(rows, named.filter(keep), ["plot_id"]), stays))
    return result


def settle_subplots(tables: Tables, findings: list[Finding]) -> Tables:
    """After linking. A planned subplot with nothing in it is rejected: it may be empty, or may not have been seen."""
    subplots, keys = tables["subplots"], ["plot_id", "subplot_id"]
    skipped, planned = _marked(subplots, "no"), _marked(subplots, "planned")
    if not (skipped | planned).any():
        return tables
    has_plants = _has(subplots, tables["plants"], keys)
    if (position := first_true(skipped & has_plants)) is not None:
        row = record(subplots, position)
        raise row_error(
            row,
            f'subplot "{row["subplot_id"]}" of plot "{row["plot_id"]}" is marked as not visited, and has plants. '
            "Correct one of them.",
        )
    is_relisted = planned & (
        _has(subplots, subplots.filter(~planned), keys)
        | (find(subplots, subplots, [*keys, "survey"]) != np.arange(len(subplots)))
    )
    message = "The subplot is still marked planned and has no plants."
    for row in subplots.filter(
        planned & ~is_relisted & ~has_plants & ~_has(subplots, tables["corners"], keys)
    ).to_pylist():
        findings.append(row_found(row, "subplot_not_confirmed", message, rejects=True))
    dropped, kept = subplots.filter(skipped), subplots.filter(~skipped & ~is_relisted)
    _count(dropped, "subplot", findings)
    # With all its subplots gone, a plot would be its own subplot, and count as 0 t/ha.
    plots, corners = tables["plots"], tables["corners"]
    is_emptied = _has(plots, dropped, ["plot_id"]) & ~_has(plots, kept, ["plot_id"]) & ~present(plots["agb_t_ha"])
    _count(plots.filter(is_emptied), "plot", findings)
    corners = corners.filter(~_has(corners, dropped, keys) & ~_has(corners, plots.filter(is_emptied), ["plot_id"]))
    return tables | {"plots": plots.filter(~is_emptied), "subplots": kept, "corners": corners}


def require_plants(tables: Tables, findings: list[Finding]) -> None:
    """After linking. An empty plot is a true zero, but a whole sheet or survey of them is a missing delivery."""
    plots, plants, subplots = tables["plots"], tables["plants"], tables["subplots"]
    unmeasured = ~present(plots["agb_t_ha"])
    if not len(plants) and (position := first_true(unmeasured)) is not None:
        row = record(plots, position)
        raise row_error(
            row,
            f'plot "{row["plot_id"]}" has no agb_t_ha, and there is no field/plants table with rows in it. '
            "Add the plants, or the biomass of every plot; without them a plot would count as 0 t/ha.",
        )
    has_plants = np.bincount(find(plants, plots, ["plot_id", "survey"]), minlength=len(plots)) > 0
    is_empty = unmeasured & ~has_plants
    is_confirmed = _marked(plots, "yes") | _has(plots, subplots.filter(_marked(subplots, "yes")), ["plot_id"])
    for keys, batch in ((["survey"], "its survey"), (["source_file", "source_sheet"], "this sheet")):
        group = find(plots, plots, keys)
        is_missing = is_empty & ~is_confirmed & ~np.isin(group, group[has_plants])
        is_missing &= np.bincount(group[is_missing], minlength=len(plots))[group] > 1
        if (position := first_true(is_missing)) is not None:
            row = record(plots, position)
            raise row_error(
                row,
                f'neither plot "{row["plot_id"]}" (survey {row["survey"]}) nor any other of {batch} has plants, so '
                "all would count as 0 t/ha. Add their plants, or take them out until those come. If they were "
                "surveyed and empty, give them visited = yes in field/plots.",
            )
    message = "The plot has no plants, and counts as 0 t/ha."
    for row in plots.filter(is_empty).to_pylist():
        findings.append(row_found(row, "plot_without_plants", message))


def _count(dropped: pa.Table, thing: str, findings: list[Finding]) -> None:
    for entry in pc.value_counts(plain(dropped["source_file"])).to_pylist():
        message = f"{entry['counts']:,} {thing} row(s) were not visited, and are left out."
        findings.append(found("not_visited", message, source_file=entry["values"]))
