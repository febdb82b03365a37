"""Settings of `treeledger fetch`."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ingest.settings.forms import Forms
from ingest.settings.section import Section

Layer = Literal[
    "sentinel-2",
    "sentinel-1",
    "elevation",
    "land_cover",
    "rainfall",
    "temperature",
    "soil",
    "stress_e",
    "names",
    "wood_density",
]
CatalogueLayer = Literal["sentinel-2", "sentinel-1", "elevation", "land_cover"]
PLANETARY_COMPUTER = "https://planetarycomputer.microsoft.com/api/stac/v1"
_DATED = ("sentinel-2", "sentinel-1", "rainfall", "temperature")


def _web_address(address: str) -> str:
    if not re.match(r"https?://[^/@\s]+(/|$)", address):
        raise ValueError("give an address that starts with https:// or http://, and holds no user or password")
    return address


Address = Annotated[str, AfterValidator(_web_address)]


class AddressSettings(Section):
    """Where each source is. Change one to use a mirror, or to follow a source that has moved."""

    chirps: Address = (
        "https://data.chc.ucsb.edu/products/CHIRPS/v3.0/monthly/global/cogs/chirps-v3.0.{year}.{month}.cog"
    )
    """CHIRPS: a GeoTIFF for each month, in mm."""
    terraclimate: Address = "https://climate.northwestknowledge.net/TERRACLIMATE-DATA/TerraClimate_{variable}_{year}.nc"
    """TerraClimate: a NetCDF file of twelve months for each year and for the variables tmin and tmax."""
    soilgrids: Address = "https://files.isric.org/soilgrids/latest/data/wrb/MostProbable.vrt"
    """SoilGrids' most probable soil group: a GeoTIFF, or a VRT that lists GeoTIFFs."""
    chave_e: Address = "https://github.com/umr-amap/BIOMASS/raw/master/data-raw/climate_variable/E.zip"
    """Chave's E: a zip that holds a .bil file and its .hdr."""
    gwdd: Address = "https://zenodo.org/records/18262736/files/gwddagg_v2.2_species.csv"
    """The Global Wood Density Database's table of species."""
    wfo: Address = "https://zenodo.org/records/20782718/files/_DwC_backbone_R.zip"
    """World Flora Online's backbone: classification.csv, or a zip that holds it."""
    tokens: Address = "https://planetarycomputer.microsoft.com/api/sas/v1/token/{account}/{container}"
    """Planetary Computer's tokens for its files."""
    azure: Address = "https://{account}.blob.core.windows.net/{path}"
    """Files that a catalogue places in Azure's storage."""
    s3: Address = "https://{bucket}.s3.amazonaws.com/{path}"
    """Files that a catalogue gives an s3:// address."""

    @model_validator(mode="after")
    def _places_are_kept(self) -> Self:
        for name, field in type(self).model_fields.items():
            usual, given = (set(re.findall(r"\{[^}]*\}?|\}", text)) for text in (field.default, getattr(self, name)))
            if given - usual or usual - given - {"{account}", "{container}", "{bucket}"}:
                raise ValueError(f"{name} takes {' and '.join(sorted(usual)) or 'nothing'} in braces")
        return self


class FetchSettings(Section):
    """What `treeledger fetch` downloads."""

    years: list[Annotated[int, Field(ge=1981, le=2200)]] = Field(default_factory=list)
    """Each year to fetch imagery and climate for."""
    layers: list[Layer] | None = None
    """When absent: sentinel-2, elevation and land_cover, and unless `catalog` is changed, rainfall, temperature and
    soil."""
    catalog: Address = PLANETARY_COMPUTER
    """The STAC API that has the imagery, elevation and land cover."""
    collections: dict[CatalogueLayer, str] = Field(default_factory=dict)
    """A layer's collection, where the catalogue names it otherwise than Planetary Computer and Earth Search do."""
    margin_m: float = Field(default=100, ge=0, le=10_000)
    """Ground to keep around each farm and plot."""
    connections: int = Field(default=6, ge=1, le=16)
    """Requests under way at one time."""
    retries: int = Field(default=4, ge=0, le=10)
    """Further tries after a cut connection or a busy server. The wait starts at half a second, and doubles."""
    timeout_s: float = Field(default=60, gt=0, le=3600)
    """How long a server may be silent, in seconds."""
    max_download_gb: float = Field(default=50, gt=0)
    """The most that one fetch may download."""
    schedule: str = "0 0 * * 0"
    """Cron line, in UTC, of the fetch schedule that can be switched on in the Dagster UI."""
    addresses: AddressSettings = Field(default_factory=AddressSettings)
    forms: Forms = Field(default_factory=list)

    @model_validator(mode="after")
    def _has_years(self) -> Self:
        if not self.years and (dated := [layer for layer in self.layers or () if layer in _DATED]):
            raise ValueError(f"{dated[0]} needs years, such as years = [2023, 2024]")
        return self

    @property
    def wanted(self) -> list[Layer]:
        """A project that names its own catalogue contacts no other source unless it asks to."""
        if self.layers is not None or not self.years:
            return self.layers or []
        imagery: list[Layer] = ["sentinel-2", "elevation", "land_cover"]
        is_usual = self.catalog.rstrip("/") == PLANETARY_COMPUTER
        return [*imagery, "rainfall", "temperature", "soil"] if is_usual else imagery
