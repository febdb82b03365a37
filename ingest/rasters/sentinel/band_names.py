"""The bands of Sentinel scenes, by the names that ESA, the catalogues and Earth Engine give them."""

import re

from ingest.settings.rasters import Sensor

CODES = {"sentinel-2": "B0?8A|B0?[2-8]|B1[12]|SCL", "sentinel-1": "VV|VH"}
# The longer of two names that begin alike comes first.
_COMMON_NAMES = {
    "b05": "red[-_ ]?edge[-_ ]?1|re1",
    "b06": "red[-_ ]?edge[-_ ]?2|re2",
    "b07": "red[-_ ]?edge[-_ ]?3|re3",
    "b8a": "nir[-_ ]?(?:08|narrow)|narrow[-_ ]?nir|red[-_ ]?edge[-_ ]?4",
    "b02": "blue",
    "b03": "green",
    "b04": "red(?![-_ ]?edge)",
    "b08": r"nir(?![-_ ]?09(?!\d))",
    "b11": "swir[-_ ]?16?",
    "b12": "swir[-_ ]?22?",
}
COMMON_NAMES = {"sentinel-2": "|".join(_COMMON_NAMES.values()), "sentinel-1": "(?!)"}
# What else a product holds.
OTHER_FILES = (
    "B0?[19]|B10|AOT|WVP|TCI|PVI|coastal|cirrus|nir09|visual|preview|thumbnail|cloud|snow|true[-_ ]color"
    "|HH|HV|dem|rgb|area|(?:ls|inc)_map"
)


def last_word(names: str, text: str, start: int = 0) -> tuple[int, int] | None:
    """Where one of `names` last stands as a word of its own."""
    word = re.compile(f"(?<![A-Za-z0-9])(?:{names})(?![A-Za-z0-9])", re.IGNORECASE)
    return max((found.span() for found in word.finditer(text, start)), default=None)


def band_name(word: str) -> str:
    """Our name for a code or a common name."""
    common = (band for band, names in _COMMON_NAMES.items() if re.fullmatch(names, word, re.IGNORECASE))
    return next(common, None) or re.sub(r"^b(\d)$", r"b0\1", word.lower()).replace("b08a", "b8a")


def described_band(description: str | None, sensor: Sensor) -> str | None:
    """The band that the description of a band of a stack names, as in `B4, central wavelength 665 nm`."""
    text = description or ""
    span = last_word(CODES[sensor], text) or last_word(COMMON_NAMES[sensor], text)
    return band_name(text[slice(*span)]) if span else None
