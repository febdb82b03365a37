"""Wall-to-wall biomass maps. They are written by the step that fits the models, so no model is ever stored."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from dagster_project.defs.imagery import open_catalogue
from dagster_project.defs.tables import Run, Stage

if TYPE_CHECKING:
    import numpy as np

    from ml.model.stratum import StratumModel

BANDS = ("agb_t_ha", "is_outside_range")


def write_maps(run: Run, models: Sequence[StratumModel]) -> tuple[list[dict[str, Any]], Stage]:
    """A cloud-optimised GeoTIFF for each year in which the rasters hold every predictor of some model."""
    if not run.settings.model.wants_map:
        return [], Stage("biomass_map", "skipped", "needs [model] biomass_map = true")
    if not models:
        return [], Stage("biomass_map", "skipped", "needs a model fitted here")

    catalogue = open_catalogue(run)
    shapes = _stratum_shapes(run, models)
    maps, mapped = [], set()
    years: Sequence[int | None] = catalogue.predictor_years()
    for year in years or [None]:
        layers = {layer.name: layer for layer in catalogue.predictors(year)}
        usable = [each for each in models if each.stratum in shapes and set(each.model.predictors) <= set(layers)]
        if usable:
            names = sorted({name for each in usable for name in each.model.predictors})
            maps.append(_write_map(run, year, [layers[name] for name in names], usable, shapes))
            mapped |= {each.stratum for each in usable}

    needs = "needs a raster of each predictor, and the shapes of the strata or their areas"
    if not maps:
        return [], Stage("biomass_map", "skipped", needs)
    if unmapped := sorted({each.stratum for each in models} - mapped):
        return maps, Stage("biomass_map", "partial", f"{', '.join(unmapped)} {needs}")
    return maps, Stage("biomass_map", "done", ", ".join(f"exports/{each['file']}" for each in maps))


def _stratum_shapes(run: Run, models: Sequence[StratumModel]) -> dict[str, np.ndarray | None]:
    """Where each model applies: its stratum's shape; everywhere (None) if it is the only stratum; else its areas."""
    import shapely

    strata = run.read("marts.strata").select("stratum", "geometry").to_pandas()
    areas = run.project_areas()
    plot_strata = run.read("marts.plots").select("stratum").distinct().to_pandas().stratum
    shapes: dict[str, np.ndarray | None] = {}
    for stratum in (each.stratum for each in models):
        texts = strata.geometry[strata.stratum == stratum].dropna()
        if texts.empty and {*strata.stratum, *plot_strata} == {stratum}:
            shapes[stratum] = None
            continue
        if texts.empty:
            texts = areas.filter(areas.stratum == stratum).geometry.to_pandas().dropna()
        if len(texts):
            shapes[stratum] = shapely.from_wkt(texts.to_numpy())
    return shapes


def _write_map(
    run: Run, year: int | None, layers: list[Any], models: list[StratumModel], shapes: dict[str, np.ndarray | None]
) -> dict[str, Any]:
    import numpy as np
    import shapely

    from ingest.rasters.images.cog import write_cog
    from ingest.rasters.pixels import iter_windows, window_grid
    from ml.model.maps import predict_window

    outlines = [outline for each in models if (outline := shapes[each.stratum]) is not None]
    everything = np.concatenate(outlines) if outlines else None
    owners = np.repeat(np.arange(len(outlines)), [len(outline) for outline in outlines])
    bounds = None if everything is None else tuple(shapely.total_bounds(everything))
    grid = window_grid(layers, bounds)
    names = [layer.name for layer in layers]
    pixels, outside = 0, 0

    def blocks() -> Iterator[tuple[Any, np.ndarray]]:
        nonlocal pixels, outside
        for window in iter_windows(layers, bounds, shapes=everything):
            if everything is None:
                owner = np.zeros(window.values.shape[1:], int)
            else:
                shape = window.mask(everything)
                owner = np.where(shape >= 0, owners[shape], -1)
            bands = predict_window([each.model for each in models], owner, names, window.values)
            pixels += int(np.isfinite(bands[0]).sum())
            outside += int(np.nansum(bands[1]))
            yield window.window, bands

    file = f"maps/agb_t_ha_{year}.tif" if year else "maps/agb_t_ha.tif"
    path = run.files_dir() / file
    path.parent.mkdir(exist_ok=True)
    tags = {"models": ", ".join(each.model_id for each in models), "synthetic": str(run.settings.project.synthetic)}
    write_cog(path, grid, blocks(), BANDS, tags=tags)
    return {
        "file": file,
        "year": year,
        "resolution_m": grid.resolution_m,
        "pixel_count": pixels,
        "outside_range_share": outside / pixels if pixels else None,
    }
