"""Settings for the geometry checks."""

from typing import Self

from pydantic import Field, field_validator, model_validator

from ingest.settings.section import Section


class GeometrySettings(Section):
    """Limits of the geometry checks (PT006 5.3.1)."""

    min_subplot_area_m2: float = Field(default=450, ge=0)
    """A smaller subplot is rejected, unless it is nested or given by radius or sides. PT006's is 625 m2."""
    max_subplot_area_m2: float = Field(default=750, gt=0)
    """A larger subplot is rejected, with the same exceptions."""
    min_corners: int = Field(default=4, ge=3)
    """Fewest corners of a plot or subplot, after poor fixes are dropped."""
    max_rectangle_ratio: float = Field(default=1.55, ge=1)
    """Protrusion: largest ratio of the smallest enclosing rectangle to the plot or subplot itself."""
    max_subplot_radius_m: float = Field(default=40, gt=0)
    """Farthest that a corner may lie from the centroid of its subplot."""
    max_overlap_fraction: float = Field(default=0.1, ge=0, le=1)
    """Largest share that two subplots of one survey may have in common, once both are shrunk by `margin_m`."""
    margin_m: float = Field(default=5, ge=0)
    """Allowance for GPS error: subplots shrink by it for the overlap check, and plots grow by it to hold them."""
    max_outside_fraction: float = Field(default=0.5, ge=0, le=1)
    """Largest share of a subplot that may lie outside the outline of its plot."""
    max_plot_radius_m: float = Field(default=1000, gt=0)
    """Farthest that a subplot or a corner may lie from the middle of its plot."""
    warn_accuracy_m: float = Field(default=5, gt=0)
    """A GPS fix with a worse accuracy gives a warning (PT006 5.2.2)."""
    max_accuracy_m: float = Field(default=10, gt=0)
    """A GPS fix with a worse accuracy is dropped."""
    same_corner_m: float = Field(default=20, ge=0)
    """Fixes without a `corner_id` are one corner when nearer than this, and than a third of the shape's width."""
    area_tolerance_fraction: float = Field(default=0.1, ge=0)
    """A stated size stands while it differs from the size of the shape by no more than this share."""
    min_farm_overlap_m2: float = Field(default=10, ge=0)
    """Two project areas that share more land than this are reported. Less is taken as a drawing sliver."""
    max_vertices: int = Field(default=1_000_000, ge=4)
    """A shape with more vertices is refused unread."""
    crs: str | None = Field(default=None, examples=["EPSG:32637"])
    """Coordinate system of eastings and northings with no `utm_zone`, and of shapes that cannot be in degrees."""
    correct_slope: bool | None = None
    """Whether sizes were taped along the ground and are to be made horizontal. When not set, slopes give a warning."""

    @field_validator("crs")
    @classmethod
    def _crs_is_known(cls, crs: str | None) -> str | None:
        if crs is not None:
            import pyproj

            try:
                pyproj.Transformer.from_crs(crs, "EPSG:4326")
            except pyproj.exceptions.ProjError:
                raise ValueError(f'"{crs}" is not a known coordinate system; write it like "EPSG:32637"') from None
        return crs

    @model_validator(mode="after")
    def _limits_are_ordered(self) -> Self:
        if self.min_subplot_area_m2 > self.max_subplot_area_m2:
            raise ValueError("min_subplot_area_m2 is above max_subplot_area_m2; set both")
        return self
