"""Settings of the project as a whole."""

import re
from typing import Literal

from pydantic import Field, field_validator

from ingest.settings.section import Section

OutputKind = Literal[
    "csv", "parquet", "star", "geopackage", "results_workbook", "findings_workbook", "species_workbook", "report", "map"
]


class ProjectSettings(Section):
    """The programme."""

    name: str = Field(min_length=1)
    """Shown in the report and the Dagster UI."""
    seed: int = Field(default=1, ge=0, lt=2**32)
    """Seeds every random draw. The same inputs and seed give the same figures."""
    synthetic: bool = False
    """Labels every output as made from synthetic data."""


class MapSettings(Section):
    """The page output/map.html. None of these changes a figure."""

    max_farms: int = Field(default=60_000, ge=1, le=250_000)
    """Up to this many areas are drawn one by one. A larger programme is summed up in cells."""
    tiles: str = "https://server.arcgisonline.com/ArcGIS/rest/services/World_Imagery/MapServer/tile/{z}/{y}/{x}"
    """The satellite background, which is loaded only when a reader ticks its box. An empty text removes the box."""
    tiles_credit: str = (
        "Tiles © Esri. Source: Esri, i-cubed, USDA, USGS, AEX, GeoEye, Getmapping, Aerogrid, IGN, IGP, UPR-EGP, "
        "and the GIS User Community"
    )
    """Shown with that background."""

    @field_validator("tiles")
    @classmethod
    def _is_tile_address(cls, address: str) -> str:
        has_places = all(f"{{{axis}}}" in address.lower() for axis in "xyz")
        if address and not (has_places and re.match(r"https?://[A-Za-z0-9.-]+(:\d+)?/", address)):
            raise ValueError("give an address such as https://example.org/{z}/{x}/{y}.png, or an empty text")
        return address


class RunSettings(Section):
    """How runs use the machine. None of these changes a figure."""

    memory_limit_mb: int = Field(default=1000, ge=256)
    """DuckDB spills to disk above this, and uses one core for each 250 MB. The rest of a run needs memory too."""
    skip_outputs: list[OutputKind] = []
    """Files not to write, such as ["csv", "geopackage"], which saves time and disk. The warehouse is always written."""
    schedule: str = "0 2 * * *"
    """Cron line, in UTC, of the schedule that can be switched on in the Dagster UI."""
