"""Files that `*` matched and that lie on one another, so that they are no tiles of a mosaic."""

import json
import re
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from ingest.errors import InputError
from ingest.rasters.images.file_image import FileImage
from ingest.rasters.images.image import Image, content_key
from ingest.rasters.images.selection import Selection
from ingest.rasters.zonal.samples import Sampler
from ingest.rasters.zonal.store import Store
from ingest.settings.rasters import Yearly

_LEAST_SHARED_GROUND = 0.9
_MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


class TwelveMonths(Image):
    """A year of monthly files on one grid, as one value. A pixel that lacks a month has none."""

    def __init__(self, months: Sequence[Image], yearly: Yearly) -> None:
        self._months, self._yearly = months, yearly
        self.grid, self.tile_shape, self.block_shape = months[0].grid, months[0].tile_shape, months[0].block_shape
        self.key = content_key("twelve months", yearly, [month.key for month in months])

    def read(self, pixels: Selection, bands: Sequence[int]) -> Iterator[np.ndarray]:
        combine = {"min": np.minimum, "max": np.maximum}.get(self._yearly, np.add)
        for band in bands:
            [values] = self._months[0].read(pixels, [band])
            for month in self._months[1:]:
                combine(values, next(month.read(pixels, [band])), out=values)
            yield values / 12 if self._yearly == "mean" else values


def are_twelve_months(images: Sequence[FileImage]) -> bool:
    """Whether they share a grid, and their names differ only in the number or name of a month."""
    if len(images) != 12 or len({image.grid for image in images}) > 1:
        return False
    parts = _differing_parts([image.file.name for image in images])
    if all(part.isdecimal() for part in parts):
        return sorted(map(int, parts)) == list(range(1, 13))
    return {part[:3].lower() for part in parts} == set(_MONTH_NAMES)


def require_tiles(images: Sequence[FileImage], yearly: Yearly, setting: str, store: Store) -> None:
    """Files may lie on one another where they agree, or where each has data for another part."""
    ground = np.array([image.grid.footprint for image in images])
    first, second = shapely.STRtree(ground).query(ground)
    first, second = first[first < second], second[first < second]
    shared = shapely.area(shapely.intersection(ground[first], ground[second]))
    is_same = shared > _LEAST_SHARED_GROUND * np.maximum(shapely.area(ground[first]), shapely.area(ground[second]))
    for one, other in zip(first[is_same], second[is_same], strict=True):
        overlaps, agrees = _compare(images[one], images[other], store)
        # Equal values are no excuse for a sum, which would be that of one file.
        if overlaps and (not agrees or (yearly == "sum" and len({image.grid for image in images}) == 1)):
            raise InputError(
                f"it covers the same ground as {images[other].file.name}, so the files of {setting} are no mosaic. "
                "If they are dates, put {date} in place of * in its path; months with no year must be all twelve. "
                "Otherwise narrow the path.",
                images[one].file.name,
            )


def _compare(one: Image, other: Image, store: Store) -> tuple[bool, bool]:
    """Whether `other` has data under most of a sample of `one`, and whether they are equal there."""

    def measure() -> bytes:
        if not (sample := Sampler().with_data(one)):
            return b"[false, true]"
        pixels, own = sample
        [others] = other.sample(pixels, [0])
        both = ~np.isnan(own) & ~np.isnan(others)
        overlaps = both.sum() > np.count_nonzero(~np.isnan(own)) / 2
        return json.dumps([bool(overlaps), bool(np.array_equal(own[both], others[both]))]).encode()

    overlaps, agrees = json.loads(store.remember(f"same ground {one.key} {other.key}", measure))
    return overlaps, agrees


def _same_at_first(lists: Sequence[Sequence[str]]) -> int:
    return next((place for place, items in enumerate(zip(*lists, strict=False)) if len(set(items)) > 1), 0)


def _differing_parts(names: Sequence[str]) -> list[str]:
    """What is left of each name without the words and numbers that all begin and end with."""
    words = [re.findall(r"\d+|[^\W\d_]+", name) for name in names]
    start, end = _same_at_first(words), _same_at_first([each[::-1] for each in words])
    return ["".join(each[start : len(each) - end]) for each in words]
