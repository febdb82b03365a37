"""Findings about layers that would mislead a model without stopping it."""

from collections.abc import Iterator

import numpy as np

from ingest.findings import Finding
from ingest.rasters.catalogue import Catalogue
from ingest.rasters.layers.layer import Layer
from ingest.rasters.zonal.engine import Extraction
from ingest.rasters.zonal.zone_table import ZoneTable

_LONGEST_GAP_MONTHS = 4
_MOST_NEGATIVE_SHARE = 0.1


def review_layers(catalogue: Catalogue) -> Iterator[Finding]:
    """Years whose values differ because their images do, and not their land."""
    findings = {}
    for name in catalogue.names:
        years = {year: catalogue.composite(name, year).layers for year in catalogue.years(name)}
        for year, layers in years.items():
            subject = layers[0].sensor or f'layer "{name}"'
            if layers[0].is_predictor and (problem := _unevenness(layers, list(years.values()))):
                message = f"In {year}, {subject} {problem}, so that year's predictors may not compare with the others'."
                findings[subject, year] = Finding("warning", "uneven_year", message)
    yield from findings.values()
    optical = [layer for layer in catalogue.layers if layer.sensor == "sentinel-2" and layer.date]
    clear_years = {layer.date.year for layer in optical if layer.date and layer.is_chosen}
    for year in sorted({layer.date.year for layer in optical if layer.date} - clear_years):
        message = (
            f"No Sentinel-2 scene of {year} is under [extraction] max_cloud_share, so that year has no optical "
            "predictors. Add a clearer scene, or raise the limit."
        )
        yield Finding("warning", "year_without_clear_scene", message)


def review_zones(
    catalogue: Catalogue, table: ZoneTable, extraction: Extraction, min_valid_fraction: float
) -> Iterator[Finding]:
    """Zones that a layer misses on every date, and scenes whose offset looks wrong."""
    missed: dict[str, Finding] = {}
    for name in catalogue.names:
        layers = [layer for layer in catalogue.layers if layer.name == name and layer.is_chosen]
        lacks = np.full(len(table.zones), bool(layers))
        for layer in layers:
            if lacks.any():
                fractions = extraction.statistics(layer).valid_fractions
                lacks &= (fractions == 0) | (fractions < min_valid_fraction)
        if lacks.any():
            subject = layers[0].sensor or f'layer "{name}"'
            message = (
                f"{lacks.sum()} of {len(lacks)} plots and areas, such as {table.describe(int(lacks.argmax()))}, have "
                f"no date on which {subject} has data for {min_valid_fraction:.0%} of them. "
                "They get no predictor from it. Check its extent, coordinate system, nodata and cloud."
            )
            missed.setdefault(subject, Finding("warning", "zones_without_data", message, source_file=layers[0].source))
    yield from missed.values()
    for layer in catalogue.layers:
        if layer.sensor and layer.name == "b04" and layer.is_chosen:
            values = extraction.statistics(layer).values
            if np.count_nonzero(values < 0) > _MOST_NEGATIVE_SHARE * np.count_nonzero(~np.isnan(values)):
                message = (
                    f"Red reflectance is negative over many plots and areas on {layer.date}. The offset may have been "
                    "taken out of these files already; if so, set offset = 0."
                )
                yield Finding("warning", "negative_reflectance", message, source_file=layer.source)


def _unevenness(layers: tuple[Layer, ...], all_years: list[tuple[Layer, ...]]) -> str | None:
    if layers[0].is_categorical:
        return None
    if layers[0].yearly != "mean":
        is_short = len(layers) < (most := max(map(len, all_years))) and (len(layers), most) != (365, 366)
        return f"has {len(layers)} date(s) where another year has {most}" if is_short else None
    months = _months(layers)
    longest_gap = max(np.diff([*months, months[0] + 12])) - 1
    if longest_gap > _LONGEST_GAP_MONTHS and any(_months(other) != months for other in all_years):
        return f"has no image for {longest_gap} months on end, and the years' months differ"
    return None


def _months(layers: tuple[Layer, ...]) -> list[int]:
    return sorted({layer.date.month for layer in layers if layer.date})
