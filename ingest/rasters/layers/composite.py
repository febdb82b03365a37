"""Several dates of a layer as one value for each pixel. The models under `int_predictors` do so for zones."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ingest.rasters.images.selection import Selection
from ingest.rasters.layers.layer import Layer
from ingest.rasters.layers.seasons import Months, compared_year, filled_month
from ingest.rasters.zonal.tile_task import Band
from ingest.settings.rasters import Kind, Yearly

Year = tuple[Layer, ...]
# Layers are read together, to share their files, as far as their months fit in this.
_MONTHS_BYTES = 192 * 2**20


@dataclass(frozen=True)
class Composite:
    """Layers of one name within one year, in date order, or one undated layer.

    `other_years` are those that it must be comparable with. With `month` it is the predictor of that month.
    A site predictor has the layers of all years, and is the mean of `site_years`.
    """

    layers: Year
    yearly: Yearly
    other_years: tuple[Year, ...] = ()
    month: int | None = None
    site_years: tuple["Composite", ...] = ()

    @property
    def name(self) -> str:
        of_month = (layer.month_predictor for layer in self.layers if layer.date and layer.date.month == self.month)
        return next(of_month, None) or self.layers[0].name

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
    plain: dict[int, Year] = {}
    by_year: dict[tuple[Year, Yearly], list[int]] = {}
    for row, composite in enumerate(composites):
        if composite.site_years:
            years = read_composites(composite.site_years, pixels)
            with np.errstate(invalid="ignore"):
                values[row] = np.nansum(years, axis=0) / np.count_nonzero(~np.isnan(years), axis=0)
        elif _goes_by_month(composite):
            by_year.setdefault((composite.layers, composite.yearly), []).append(row)
        else:
            plain[row] = composite.layers
    for row, layer, new in _read_dates(plain, pixels):
        if layer.is_categorical or layer is plain[row][0]:
            np.copyto(values[row], new, where=~np.isnan(new))
        else:
            values[row] += new

    groups = list(by_year.values())
    most_months = max((len(_month_numbers(composites[rows[0]])) for rows in groups), default=1)
    at_once = max(_MONTHS_BYTES // (3 * most_months * values.itemsize * max(len(pixels), 1)), 1)
    for batch in (groups[start : start + at_once] for start in range(0, len(groups), at_once)):
        firsts = [composites[rows[0]] for rows in batch]
        own_years = _read_months(firsts, [first.layers for first in firsts], pixels)
        for rows, own, fullest in zip(batch, own_years, _fullest_years(firsts, own_years, pixels), strict=True):
            year = compared_year(own, fullest, composites[rows[0]].yearly)
            for row in rows:
                if month := composites[row].month:
                    values[row] = filled_month(own, fullest, month, year - fullest.year("mean"))
                else:
                    values[row] = year
    return values


def _goes_by_month(composite: Composite) -> bool:
    has_several = len(composite.layers) > 1 or bool(composite.other_years or composite.month)
    return has_several and composite.yearly != "sum" and not composite.is_categorical


def _months_of(year: Year) -> set[int]:
    return {layer.date.month for layer in year if layer.date}


def _month_numbers(composite: Composite) -> list[int]:
    return sorted(set().union(*map(_months_of, (composite.layers, *composite.other_years))))


def _read_months(composites: Sequence[Composite], years: Sequence[Year], pixels: Selection) -> list[Months]:
    """One year of each composite."""
    results = [Months(each, np.full((len(each), len(pixels)), np.nan)) for each in map(_month_numbers, composites)]
    counts = [np.zeros(result.values.shape, np.int16) for result in results]
    for index, layer, new in _read_dates(dict(enumerate(years)), pixels):
        row, yearly = results[index].numbers.index(*_months_of((layer,))), composites[index].yearly
        month = results[index].values[row]
        if yearly == "mean":
            np.add(np.nan_to_num(month), new, out=month, where=~np.isnan(new))
            counts[index][row] += ~np.isnan(new)
        else:
            (np.fmin if yearly == "min" else np.fmax)(month, new, out=month)
    for result, count in zip(results, counts, strict=True):
        np.divide(result.values, count, out=result.values, where=count > 1)
    return results


def _fullest_years(composites: Sequence[Composite], own_years: Sequence[Months], pixels: Selection) -> list[Months]:
    """For each pixel, the earliest of the years with most months. A year is read only where it may be that one."""

    def merit(month_count: np.ndarray | int, year: Year) -> np.ndarray:
        return np.asarray(month_count) * 10_000 - (year[0].date or datetime.date.min).year

    fullest = [Months(own.numbers, own.values.copy()) for own in own_years]
    merits = []
    for composite, own in zip(composites, own_years, strict=True):
        count = own.is_seen.sum(axis=0)
        is_settled = (count == 0) | (count == len(own.numbers))
        merits.append(np.where(is_settled, np.inf, merit(count, composite.layers)))
    queues = [
        sorted(each.other_years, key=lambda year: -int(merit(len(_months_of(year)), year))) for each in composites
    ]
    for turn in range(max(map(len, queues))):
        years = {index: queue[turn] for index, queue in enumerate(queues) if turn < len(queue)}
        may_win = [merits[index] < merit(len(_months_of(year)), year) for index, year in years.items()]
        if not len(places := np.flatnonzero(np.any(may_win, axis=0))):
            continue
        part = Selection(pixels.grid, pixels.window, pixels.cells[places])
        read = _read_months([composites[index] for index in years], list(years.values()), part)
        for (index, year), months in zip(years.items(), read, strict=True):
            theirs = merit(months.is_seen.sum(axis=0), year)
            wins = theirs > merits[index][places]
            fullest[index].values[:, places[wins]], merits[index][places[wins]] = months.values[:, wins], theirs[wins]
    return fullest


def _read_dates(years: Mapping[int, Year], pixels: Selection) -> Iterator[tuple[int, Layer, np.ndarray]]:
    """Every layer with its key in `years` and its values, in order of date."""
    wanted = [(layer, key) for key, year in years.items() for layer in year]
    wanted.sort(key=lambda pair: pair[0].date or datetime.date.min)
    for _, group in groupby(wanted, key=lambda pair: pair[0].date):
        layers, keys = zip(*group, strict=True)
        yield from zip(keys, layers, _read_layers(layers, pixels), strict=True)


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
