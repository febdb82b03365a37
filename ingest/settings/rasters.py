"""Settings for rasters and satellite scenes."""

import datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from ingest.settings.section import Section

Kind = Literal["continuous", "categorical"]
Yearly = Literal["mean", "sum", "min", "max"]
Sensor = Literal["sentinel-1", "sentinel-2"]


class RasterSettings(Section):
    """One raster or vector layer. A name may be repeated with different dates."""

    name: str = Field(min_length=1)
    """Name of the layer in the marts, and of its predictor."""
    path: str = Field(min_length=1)
    """File or pattern, from the project folder or `s3://`. `*` makes a mosaic; `{date}` reads the dates of files."""
    crs: str | None = None
    """Coordinate system, such as "EPSG:32622", for a file that states none."""
    date: datetime.date | None = None
    """Day that the layer describes. A layer with no date holds for every year."""
    dates: list[datetime.date] | None = None
    """The date of each band, for a time series in one file that does not state them."""
    kind: Kind | None = None
    """A zone takes the mean of a continuous layer, and the class with most area of a categorical one. When absent,
    a layer with `classes`, a colour table or a name such as land cover is categorical."""
    band: int | None = Field(default=None, ge=1)
    """The one band to read, counted from 1. Every band is read when absent."""
    variable: str | None = None
    """Variable to read from a NetCDF file that has several."""
    nodata: float | None = None
    """Stored value that means no data, besides the one that the file states."""
    scale: float | None = None
    """Multiplies stored values, in place of the file's own scale."""
    offset: float | None = None
    """Added after scaling, in place of the file's own offset."""
    valid_range: tuple[float, float] | None = None
    """Least and greatest possible value after scaling, in place of those that the layer's name implies."""
    attribute: str | None = None
    """Column that holds the values of a vector file. A column of text is categorical."""
    layer: str | None = None
    """Layer to read from a vector file that has several."""
    derive: Literal["slope"] | None = None
    """With "slope", the file is elevation in m and the layer is its slope in degrees."""
    classes: dict[int, str] = Field(default_factory=dict)
    """Names of the codes of a categorical layer, as { 1 = "highland", 2 = "lowland" }."""
    yearly: Yearly = "mean"
    """How the dates of one year become that year's value."""
    predictor: bool = True
    """Whether the biomass model may use the layer."""

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if sum([self.date is not None, self.dates is not None, "{date}" in self.path]) > 1:
            raise ValueError("give the date in one way only: date, dates, or {date} in the path")
        if (self.kind == "categorical" or self.classes) and (self.derive or self.yearly != "mean"):
            raise ValueError("derive and yearly apply to continuous layers only")
        if self.classes and self.kind == "continuous":
            raise ValueError('classes needs kind = "categorical"')
        if self.valid_range and not self.valid_range[0] < self.valid_range[1]:
            raise ValueError("valid_range needs the least value first")
        if self.scale == 0:
            raise ValueError("scale cannot be 0")
        return self


class SceneSettings(Section):
    """Sentinel-1 or Sentinel-2 scenes: a file for each band, a stack of bands, or a zipped product."""

    sensor: Sensor
    """Sentinel-2 is Level-2A; Sentinel-1 is calibrated, terrain-corrected VV and VH."""
    path: str = Field(min_length=1)
    """A folder, searched to any depth, or a pattern with `{band}`, `{date}` and `*`. It may be in `s3://`."""
    date: datetime.date | None = None
    """Day of the scene, when neither its metadata nor its path gives it."""
    crs: str | None = None
    """Coordinate system, for files that state none."""
    offset: float | None = None
    """Added to Sentinel-2's stored numbers when no metadata gives it: -1000 from baseline 04.00, else 0."""
    quantification: float | None = Field(default=None, gt=0)
    """Sentinel-2's stored number for a reflectance of 1, where it is not 10000 and the files do not say so."""
    bands: list[str] | None = None
    """The bands of a stack that does not name them, in order, such as ["B04", "B08", "SCL"]."""
    mask: str | None = None
    """Name or pattern of a file in each Sentinel-2 scene's folder that is not 0 where there is cloud."""
    cloud_share: float | None = Field(default=None, ge=0, le=1)
    """Cloudy share of a Sentinel-2 scene, in place of the one from its mask or metadata."""
    unit: Literal["db", "linear", "amplitude"] | None = None
    """Unit of Sentinel-1 backscatter. When absent, the file name or the sign of the values tells it."""
    speckle_filter: bool = True
    """Apply Refined Lee to Sentinel-1. Switch it off for scenes that are already filtered."""

    @model_validator(mode="after")
    def _agree(self) -> Self:
        optical_keys = self.offset, self.quantification, self.mask, self.cloud_share
        if self.sensor == "sentinel-1" and any(key is not None for key in optical_keys):
            raise ValueError("offset, quantification, mask and cloud_share apply to sentinel-2 only")
        if self.sensor == "sentinel-2" and (self.unit or not self.speckle_filter):
            raise ValueError("unit and speckle_filter apply to sentinel-1 only")
        return self


class ExtractionSettings(Section):
    """How zonal statistics and predictors are extracted."""

    workers: int | None = Field(default=None, ge=1)
    """Threads that read rasters, check shapes, fit and predict. One per core, up to 8, when absent."""
    scheduler: str | None = None
    """Address of a Dask scheduler, such as "tcp://127.0.0.1:8786", whose workers then do the work of the threads."""
    scheduler_timeout_s: float = Field(default=60, gt=0)
    """How long to wait for the scheduler to answer, or for it to have a worker, in seconds."""
    max_cloud_share: float = Field(default=0.1, gt=0, le=1)
    """A Sentinel-2 scene can be its month's image when its cloud over the plots and areas is under this (aOCP V.3)."""
    radar_months: Literal["cloudy", "all"] = "cloudy"
    """Choose a Sentinel-1 image only in months with no clear Sentinel-2 image, or in every month."""
    skip_unchosen_scenes: bool = False
    """Saves time by extracting no statistics from scenes that are not their month's image."""
    scene_predictors: list[str] | None = None
    """The Sentinel layers that the biomass model may use, such as ["ndvi", "b11", "vh"]. All when absent."""
    site_predictors: list[str] = []
    """Layers or table columns that describe a place, such as ["rainfall"]. Each is held at its mean over the years."""
    same_months: bool = True
    """Compare a zone's years over the months that they share. When false, a season can pass for growth."""
    monthly_predictors: bool | None = None
    """Also make a predictor of each month of each Sentinel layer (aOCP V.3). When absent, only for `aocp_forest`."""
    min_valid_fraction: float = Field(default=0.5, ge=0, le=1)
    """A zone's value counts towards its predictors when at least this share of the zone has data."""
    stratum_layer: str | None = None
    """Categorical layer that gives a stratum to areas that have none."""
    snap_auxdata: str | None = None
    """Folder of SNAP's biophysical networks. With it, Sentinel-2 also gives lai, fcover, fapar and their flags."""
