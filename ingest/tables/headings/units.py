"""Units that headers and cells may be written in."""

from dataclasses import dataclass

from ingest.tables.values.text import words


@dataclass(frozen=True)
class Unit:
    """`size` is the unit's size in the base unit of its dimension."""

    dimension: str
    size: float


_SPELLINGS = {
    "length": {
        0.001: "mm millimeters millimetres milimetros milimeter milimita",
        0.01: "cm cms centimeter centimetre centimeters centimetres centimetros sentimeter sentimita sm",
        0.1: "dm",
        1.0: "m mt mts meter metre meters metres metro metros mita",
        0.0254: "in inch inches pulg pulgadas polegadas pouces",
        0.3048: "ft feet foot pies pieds",
    },
    "area": {
        1.0: "m2 sqm squaremeters squaremetres meterpersegi mitamraba",
        100.0: "ares",
        1e4: "ha has hectare hectares hectarea hectareas hektar hektare hekta",
        1e6: "km2",
        4046.8564224: "ac acre acres ekari",
    },
    "volume": {1.0: "m3", 0.001: "dm3"},
    "mass": {0.001: "g", 1.0: "kg kgs", 1000.0: "t tonne tonnes toneladas", 0.45359237: "lb lbs"},
    "density": {1.0: "gcm3 gcc grcm3 gml tm3 mgm3 kgdm3", 0.001: "kgm3"},
    "stock": {1.0: "tha tha1 mgha mgha1 tonnesha tonha", 0.001: "kgha", 10.0: "kgm2"},
    "share": {1.0: "percent pct percentage persen asilimia", 100.0: "fraction"},
    "age": {1.0: "years year yr yrs anos ans tahun miaka", 1 / 12: "months meses mois bulan miezi"},
    "angle": {1.0: "dd deg degrees decimaldegrees decimal grados degres graus derajat nyuzi dms wgs84"},
    "basal area": {1.0: "m2ha", 0.09290304 / 0.40468564224: "ft2ac ft2acre sqftacre"},
}
_UNITS = {
    spelling: Unit(dimension, size)
    for dimension, sizes in _SPELLINGS.items()
    for size, spellings in sizes.items()
    for spelling in spellings.split()
}
_ENDINGS = ("g_cm3", "t_m3", "t_ha", "mm", "cm", "m", "m2", "m3", "ha", "g", "kg", "t", "deg", "percent", "years")
# Columns whose name does not end in their unit.
_UNSTATED = {
    "latitude": "deg",
    "longitude": "deg",
    "easting": "m",
    "northing": "m",
    "basal_area_factor": "m2/ha",
    "trees_per_ha": "",
}


def parse_unit(text: str) -> Unit | None:
    """The unit that `g/cm^3`, `(in cm)` or `t per ha` names."""
    parts = [word for word in words(text) if word not in ("per", "por", "par", "kwa")]
    if len(parts) > 1 and parts[0] in ("in", "en", "em", "dalam"):
        parts = parts[1:]
    return _UNITS.get("".join(parts))


def split_column_name(name: str) -> tuple[str, Unit | None]:
    """A declared column's quantity and unit: `dbh_cm` is dbh in centimetres."""
    if name in _UNSTATED:
        return name, parse_unit(_UNSTATED[name])
    for ending in _ENDINGS:
        if name.endswith(f"_{ending}"):
            return name.removesuffix(f"_{ending}"), parse_unit(ending)
    return name, None
