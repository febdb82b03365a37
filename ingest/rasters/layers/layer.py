"""One named quantity on one date."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from ingest.rasters.images.vector import VectorSource
from ingest.rasters.zonal.tile_task import Band
from ingest.settings.rasters import Kind, Sensor, Yearly


@dataclass(frozen=True, eq=False)
class Layer:
    """Its values come from `vector`, or from `bands`: one for each grid that it lies on, by precedence."""

    name: str
    date: datetime.date | None
    kind: Kind
    source: str
    bands: tuple[Band, ...] = ()
    vector: VectorSource | None = None
    yearly: Yearly = "mean"
    classes: Mapping[int, str] = field(default_factory=dict)
    sensor: Sensor | None = None
    cloud_share: float | None = None
    is_chosen: bool = True
    is_predictor: bool = True

    @property
    def is_categorical(self) -> bool:
        return self.kind == "categorical"

    @property
    def resolution_m(self) -> float | None:
        """Of its coarsest grid. A vector layer has none."""
        return max((band.image.grid.resolution_m for band in self.bands), default=None)
