"""Styles that QGIS finds in the GeoPackage, and applies when a layer is opened."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from dagster_project.outputs.marts import Marts

# Blues and greens that darken with the value, and an orange that the colour-blind can tell from both.
_BLUES = ("#deebf7", "#9ecae1", "#4292c6", "#2171b5", "#08519c", "#08306b")
_GREENS = ("#e5f5e0", "#a1d99b", "#41ab5d", "#238b45", "#006d2c", "#00441b")
_ORANGE, _GREY, _CLEAR = "#e69f00", "#bbbbbb", "0,0,0,0"
_SAMPLE_ROWS = 100_000


class _Rule(NamedTuple):
    label: str
    condition: str
    colour: str


def layer_styles(marts: Marts, mart: str, layer: str, kind: str) -> list[dict[str, Any]]:
    """The layer's rows of the table `layer_styles`. The first is its default."""
    return [
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": layer,
            "f_geometry_column": "geometry",
            "styleName": name,
            "styleQML": _qml(rules, "marker" if kind == "MultiPoint" else "fill"),
            "styleSLD": "",
            "useAsDefault": number == 0,
            "description": name,
            "update_time": "2000-01-01T00:00:00Z",  # QGIS sorts by it, and finds no style without it
        }
        for number, (name, rules) in enumerate(_styles(marts, mart))
    ]


def _styles(marts: Marts, mart: str) -> Iterator[tuple[str, list[_Rule]]]:
    if mart == "areas" and marts.count("area_claims"):
        per_ha = "claimable_tco2e / area_ha"
        earning = _classes(marts, "area_claims", per_ha, "tCO2e/ha", _BLUES, "claimable_tco2e > 0")
        nothing = _Rule("Nothing claimable", "claimable_tco2e = 0", _ORANGE)
        yield "Claimable carbon", [*earning, nothing, _Rule("Control area", "ELSE", _GREY)]
    if mart == "areas" and marts.count("area_predictions"):
        stocks = _classes(marts, "area_predictions", "agb_t_ha", "t/ha", _GREENS)
        yield "Predicted biomass", [*stocks, _Rule("No prediction", "ELSE", _GREY)]
    if mart in ("plots", "subplots"):
        stocks = _classes(marts, mart, "agb_t_ha", "t/ha", _GREENS, "is_accepted")
        yield "Measured biomass", [*stocks, _Rule("Rejected", "ELSE", _ORANGE)]
    if mart == "sample_candidates":
        yield "Selected plots", [_Rule("Selected", "is_selected", _BLUES[3]), _Rule("Not selected", "ELSE", _CLEAR)]
    if mart in ("areas", "strata"):
        yield "Outline", [_Rule("Boundary", "ELSE", _CLEAR)]


def _classes(
    marts: Marts, mart: str, value: str, unit: str, colours: tuple[str, ...], where: str = "true"
) -> list[_Rule]:
    """Round steps up to nearly the highest value, so that one outlier does not put all the rest in one class."""
    values = f"select {value} as value from {mart} where {where} and value > 0 limit {_SAMPLE_ROWS}"
    top = marts.value(f"select cast(quantile_disc(value, 0.95) as double) from ({values})") or 1
    edges = marts.value("select equi_width_bins(0::double, ?::double, 4, true)", top)[:-1][: len(colours) - 1] or [top]
    steps = [(f"under {edges[0]:g}", f"{value} < {edges[0]:g}")]
    steps += [(f"{low:g} to {high:g}", f"{value} >= {low:g} and {value} < {high:g}") for low, high in pairwise(edges)]
    steps += [(f"{edges[-1]:g} or more", f"{value} >= {edges[-1]:g}")]
    return [
        _Rule(f"{label} {unit}", f"{where} and {condition}", colour)
        for (label, condition), colour in zip(steps, colours, strict=False)
    ]


def _qml(rules: list[_Rule], symbol_type: str) -> str:
    root = Element("qgis", version="3.22", styleCategories="Symbology")
    renderer = SubElement(root, "renderer-v2", type="RuleRenderer")
    listed, symbols = SubElement(renderer, "rules", key="rules"), SubElement(renderer, "symbols")
    for number, rule in enumerate(rules):
        SubElement(listed, "rule", key=f"rule{number}", symbol=str(number), label=rule.label, filter=rule.condition)
        symbol = SubElement(symbols, "symbol", name=str(number), type=symbol_type)
        drawn = SubElement(symbol, "layer", {"class": f"Simple{symbol_type.title()}"})
        options = SubElement(drawn, "Option", type="Map")
        for name, value in {"color": rule.colour, "outline_color": "#333333", "outline_width": "0.1"}.items():
            SubElement(options, "Option", type="QString", name=name, value=value)
    return tostring(root, encoding="unicode")
