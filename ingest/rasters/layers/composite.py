"""Several dates of a layer as one value for each pixel. `int_predictors` applies the same rule to zones."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ingest.rasters.images.selection import Selection
from ingest.rasters.layers.layer import Layer
from ingest.rasters.zonal.tile_task import Band
from ingest.settings.rasters import Kind, Yearly


@dataclass(frozen=True)
class Composite:
    """Layers of one name within one year, in date order, or one undated layer."""

    layers: tuple[Layer, ...]
    yearly: Yearly

    @property
    def name(self) -> str:
        return self.layers[0].name

    @property
    def date(self) -> datetime.date | None:
        return self.layers[0].date

    @property
    def kind(self) -> Kind:
        return self.layers[0].kind

    @property
    def is_categorical(self) -> bool:
        return self.layers[0].is_categorical

    @property
    def classes(self) -> Mapping[int, str]:
        return {code: label for layer in self.layers for code, label in layer.classes.items()}

    @property
    def resolution_m(self) -> float | None:
        return max(filter(None, (layer.resolution_m for layer in self.layers)), default=None)


def read_composites(composites: Sequence[Composite], pixels: Selection) -> np.ndarray:
    """One row for each composite. Dates are read in turn, so memory does not grow with their number."""
    values = np.full((len(composites), len(pixels)), np.nan)
    means = {
        row: _YearMean(len(pixels))
        for row, composite in enumerate(composites)
        if composite.yearly == "mean" and not composite.is_categorical and len(composite.layers) > 1
    }
    wanted = [(layer, row) for row, composite in enumerate(composites) for layer in composite.layers]
    wanted.sort(key=lambda pair: pair[0].date or datetime.date.min)
    for date, group in groupby(wanted, key=lambda pair: pair[0].date):
        layers, rows = zip(*group, strict=True)
        for layer, row, new in zip(layers, rows, _read_layers(layers, pixels), strict=True):
            composite = composites[row]
            if date and row in means:
                means[row].add(date.month, new)
            elif composite.is_categorical or layer is composite.layers[0]:
                np.copyto(values[row], new, where=~np.isnan(new))
            else:
                {"sum": np.add, "min": np.fmin, "max": np.fmax}[composite.yearly](values[row], new, out=values[row])
    for row, mean in means.items():
        values[row] = mean.result()
    return values


def _read_layers(layers: Sequence[Layer], pixels: Selection) -> Iterator[np.ndarray]:
    """Opens each image once for all its bands. A pixel comes from a layer's first grid that has data there."""
    by_image: dict[str, list[Band]] = {}
    for band in (band for layer in layers for band in layer.bands):
        by_image.setdefault(band.image.key, []).append(band)
    streams = {key: bands[0].image.sample(pixels, [band.number for band in bands]) for key, bands in by_image.items()}
    for layer in layers:
        if layer.vector:
            yield layer.vector.sample(pixels)
            continue
        values, *others = (next(streams[band.image.key]) for band in layer.bands)
        for other in others:
            np.copyto(values, other, where=np.isnan(values))
        yield values


class _YearMean:
    """The mean of twelve monthly values, with gaps bridged by straight lines that run on from December to January."""

    def __init__(self, count: int) -> None:
        self._month = 0
        self._month_total, self._month_count = np.zeros(count), np.zeros(count, np.int16)
        self._first, self._first_month = np.full(count, np.nan), np.zeros(count, np.int8)
        self._last, self._last_month = np.zeros(count), np.zeros(count, np.int8)
        self._area = np.zeros(count)

    def add(self, month: int, values: np.ndarray) -> None:
        if month != self._month:
            self._close_month()
            self._month = month
        has_data = ~np.isnan(values)
        np.add(self._month_total, values, out=self._month_total, where=has_data)
        self._month_count += has_data

    def result(self) -> np.ndarray:
        self._close_month()
        return (self._area + (self._last + self._first) / 2 * (self._first_month + 12 - self._last_month)) / 12

    def _close_month(self) -> None:
        has_data = self._month_count > 0
        mean = self._month_total / np.maximum(self._month_count, 1)
        is_first = has_data & (self._first_month == 0)
        trapezium = (self._last + mean) / 2 * (self._month - self._last_month)
        np.add(self._area, trapezium, out=self._area, where=has_data & ~is_first)
        np.copyto(self._first, mean, where=is_first)
        np.copyto(self._last, mean, where=has_data)
        self._first_month[is_first] = self._last_month[has_data] = self._month
        self._month_total[:] = self._month_count[:] = 0
