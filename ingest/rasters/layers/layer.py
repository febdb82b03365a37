"""One named quantity on one date."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from ingest.rasters.images.file_image import FileImage
from ingest.rasters.images.vector import VectorSource
from ingest.rasters.quantities import UNKNOWN, Quantity
from ingest.rasters.zonal.tile_task import Band
from ingest.settings.rasters import Kind, Sensor, Yearly


@dataclass(frozen=True, eq=False)
class Layer:
    """Its values come from `vector`, or from `bands`: one for each grid that it lies on, by precedence.

    `files` are those of a declared raster. `is_month` says that its file's name gives a month and no day.
    `month_predictor` names the predictor of its month, where there is one.
    """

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
    files: tuple[FileImage, ...] = ()
    quantity: Quantity = UNKNOWN
    is_month: bool = False
    is_site: bool = False
    uses_same_months: bool = False
    month_predictor: str | None = None

    @property
    def is_categorical(self) -> bool:
        return self.kind == "categorical"

    @property
    def resolution_m(self) -> float | None:
        """Of its coarsest grid. A vector layer has none."""
        return max((band.image.grid.resolution_m for band in self.bands), default=None)
