"""What a scene shows of each plot and area, and how much of that is cloud."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ingest.rasters.images.image import Image, content_key
from ingest.rasters.images.selection import Selection
from ingest.rasters.layers.layer import Layer
from ingest.rasters.sentinel.sentinel2 import SCL_CLOUD, SCL_UNUSABLE
from ingest.rasters.zonal.engine import extract
from ingest.rasters.zonal.tile_task import Band
from ingest.rasters.zonal.zones import Zones
from ingest.settings.rasters import ExtractionSettings


class Sky(Image):
    """Band 0 is 1 under cloud, and band 1 is 1 on clear ground. Both have no data where the scene has none."""

    def __init__(self, band: Image, classification: Image | None = None, mask: Image | None = None) -> None:
        self._source, self._is_classified, self._mask = classification or band, bool(classification), mask
        self.grid, self.tile_shape = self._source.grid, self._source.tile_shape
        self.key = content_key("sky", self._source.key, self._is_classified, mask and mask.key)

    @property
    def shows_cloud(self) -> bool:
        return self._is_classified or bool(self._mask)

    def read(self, pixels: Selection, bands: Sequence[int]) -> Iterator[np.ndarray]:
        [values] = self._source.sample(pixels, [0])
        is_outside, is_cloud, is_hidden = np.isnan(values), np.zeros(len(pixels), bool), np.zeros(len(pixels), bool)
        if self._is_classified:
            is_outside |= values == 0
            is_cloud, is_hidden = np.isin(values, SCL_CLOUD), np.isin(values, SCL_UNUSABLE)
        if self._mask:
            is_cloud |= next(self._mask.sample(pixels, [0])) != 0
        return (np.where(is_outside, np.nan, ~(is_cloud | is_hidden) if band else is_cloud) for band in bands)


@dataclass(frozen=True)
class View:
    """The zones that a scene reaches, and the share of each that it shows, that is cloud and that is clear ground."""

    zones: np.ndarray
    shown: np.ndarray
    cloud: np.ndarray
    clear: np.ndarray

    def cloud_share(self, among: np.ndarray | slice = slice(None)) -> float:
        """Every zone counts alike, whatever its size."""
        return round(float(self.cloud[among].sum() / self.shown[among].sum()), 6)


def views_of(skies: Sequence[Sky], zones: Zones, cache_dir: Path, settings: ExtractionSettings) -> list[View | None]:
    """None for a scene that shows no zone."""
    pairs = [[Layer("sky", None, "continuous", "", (Band(sky, band, False),)) for band in (0, 1)] for sky in skies]
    views: list[View | None] = []
    with closing(extract([layer for pair in pairs for layer in pair], zones, cache_dir / "skies", settings)) as result:
        for pair in pairs:
            (cloud, shown), (clear, _) = map(result.statistics, pair)
            reached = np.flatnonzero(shown).astype(np.int32)
            shares = (share[reached].astype(np.float32) for share in (shown, cloud * shown, clear * shown))
            views.append(View(reached, *shares) if len(reached) else None)
    return views
