"""The layers that `[[rasters]]` entries declare."""

import datetime
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from ingest.errors import InputError
from ingest.rasters.images.file_image import FileImage
from ingest.rasters.images.header import Opener, RasterFile
from ingest.rasters.images.mosaic import join
from ingest.rasters.images.slope import Slope
from ingest.rasters.images.vector import VECTOR_SUFFIXES, VectorFiles
from ingest.rasters.layers import patterns
from ingest.rasters.layers.layer import Layer
from ingest.rasters.zonal.tile_task import Band
from ingest.settings import SETTINGS_FILE
from ingest.settings.rasters import RasterSettings

Date = datetime.date | None


def declared_layers(opener: Opener, entries: Sequence[RasterSettings]) -> list[Layer]:
    layers: list[Layer] = []
    vectors: list[tuple[RasterSettings, Date, str, VectorFiles]] = []
    for entry in entries:
        for date, paths in _files_by_date(opener, entry).items():
            source = opener.name(paths[0]) if len(paths) == 1 else entry.path
            if all(path.suffix.lower() in VECTOR_SUFFIXES for path in paths):
                _refuse_keys(entry, "a vector file", "dates", "band", "variable", "derive")
                vectors.append((entry, date, source, VectorFiles(opener, paths, entry, _setting(entry))))
            else:
                _refuse_keys(entry, "a raster", "attribute", "layer")
                layers += _raster_layers(opener, entry, date, source, paths)
    for entry, date, source, files in vectors:
        # One numbering for all dates of a name, so that a code means the same class in each.
        labels = sorted({label for other, _, _, more in vectors if other.name == entry.name for label in more.labels})
        classes = dict(enumerate(labels, start=1)) or entry.classes
        vector = files.source({label: code for code, label in classes.items()})
        layer = partial(Layer, vector=vector, yearly=entry.yearly, classes=classes, is_predictor=entry.predictor)
        layers.append(layer(entry.name, date, "categorical" if labels else entry.kind, source))
    return layers


def _setting(entry: RasterSettings) -> str:
    return f'[[rasters]] "{entry.name}"'


def _refuse_keys(entry: RasterSettings, what: str, *keys: str) -> None:
    for key in keys:
        if getattr(entry, key) is not None:
            raise InputError(f"{key} in {_setting(entry)} does not apply to {what}. Remove it.", SETTINGS_FILE)


def _files_by_date(opener: Opener, entry: RasterSettings) -> dict[Date, list[Path]]:
    by_date: dict[Date, list[Path]] = {}
    for path, match in patterns.find(opener.project, entry.path).items():
        by_date.setdefault(patterns.date_of(match, opener.name(path)) or entry.date, []).append(path)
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
    layers = []
    for bands, tiles in series.items():
        nodata = [] if entry.nodata is None else [entry.nodata]
        images = join([FileImage(file, nodata, entry.scale, entry.offset) for file in tiles])
        images = [Slope(image) for image in images] if entry.derive else images
        layers += [
            Layer(
                name,
                day,
                entry.kind,
                tiles[0].name if len(tiles) == 1 else source,
                tuple(Band(image, number, entry.kind == "categorical") for image in images),
                yearly=entry.yearly,
                classes=entry.classes,
                is_predictor=entry.predictor,
            )
            for number, name, day in bands
        ]
    return layers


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
