"""What a layer or a predictor measures, as far as its name tells, and the values that this can take.

A name counts only if its other words leave the range alone: `rain_mm_2022` is rainfall, and `rain_anomaly` is not.
"""

import math
import re
import unicodedata
from dataclasses import dataclass

# What products write for no data. No layer means them as numbers.
FILL_CODES = (-9999, -32767, -32768, -99999, -999999, -2147483647, -2147483648)
LEAST_FILL_SIZE = 1e19  # 1e20 in climate models, 9.97e36 in NetCDF, and the end of float32


@dataclass(frozen=True)
class Quantity:
    """`stored_scale` is the factor by which products often store it. With `zero_is_fill`, exactly 0 means no data."""

    name: str
    least: float = -math.inf
    greatest: float = math.inf
    stored_scale: float = 1
    zero_is_fill: bool = False
    is_seasonal: bool = False
    is_weather: bool = False

    @property
    def is_bounded(self) -> bool:
        return math.isfinite(self.least) or math.isfinite(self.greatest)


UNKNOWN = Quantity("a measurement")
REFLECTANCE = Quantity("reflectance", 0, 1, 10_000, is_seasonal=True)
BACKSCATTER_DB = Quantity("backscatter", -70, 30, zero_is_fill=True, is_seasonal=True)

# The limits are generous, so that they hold in each of a quantity's usual units.
_QUANTITIES = {
    "ndvi|ndvire|ndre|gndvi|ndmi|ndwi|nbr": Quantity("a normalised index", -1, 1, 10_000, True, is_seasonal=True),
    "evi|savi|msavi": Quantity("a vegetation index", -2, 2, 10_000, True, is_seasonal=True),
    "b0[2-8]|b8a|b1[12]": REFLECTANCE,
    "lai": Quantity("leaf area index", 0, 20, 1000, is_seasonal=True),
    "fcover|fapar|fpar": Quantity("a share", 0, 100, is_seasonal=True),
    "vv|vh": BACKSCATTER_DB,
    "rain|rainfall|precip|precipitation|prec|prcp|ppt|chirps|lluvias?|precipitacion|precipitacao|chuvas?|pluies?"
    "|precipitations|pluviometrie|niederschlag|regen|neerslag|hujan|mvua": Quantity(
        "rainfall", 0, 30_000, is_seasonal=True, is_weather=True
    ),
    # Degrees Celsius, their tenths, Fahrenheit or kelvin.
    "temperature|temperatura|temperatur|temperatuur|temp|tmin|tmax|tmean|tavg|tmmn|tmmx|t2m|lst|suhu": Quantity(
        "temperature", -900, 900, is_seasonal=True, is_weather=True
    ),
    # Metres or feet.
    "elevation|elev|altitude|dem|dtm|dsm|srtm|elevacion|elevacao|altitud|hoogte|ketinggian": Quantity(
        "elevation", -1500, 30_000
    ),
    # Degrees or percent.
    "slope|pendiente|pente|declividade|hangneigung": Quantity("slope", 0, 10_000),
    # LiDAR leaves bare ground a little below 0.
    "canopyheight|treeheight|chm": Quantity("canopy height", -5, 130, 100),
    "treecover|canopycover": Quantity("a share", 0, 100),
}
_JOINED = re.compile(r"\b(canopy|tree) (height|cover)")
_HARMLESS = re.compile(
    r"\d+|[mpqv]\d+|\d+[msd]|s[12]|wc2|mean|median|avg|average|min|max|minimum|maximum|annual|yearly|monthly|year|month"
    r"|wet|dry|season|mm|m|c|k|deg|degc|degrees|db|pct|percent|air|curah|de|sentinel|modis|landsat|lidar|era5|copernicus"
    r"|media|moyenne|anual|annuelle|mensual|minima|maxima|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
)
_CLASSES = re.compile(
    r"\b(worldcover|world cover|land ?cover|land ?use|lulc|lccs|corine|mapbiomas|mcd12q1|ecoregions?|soil (type|class)"
    r"|uso (del? |do |da )?(suelo|solo|terra)|cobertura (del? |do |da )?(suelo|solo|terra)|occupation (du |des )?sols?"
    r"|landnutzung|landbedeckung|tutupan lahan)\b"
)
_OF_CLASSES = re.compile(r"\b(frac\w*|share|percent\w*|pct|prob\w*|dist\w*|density|count|area|quality|ndvi|s[12]\w*)\b")


def words_of(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return re.findall("[a-z0-9]+", plain)


def quantity_of(name: str) -> Quantity:
    words = _JOINED.sub(r"\1\2", " ".join(words_of(name))).split()
    meant = {_quantity_of_word(word) for word in words if not _HARMLESS.fullmatch(word)}
    if meant == {REFLECTANCE} or meant == {BACKSCATTER_DB}:  # two bands in a name are a ratio or a difference
        return meant.pop() if sum(not _HARMLESS.fullmatch(word) for word in words) == 1 else UNKNOWN
    return meant.pop() if len(meant) == 1 else UNKNOWN


def is_weather(name: str) -> bool:
    """Also of what is derived from weather, such as an anomaly."""
    return any(_quantity_of_word(word).is_weather for word in words_of(name))


def names_classes(*names: str) -> bool:
    """Whether a layer's name or file says that it holds classes, and neither says that it is derived from them."""
    text = " ".join(word for name in names for word in words_of(name))
    text = re.sub(r"\b[ns]\d+[ew]\d+\b", "", text)  # the corner of a tile
    return bool(_CLASSES.search(text)) and not _OF_CLASSES.search(text)


def _quantity_of_word(word: str) -> Quantity:
    found = (each for names, each in _QUANTITIES.items() if re.fullmatch(rf"({names})((19|20)\d\d)?", word))
    return next(found, UNKNOWN)
