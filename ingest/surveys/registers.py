"""Farm registers: a registration form, or a list whose ids are those of farmers or parcels."""

from pathlib import Path, PurePosixPath

from ingest.schema import TABLES
from ingest.tables.headings.recognise import named_by
from ingest.tables.values.text import words

_FARM_WORDS = frozenset(
    (
        *("farm", "farms", "farmer", "farmers", "parcels", "finca", "fincas", "productores", "fermes"),
        *("exploitations", "producteurs", "fazendas", "propriedades", "produtores", "shamba", "mashamba", "wakulima"),
        *("kebun", "lahan", "petani"),
    )
)


def speaks_of_farms(name: str) -> bool:
    return bool(_FARM_WORDS.intersection(word.rstrip("0123456789") for word in words(name)))


def stands_for_areas(path: Path) -> bool:
    """Whether a file beside the settings is named for farms, in a project that has nothing named `areas`."""
    return speaks_of_farms(path.stem) and not any(
        named_by(PurePosixPath(other.name).stem, [TABLES["areas"]]) for other in path.parent.iterdir()
    )
