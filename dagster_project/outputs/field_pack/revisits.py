"""The pack for the next campaign: the plots of `revisit_plots` as they were laid out, with last time's plants."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from ibis import Table, _

from dagster_project.outputs.field_pack.write import write_maps
from dagster_project.project.sampling import with_shapes
from ingest.progress import Progress, paced, unreported
from ingest.schema.field import LAST, REMEASURED
from ingest.settings import Settings
from ingest.templates.workbook import write_field_workbook
from ml.design.pack import CORNER_COLUMNS, PLOT_COLUMNS, SUBPLOT_COLUMNS, Pack

PLANTS_PER_WORKBOOK = 50_000
_CELL_CHARACTERS = 32_767
_VISIT = ["plot_id", "survey"]
_LAYOUT = [
    *("geometry", "area_m2", "latitude", "longitude", "radius_m", "length_m", "width_m", "azimuth_deg"),
    *("slope_deg", "slope_percent"),
]
_LASTING = [
    *("plot_id", "subplot_id", "plant_id", "species", "habit", "n_stems", "group_id", "planting_year"),
    *("latitude", "longitude", "wood_density_g_cm3"),
]


@dataclass(frozen=True)
class LastSurvey:
    """Two marts of the claim, `marts.plots` as `visits`, and three raw tables."""

    revisit_plots: Table
    revisit_value: Table
    visits: Table
    plots: Table
    subplots: Table
    plants: Table


def write_revisit_pack(last: LastSurvey, folder: Path, settings: Settings, progress: Progress = unreported) -> None:
    """As many plots of each stratum as the largest of `[claims] revisits`. Writes nothing if there are none."""
    wanted = _wanted(last, max(settings.claims.revisits))
    plots = _rows(last.plots, wanted.select(*_VISIT, "next_survey", "revisit_rank", queue="stratum"))
    if plots.empty:
        return
    plots = plots.assign(stratum=plots.queue).sort_values(["stratum", "revisit_rank"], ignore_index=True)
    order = dict(zip(plots.plot_id, plots.index, strict=True))
    living = last.plants.filter(~_.status.identical_to("dead"))
    subplots, plants = (
        _rows(table, wanted.select(*_VISIT, "next_survey"))
        .assign(place=lambda rows: rows.plot_id.map(order))
        .sort_values(["place", "source_file", "source_sheet", "source_row", within], ignore_index=True)
        for table, within in ((last.subplots, "subplot_id"), (living, "stem_number"))
    )

    folder.mkdir(parents=True, exist_ok=True)
    if plots.latitude.notna().any():
        write_maps(_pack(plots, subplots), folder, settings.project)
    sheets = _land_sheets(plots, subplots, bool(settings.geometry.correct_slope)) | {"plants": _plant_sheet(plants)}
    counts = plots.plot_id.map(plants.plot_id.value_counts()).fillna(0)
    parts = [ids for _part, ids in plots.plot_id.groupby((counts.cumsum() - counts) // PLANTS_PER_WORKBOOK)]
    for number, ids in enumerate(paced("Pack revisits", parts, [1] * len(parts), progress), 1):
        rows = {name: _records(sheet[sheet.plot_id.isin(ids)]) for name, sheet in sheets.items()}
        write_field_workbook(folder / f"revisit_workbook{f'_{number}' if number > 1 else ''}.xlsx", rows)


def _wanted(last: LastSurvey, most: int) -> Table:
    """Each plot that the campaign's year still lacks, with its latest complete visit and a name for the next."""
    years = last.revisit_value.select("stratum", "end_year").distinct()
    queue = last.revisit_plots.inner_join(years, "stratum")
    queue = queue.filter(_.revisit_rank <= most, _.last_survey_year < _.end_year)
    visits = last.visits.select(*_VISIT, "is_accepted", "subplot_count", "year", "survey_date")
    listed = queue.select("stratum", "plot_id", "revisit_rank", "end_year").inner_join(visits, "plot_id")
    name = _.end_year.cast("string")
    listed = listed.mutate(is_taken=(_.survey == name).any().over(group_by="plot_id")).filter(_.is_accepted)
    ranked = listed.mutate(
        turn=_.count().over(
            group_by="plot_id",
            order_by=[_.subplot_count.desc(), _.year.desc(), _.survey_date.desc(), _.survey.desc()],
            rows=(None, 0),
        )
    )
    return ranked.filter(_.turn == 1).mutate(next_survey=_.is_taken.ifelse(name + " revisit", name))


