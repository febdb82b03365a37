"""What satellites add to plantings (aOCP): monthly NDVI, and the land cover of inventories."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import dagster as dg
import pandas as pd

from dagster_project.defs.imagery import IMAGERY, open_catalogue
from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import Results, Run, Stage, table_specs, unless_fresh
from ingest.errors import InputError
from ingest.settings import SETTINGS_FILE

if TYPE_CHECKING:
    from ingest.rasters.images.grid import Grid
    from ingest.rasters.layers.composite import Composite
    from ml.monitoring.survey import Monitoring, PlantedArea

STAGE = "ndvi_monitoring"
MAP_FILE = "maps/ndvi_change.tif"
_HECTARES_AT_ONCE = 2000


@dg.multi_asset(
    specs=table_specs(
        "planting",
        reads=["raw.plantings", "raw.areas", "settings.aocp", *IMAGERY],
        writes=["raw.ndvi_months", "raw.ndvi_changes", "notes.monitor_ndvi"],
    )
)
@unless_fresh
def monitor_ndvi(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Follow the NDVI of planted areas month by month, and map the pixels that lag their neighbours."""
    run = Run(context, project)
    areas = _planted_areas(run)
    if areas.empty:
        return run.skip(STAGE, "needs field/plantings, in areas that have a boundary")

    from ingest.rasters.pixels import finest_grid
    from ml.monitoring.findings import ndvi_findings
    from ml.monitoring.survey import Rules, monitor

    catalogue = open_catalogue(run)
    if "ndvi" not in catalogue.names or not catalogue.years("ndvi") or not (images := catalogue.monthly("ndvi")):
        return run.skip(STAGE, "needs Sentinel-2 scenes, or a dated raster named ndvi")

    aocp, grid = run.settings.aocp, finest_grid(images)
    rules = Rules(aocp.ndvi_lag_threshold, aocp.ndvi_neighbour_radius, aocp.ndvi_min_valid_fraction)
    result = monitor(_area_pixels(run, areas, images, grid), [image.date for image in images if image.date], rules)
    changes = result.changes.assign(map_file=_write_map(run, result, grid)) if len(result.changes) else None
    reason = f"{len(result.changes)} of {len(areas)} planted areas compared, from {len(images)} monthly images"
    return run.store(
        tables={"raw.ndvi_months": result.months, "raw.ndvi_changes": changes},
        findings=list(ndvi_findings(areas["area_id"], result.changes)),
        stages=[Stage(STAGE, "done" if len(result.changes) == len(areas) else "partial", reason)],
    )


@dg.multi_asset(
    specs=table_specs(
        "planting",
        reads=["raw.plantings", "raw.areas", "settings.aocp", *IMAGERY],
        writes=["raw.planted_land_cover", "notes.measure_land_cover"],
    )
)
@unless_fresh
def measure_land_cover(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Measure the share of each land cover type in each planted area."""
    run = Run(context, project)
    name = run.settings.aocp.land_cover_layer
    if name is None or (areas := _planted_areas(run)).empty:
        return run.store()

    import shapely

    from ingest.rasters.pixels import iter_zone_pixels

    catalogue = open_catalogue(run)
    layers = [layer for layer in catalogue.layers if layer.name == name]
    if not layers or any(layer.kind != "categorical" for layer in layers):
        raise InputError(f'[aocp] land_cover_layer is "{name}". Name a [[rasters]] of kind categorical.', SETTINGS_FILE)

    shapes, tables = shapely.from_wkt(areas["geometry"]), []
    years: Sequence[int | None] = catalogue.years(name)
    for year in years or [None]:
        cover = catalogue.composite(name, year)
        day = max((layer.date for layer in layers if layer.date and layer.date.year == year), default=None)
        for batch in iter_zone_pixels([cover], shapes):
            pixels = pd.DataFrame({"zone": batch.zone, "class_value": batch.values[:, 0], "area_m2": batch.area_m2})
            totals = pixels.groupby(["zone", "class_value"], as_index=False)["area_m2"].sum()
            labels = [cover.classes.get(value, f"class {value:g}") for value in totals["class_value"]]
            tables.append(totals.assign(date=day, land_cover=labels))
    if not tables:
        return run.store()
    keys = ["zone", "date", "class_value", "land_cover"]
    classes = pd.concat(tables).groupby(keys, as_index=False, dropna=False)["area_m2"].sum()
    classes["area_share"] = classes["area_m2"] / classes.groupby(keys[:2], dropna=False)["area_m2"].transform("sum")
    classes["area_id"] = areas["area_id"].to_numpy()[classes["zone"]]
    classes["date"] = pd.to_datetime(classes["date"])
    return run.store(tables={"raw.planted_land_cover": classes.drop(columns=["zone", "area_m2"])})


def _planted_areas(run: Run) -> pd.DataFrame:
    """Project areas with a boundary and a planting. Neighbours come together, so each part of an image is read once."""
    plantings, areas = run.read("raw.plantings"), run.read("raw.areas")
    plantings = plantings.filter(plantings.planted_count > 0, plantings.planting_date.notnull())
    starts = plantings.group_by("area_id").aggregate(planting_date=plantings.planting_date.min())
    is_project = areas.role.fill_null("project") != "control"
    planted = areas.filter(areas.geometry.notnull(), is_project).join(starts, "area_id")
    ordered = planted.order_by((planted.latitude * 20).floor(), "longitude", "area_id")
    return ordered.select("area_id", "planting_date", "geometry", "area_ha").to_pyarrow().to_pandas()


def _area_pixels(run: Run, areas: pd.DataFrame, images: Sequence["Composite"], grid: "Grid") -> Iterator["PlantedArea"]:
    """Each area with all its pixels. They are read for a few areas at a time, which bounds the memory."""
    import numpy as np
    import shapely

    from ingest.rasters.pixels import iter_zone_pixels
    from ml.monitoring.ndvi import Pixels
    from ml.monitoring.survey import PlantedArea

    for _, part in areas.groupby(areas["area_ha"].fillna(1).cumsum() // _HECTARES_AT_ONCE):
        if batches := list(iter_zone_pixels(images, shapely.from_wkt(part["geometry"]), grid)):
            zone, row, col, coverage, ndvi = (
                np.concatenate([getattr(batch, name) for batch in batches])
                for name in ("zone", "row", "col", "coverage", "values")
            )
            area_ids, planting_dates = part["area_id"].tolist(), part["planting_date"].tolist()
            order = np.lexsort((col, row, zone))
            for own in np.split(order, np.flatnonzero(np.diff(zone[order])) + 1):
                pixels = Pixels(row[own], col[own], coverage[own].astype(float), ndvi[own])
                yield PlantedArea(area_ids[zone[own[0]]], planting_dates[zone[own[0]]], pixels)
        run.progress("Following planted areas", int(part.index[-1]) + 1, len(areas))


def _write_map(run: Run, result: "Monitoring", grid: "Grid") -> str | None:
    from rasterio.windows import Window

    from ingest.rasters.images.cog import write_cog
    from ml.monitoring.survey import MAP_BANDS

    if not len(result.positions):
        return None
    top, left, height, width = result.extent()
    blocks = ((Window(col, row, block.shape[2], block.shape[1]), block) for row, col, block in result.tiles())
    write_cog(run.files_dir() / MAP_FILE, grid.cut(Window(left, top, width, height)), blocks, MAP_BANDS)
    return MAP_FILE
