"""The layers that `[[rasters]]` entries declare."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ingest.errors import InputError
from ingest.findings import Finding, found
from ingest.rasters.images.file_image import FileImage
from ingest.rasters.images.header import Opener, RasterFile
from ingest.rasters.images.image import Image
from ingest.rasters.images.mosaic import join
from ingest.rasters.images.slope import Slope
from ingest.rasters.images.vector import VECTOR_SUFFIXES, VectorFiles
from ingest.rasters.layers import patterns
from ingest.rasters.layers.layer import Layer
from ingest.rasters.layers.same_ground import TwelveMonths, are_twelve_months, require_tiles
from ingest.rasters.quantities import REFLECTANCE, UNKNOWN, Quantity, names_classes, quantity_of, words_of
from ingest.rasters.zonal.samples import Sampler
from ingest.rasters.zonal.store import Store
from ingest.rasters.zonal.tile_task import Band
from ingest.settings import SETTINGS_FILE
from ingest.settings.rasters import Kind, RasterSettings

Date = datetime.date | None
_GREATEST_STORED_NUMBER = 65_534  # bands are usually given as Sentinel stores them


def declared_layers(opener: Opener, entries: Sequence[RasterSettings]) -> tuple[list[Layer], list[Finding]]:
    layers: list[Layer] = []
    vectors: list[tuple[RasterSettings, Date, str, VectorFiles]] = []
    findings: dict[str, Finding] = {}
    for entry in entries:
        for date, matches in _files_by_date(opener, entry).items():
            paths = list(matches)
            source = opener.name(paths[0]) if len(paths) == 1 else entry.path
            if all(path.suffix.lower() in VECTOR_SUFFIXES for path in paths):
                _refuse_keys(entry, "a vector file", "dates", "band", "variable", "derive")
                stated = entry.model_copy(update={"kind": _kind(entry)})
                vectors.append((stated, date, source, VectorFiles(opener, paths, stated, _setting(entry))))
                continue
            _refuse_keys(entry, "a raster", "attribute", "layer")
            more = _raster_layers(opener, entry, date, source, paths)
            layers += [replace(layer, is_month=patterns.names_a_month(matches[paths[0]])) for layer in more]
            if more[0].is_categorical and not (entry.kind or entry.classes):
                message = f'Layer "{entry.name}" has no kind. By its name or its colour table it holds classes.'
                findings.setdefault(entry.name, found("layer_taken_for_classes", message, source_file=source))
    for entry, date, source, files in vectors:
        # One numbering for all dates of a name, so that a code means the same class in each.
        labels = sorted({label for other, _, _, more in vectors if other.name == entry.name for label in more.labels})
        classes = dict(enumerate(labels, start=1)) or entry.classes
        quantity = _quantity(entry, entry.name)
        vector = files.source({label: code for code, label in classes.items()}, quantity)
        layer = partial(Layer, vector=vector, yearly=entry.yearly, classes=classes, is_predictor=entry.predictor)
        kind = "categorical" if labels else entry.kind or "continuous"
        layers.append(layer(entry.name, date, kind, source, quantity=quantity))
    return layers, list(findings.values())


def _kind(entry: RasterSettings, file: RasterFile | None = None, store: Store | None = None) -> Kind:
    if entry.kind or entry.classes:
        return entry.kind or "categorical"
    is_measured = entry.derive or entry.scale or entry.yearly != "mean" or quantity_of(entry.name) != UNKNOWN
    if is_measured or (file and (file.header.scales[0] != 1 or (len(file.header.scales) > 1 and not file.header.days))):
        return "continuous"
    if not (file and store):
        return "categorical" if names_classes(entry.name) else "continuous"
    is_named = names_classes(entry.name) or names_classes(entry.name, Path(file.name).stem)
    return "categorical" if file.header.has_legend or (is_named and _holds_codes(file, store)) else "continuous"


def _holds_codes(file: RasterFile, store: Store) -> bool:
    """Classes are whole numbers, even where they have been exported as floats."""

    def measure() -> bytes:
        sample = Sampler().with_data(FileImage(file))
        return bytes([not (sample and np.nansum(sample[1] % 1))])

    return not file.header.dtype.startswith("float") or bool(store.remember(f"codes {file.key}", measure)[0])


def _quantity(entry: RasterSettings, name: str, file: RasterFile | None = None) -> Quantity:
    quantity = UNKNOWN if entry.kind == "categorical" else quantity_of("elevation" if entry.derive else name)
    if quantity == REFLECTANCE and not entry.scale and not (file and file.header.scales[0] != 1):
        quantity = replace(quantity, greatest=_GREATEST_STORED_NUMBER)
    if entry.valid_range:
        return replace(quantity, least=entry.valid_range[0], greatest=entry.valid_range[1], zero_is_fill=False)
    return quantity


def _setting(entry: RasterSettings) -> str:
    return f'[[rasters]] "{entry.name}"'


def _refuse_keys(entry: RasterSettings, what: str, *keys: str) -> None:
    for key in keys:
        if getattr(entry, key) is not None:
            raise InputError(f"{key} in {_setting(entry)} does not apply to {what}. Remove it.", SETTINGS_FILE)


def _files_by_date(opener: Opener, entry: RasterSettings) -> dict[Date, dict[Path, re.Match[str]]]:
    by_date: dict[Date, dict[Path, re.Match[str]]] = {}
    for path, match in patterns.find(opener.project, entry.path).items():
        by_date.setdefault(patterns.date_of(match, opener.name(path)) or entry.date, {})[path] = match
    if not by_date:
        raise InputError(
            f'{_setting(entry)} has path = "{entry.path}", and no file is there. Paths start at the project folder.',
            SETTINGS_FILE,
        )
    return by_date


def _raster_layers(opener: Opener, entry: RasterSettings, date: Date, source: str, paths: list[Path]) -> list[Layer]:
    files = [opener.raster(path, entry.crs, _setting(entry), entry.variable) for path in paths]
    # Files with the same bands are tiles of a mosaic. Files that state other dates continue a series.
    series: dict[tuple, list[RasterFile]] = {}
    for file in files:
        series.setdefault(tuple(_bands(file, entry, date)), []).append(file)
    if len({frozenset(name for _, name, _ in bands) for bands in series}) > 1:
        raise InputError(f"the files of {_setting(entry)} have different bands. Narrow its path.", SETTINGS_FILE)
    entry = entry.model_copy(update={"kind": (kind := _kind(entry, files[0], opener.store))})
    nodata = [] if entry.nodata is None else [entry.nodata]
    if kind == "categorical" and "worldcover" in words_of(f"{entry.name} {paths[0].stem}"):
        nodata.append(0)
    layers = []
    for bands, tiles in series.items():
        opened: dict[Quantity, tuple[tuple[FileImage, ...], list[Image]]] = {}
        for number, name, day in bands:
            quantity = _quantity(entry, name, tiles[0])
            if quantity not in opened:
                parts = tuple(FileImage(file, nodata, entry.scale, entry.offset, quantity) for file in tiles)
                opened[quantity] = parts, _images(opener, entry, parts)
            parts, images = opened[quantity]
            layers.append(
                Layer(
                    name,
                    day,
                    kind,
                    tiles[0].name if len(tiles) == 1 else source,
                    tuple(Band(image, number, kind == "categorical") for image in images),
                    yearly=entry.yearly,
                    classes=entry.classes,
                    is_predictor=entry.predictor,
                    files=parts,
                    quantity=quantity,
                )
            )
    return layers


def _images(opener: Opener, entry: RasterSettings, parts: Sequence[FileImage]) -> list[Image]:
    if entry.kind != "categorical" and not entry.derive and are_twelve_months(parts):
        return [TwelveMonths(parts, entry.yearly)]
    if len(parts) > 1:
        require_tiles(parts, entry.yearly, _setting(entry), opener.store)
    return [Slope(image) if entry.derive else image for image in join(parts)]


def _bands(file: RasterFile, entry: RasterSettings, date: Date) -> Iterator[tuple[int, str, Date]]:
    """The number, layer name and date of each band. Bands are dates of one layer, or else layers of their own."""
    header = file.header
    count = len(header.descriptions)
    if entry.band and entry.band > count:
        raise InputError(f"it has {count} band(s), but {_setting(entry)} has band = {entry.band}.", file.name)
    if entry.dates is not None and len(entry.dates) != count:
        raise InputError(f"it has {count} band(s), but {_setting(entry)} has {len(entry.dates)} dates.", file.name)
    numbers = [entry.band - 1] if entry.band else range(count)
    days = entry.dates or [datetime.date.fromisoformat(day) for day in header.days or ()]
    if len(numbers) == 1:
        yield numbers[0], entry.name, date or (days[numbers[0]] if days else None)
    elif days:
        if entry.date:
            raise InputError(f"it states a date for each band. Remove date from {_setting(entry)}.", file.name)
        yield from ((number, entry.name, days[number]) for number in numbers)
    else:
        suffixes = [re.sub(r"\W+", "_", text or "").strip("_").lower() for text in header.descriptions]
        is_described = all(suffixes) and len(set(suffixes)) == count
        for number in numbers:
            yield number, f"{entry.name}_{suffixes[number] if is_described else number + 1}", date