def _rows(table: Table, visits: Table) -> pd.DataFrame:
    return table.inner_join(visits, _VISIT).to_pyarrow().to_pandas()


def _pack(plots: pd.DataFrame, subplots: pd.DataFrame) -> Pack:
    plots = plots.assign(status="selected").reindex(columns=[*PLOT_COLUMNS, "revisit_rank"])
    subplots = subplots.dropna(subset="geometry").reindex(columns=SUBPLOT_COLUMNS)
    nothing = pd.DataFrame(columns=["name", "geometry"])
    return Pack(with_shapes(plots), with_shapes(subplots), pd.DataFrame(columns=CORNER_COLUMNS), nothing)


def _land_sheets(plots: pd.DataFrame, subplots: pd.DataFrame, corrects_slope: bool) -> dict[str, pd.DataFrame]:
    """Rows that give each plot and subplot the size that it had, so that no change comes from its edges."""
    has_slope = plots.slope_deg.notna() | plots.slope_percent.notna()
    sloped = subplots.slope_deg.notna() | subplots.slope_percent.notna()
    sloped |= subplots.plot_id.isin(plots.plot_id[has_slope])
    of_plots = _layout(plots, has_slope & corrects_slope)
    # An outline that was only the sum of the subplots will be so again.
    parts = with_shapes(subplots).groupby("plot_id").geometry.agg(shapely.union_all)
    is_sum = shapely.equals(with_shapes(plots).geometry, plots.plot_id.map(parts).to_numpy(object, na_value=None))
    of_plots.loc[is_sum, ["geometry", "area_m2"]] = None
    of_plots["basal_area_factor"] = plots.basal_area_factor * plots.slope_factor.fillna(1)
    described = plots[["stratum", "area_id", "role", "stress_e", "revisit_rank"]]
    of_subplots = _layout(subplots, sloped & corrects_slope)
    return {"plots": of_plots.join(described), "subplots": of_subplots.join(subplots[["subplot_id", "min_dbh_cm"]])}


def _layout(rows: pd.DataFrame, is_corrected: pd.Series) -> pd.DataFrame:
    """Undoes what reading added: the correction for slope, the shape of a circle, the centre of a shape."""
    is_taped = (rows.radius_m > 0) | (rows.length_m * rows.width_m > 0)
    is_outline = rows.geometry.astype("str").str.contains("POLYGON", na=False) & ~is_taped
    is_outline &= rows.geometry.astype("str").str.len() <= _CELL_CHARACTERS
    # A size from GPS is horizontal already, and stating it would have it corrected.
    is_mapped = is_outline & is_corrected & rows.slope_factor.isna()
    return rows[["plot_id", *_LAYOUT]].assign(
        survey=rows.next_survey,
        visited="planned",
        geometry=rows.geometry.where(is_outline),
        area_m2=(rows.area_m2 / rows.slope_factor.fillna(1)).mask(is_mapped),
        latitude=rows.latitude.mask(is_outline),
        longitude=rows.longitude.mask(is_outline),
    )


def _plant_sheet(plants: pd.DataFrame) -> pd.DataFrame:
    shown = plants[["survey", *REMEASURED]].dropna(axis=1, how="all").add_prefix(LAST)
    return plants[_LASTING].assign(survey=plants.next_survey).join(shown)


def _records(rows: pd.DataFrame) -> list[dict[str, object]]:
    names, is_filled = np.array(rows.columns), rows.notna().to_numpy()
    cells = zip(rows.to_numpy(object), is_filled, strict=True)
    return [dict(zip(names[mask].tolist(), values[mask], strict=True)) for values, mask in cells]
