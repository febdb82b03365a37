"""VT0005's pixels, read from the rasters inside the sampling units or, wall to wall, the strata."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from dagster_project.defs.imagery import open_catalogue
from dagster_project.defs.tables import Run

if TYPE_CHECKING:
    from ml.vt0005.pixels import Pixels


class RasterPixels:
    """A `PixelSource` on the project's rasters of one year."""

    def __init__(self, run: Run, wall_to_wall: bool, year: int | None) -> None:
        from ml.vt0005.units import sampled_shapes, wall_to_wall_shapes

        strata = run.read("marts.strata").select("stratum", "area_ha", "geometry").to_pandas()
        land = run.read("marts.areas")
        areas = land.filter(land.role != "control").select("area_id", "stratum", "area_ha", "geometry").to_pandas()
        self.findings: list[Any] = []
        if wall_to_wall:
            self._shapes = wall_to_wall_shapes(strata, areas)
        else:
            self._shapes, self.findings = sampled_shapes(strata, areas, run.read("raw.sampling_units").to_pandas())
        self.strata = sorted(set(self._shapes.stratum))

        self._catalogue = open_catalogue(run)
        self._year = year
        offered = {layer.name for layer in self._catalogue.layers if layer.is_predictor and layer.is_chosen}
        self.predictors = sorted(
            name for name in offered if year is None or year in (self._catalogue.years(name) or [year])
        )

    def read(self, stratum: str, names: Sequence[str], plot_m2: float) -> Pixels:
        from ingest.rasters.pixels import finest_grid, iter_zone_pixels
        from ml.errors import NoFigureError
        from ml.vt0005.pixels import Pixels, plot_scale_cells

        dated = [set(years) for name in names if (years := self._catalogue.years(name))]
        if dated and not set.intersection(*dated):
            raise NoFigureError("the rasters of its predictors share no year. Name predictors of one year")
        year = self._year or (max(set.intersection(*dated)) if dated else None)
        layers = [self._catalogue.composite(name, year) for name in names]
        grid = finest_grid(layers)
        shapes = self._shapes[self._shapes.stratum == stratum]
        side = max(round((plot_m2 / grid.pixel_area_m2) ** 0.5), 1)
        batches = iter_zone_pixels(layers, shapes["shape"].to_numpy(), grid)
        cells, values = plot_scale_cells(batches, shapes.unit_id.to_numpy(), names, side)
        native_m2 = max(layer.resolution_m or 0 for layer in layers) ** 2
        return Pixels(cells, values, shapes.size_ha.sum(), native_m2, year)
