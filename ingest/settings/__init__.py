"""treeledger.toml as typed settings."""

from pydantic import Field

from ingest.settings.census import AocpSettings, CensusSettings
from ingest.settings.claims import ClaimSettings
from ingest.settings.fetch import FetchSettings
from ingest.settings.field import FieldSettings, WoodDensitySettings
from ingest.settings.geometry import GeometrySettings
from ingest.settings.models import CarbonSettings, ModelSettings, MonteCarloSettings, Vt0005Settings
from ingest.settings.payments import PaymentSettings
from ingest.settings.project import MapSettings, ProjectSettings, RunSettings
from ingest.settings.rasters import ExtractionSettings, RasterSettings, SceneSettings
from ingest.settings.reading import ReadingSettings
from ingest.settings.sampling import SamplingSettings
from ingest.settings.section import Section

SETTINGS_FILE = "treeledger.toml"


class Settings(Section):
    """Every section. Those that default to None switch their stage on by being present."""

    project: ProjectSettings
    reading: ReadingSettings = Field(default_factory=ReadingSettings)
    geometry: GeometrySettings = Field(default_factory=GeometrySettings)
    field: FieldSettings = Field(default_factory=FieldSettings)
    wood_density: WoodDensitySettings = Field(default_factory=WoodDensitySettings)
    rasters: list[RasterSettings] = Field(default_factory=list)
    scenes: list[SceneSettings] = Field(default_factory=list)
    extraction: ExtractionSettings = Field(default_factory=ExtractionSettings)
    sampling: SamplingSettings = Field(default_factory=SamplingSettings)
    model: ModelSettings = Field(default_factory=ModelSettings)
    carbon: CarbonSettings = Field(default_factory=CarbonSettings)
    claims: ClaimSettings = Field(default_factory=ClaimSettings)
    payments: PaymentSettings | None = None
    monte_carlo: MonteCarloSettings = Field(default_factory=MonteCarloSettings)
    vt0005: Vt0005Settings | None = None
    census: CensusSettings | None = None
    aocp: AocpSettings = Field(default_factory=AocpSettings)
    fetch: FetchSettings | None = None
    map: MapSettings = Field(default_factory=MapSettings)
    run: RunSettings = Field(default_factory=RunSettings)
