"""Findings about layers that would mislead a model without stopping it."""

import json
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from ingest.findings import Finding, found
from ingest.rasters.catalogue import Catalogue
from ingest.rasters.images.file_image import FileImage
from ingest.rasters.layers.layer import Layer
from ingest.rasters.sentinel.biophysical import FLAG_LAYERS, INPUT_OUT_OF_RANGE, TOO_HIGH, TOO_LOW
from ingest.rasters.zonal.engine import Extraction
from ingest.rasters.zonal.samples import Sampler
from ingest.rasters.zonal.store import Store, with_store
from ingest.rasters.zonal.zone_table import ZoneTable

_LONGEST_GAP_MONTHS = 4
_MOST_FLAGGED_SHARE = 0.1
_DATES_SAMPLED = _TILES_SAMPLED = 3


def review_layers(catalogue: Catalogue) -> Iterator[Finding]:
    """Years whose values differ because their images do, and not their land."""
    findings = {}
    for name in catalogue.names:
        years = {year: catalogue.composite(name, year).layers for year in catalogue.years(name)}
        for year, layers in years.items():
            subject = layers[0].sensor or f'layer "{name}"'
            if layers[0].is_predictor and (problem := _unevenness(layers, list(years.values()))):
                message = f"In {year}, {subject} {problem}, so its predictors rest on part of the year."
                findings[subject, year] = found("uneven_year", message)
    yield from findings.values()
    optical = [layer for layer in catalogue.layers if layer.sensor == "sentinel-2" and layer.date]
    clear_years = {layer.date.year for layer in optical if layer.date and layer.is_chosen}
    for year in sorted({layer.date.year for layer in optical if layer.date} - clear_years):
        message = (
            f"No Sentinel-2 scene of {year} is usable and under [extraction] max_cloud_share, so that year has no "
            "optical predictors."
        )
        yield found("year_without_clear_scene", message)


def review_zones(
    catalogue: Catalogue, table: ZoneTable, extraction: Extraction, min_valid_fraction: float
) -> Iterator[Finding]:
    """Zones that a layer misses on every date, and zones that SNAP's quality indicator flags."""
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
                "They get no predictor from it."
            )
            missed.setdefault(subject, found("zones_without_data", message, source_file=layers[0].source))
    yield from missed.values()
    for name in filter(FLAG_LAYERS.__contains__, catalogue.names):
        seen = outside = extreme = 0
        for layer in (layer for layer in catalogue.layers if layer.name == name and layer.sensor and layer.is_chosen):
            values = extraction.statistics(layer).values
            flags = values[~np.isnan(values)].astype(int)
            seen += len(flags)
            outside += int(np.count_nonzero(flags & INPUT_OUT_OF_RANGE))
            extreme += int(np.count_nonzero(flags & (TOO_LOW | TOO_HIGH)))
        if max(outside, extreme) > _MOST_FLAGGED_SHARE * seen:
            message = (
                f"Of {seen} values of {FLAG_LAYERS[name]}, one for each zone and month, {outside} come mostly from "
                f"reflectances that SNAP's network was not trained on, and {extreme} are mostly too low or too high."
            )
            yield found("biophysical_flagged", message)


def review_pixels(catalogue: Catalogue, table: ZoneTable, extraction: Extraction, cache_dir: Path) -> list[Finding]:
    """Declared rasters with pixels that cannot be true. Only zones that lack some data are searched for them."""

    def search(store: Store) -> list[Finding]:
        findings: list[Finding] = []
        with closing(store):
            for name in catalogue.names:
                layers = [layer for layer in catalogue.layers if layer.name == name and _may_be_screened(layer)]
                findings += islice(_impossible_pixels(layers, table, extraction, store), 1)
            store.forget_unused()
        return findings

    return with_store(cache_dir / "raster_samples.sqlite", search)


def _may_be_screened(layer: Layer) -> bool:
    """The gaps of a layer without limits are put down to its nodata tag, if it has one."""
    headers = (image.file.header for image in layer.files)
    return any(layer.quantity.is_bounded or (each.nodata[0] is None and each.dtype[0] != "u") for each in headers)


def _impossible_pixels(
    layers: list[Layer], table: ZoneTable, extraction: Extraction, store: Store
) -> Iterator[Finding]:
    def gaps(layer: Layer) -> np.ndarray:
        return np.flatnonzero(extraction.statistics(layer).valid_fractions < 1)

    for layer in sorted(layers, key=lambda layer: -len(gaps(layer)))[:_DATES_SAMPLED]:
        sampler, band = Sampler(table.zones.take(gaps(layer))), layer.bands[0].number
        for image in filter(sampler.has_zones, layer.files):
            measure = partial(_screened_values, image, band, sampler)
            if ends := json.loads(store.remember(f"screened {sampler.key(image)} {band}", measure)):
                quantity, span = layer.quantity, " to ".join(dict.fromkeys(f"{value:.6g}" for value in ends))
                limits = f", which lies from {quantity.least:g} to {quantity.greatest:g}" if quantity.is_bounded else ""
                message = (
                    f'Layer "{layer.name}" has pixels of {span} under the plots and areas. They are a code for no '
                    f"data, or cannot be {quantity.name}{limits}, so they are left out."
                )
                yield found("impossible_pixels", message, source_file=image.file.name)


def _screened_values(image: FileImage, band: int, sampler: Sampler) -> bytes:
    """The least and greatest of those in the first sample that has any."""
    for pixels in islice(sampler.under_zones(image), _TILES_SAMPLED):
        [kept], [stored] = image.sample(pixels, [band]), image.unscreened().sample(pixels, [band])
        if len(screened := stored[np.isnan(kept) & ~np.isnan(stored)]):
            return json.dumps([float(screened.min()), float(screened.max())]).encode()
    return b"[]"


def _unevenness(layers: tuple[Layer, ...], all_years: list[tuple[Layer, ...]]) -> str | None:
    if layers[0].is_categorical or layers[0].yearly == "sum":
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
