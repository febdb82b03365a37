"""Sums by band and tile, kept between runs, so that only new bands and new zones are read.

An entry is keyed by the band's content and the tile. It starts with the digest of its roster: the list of the
digests of the zones that it was made for, which is stored once for all bands.
"""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from rasterio.windows import Window

from ingest.rasters.zonal.store import Store
from ingest.rasters.zonal.sums import Sums
from ingest.rasters.zonal.tile_task import Band
from ingest.rasters.zonal.zones import DIGEST


@dataclass(frozen=True)
class Gap:
    """Bands whose entries lack the same zones. `known` is each zone's place in their old roster, or -1."""

    tile: "CachedTile"
    bands: list[Band]
    known: np.ndarray

    @cached_property
    def missing(self) -> np.ndarray:
        return np.flatnonzero(self.known < 0)


class CachedTile:
    """One tile of one grid, and `zones`, the indices of those that reach it."""

    def __init__(self, store: Store, window: Window, zones: np.ndarray, digests: np.ndarray) -> None:
        self._store, self.window, self.zones, self._digests = store, window, zones, digests
        roster = digests[zones].tobytes()
        self._roster = hashlib.blake2b(roster, digest_size=DIGEST.itemsize).digest()
        store.remember(_roster_key(self._roster), lambda: roster)

    def gaps(self, bands: list[Band]) -> list[Gap]:
        by_roster: dict[bytes, list[Band]] = {}
        for band in bands:
            roster = (self._store.get(self._key(band)) or b"")[: DIGEST.itemsize]
            by_roster.setdefault(roster, []).append(band)
        return [Gap(self, group, self._places(roster)) for roster, group in by_roster.items() if roster != self._roster]

    def fill(self, gap: Gap, band: Band, fresh: Sums | None) -> None:
        """Store the sums of the gap's missing zones together with those already known."""
        sums = fresh.renumbered(gap.missing) if fresh else None
        if len(kept := np.flatnonzero(gap.known >= 0)):
            old = self._load(band).take(gap.known[kept]).renumbered(kept)
            sums = old.merged(sums) if sums else old
        if sums:
            self._store.put(self._key(band), self._roster + sums.to_bytes())

    def sums(self, band: Band) -> Sums:
        return self._load(band).renumbered(self.zones)

    def _load(self, band: Band) -> Sums:
        if (entry := self._store.get(self._key(band))) is None:
            raise OSError("The raster cache was damaged during the run. Run again, and it will be mended.")
        return Sums.from_bytes(memoryview(entry)[DIGEST.itemsize :])

    def _key(self, band: Band) -> str:
        return f"sums {band.key} {self.window.flatten()}"

    def _places(self, roster: bytes) -> np.ndarray:
        old = np.frombuffer(self._store.get(_roster_key(roster)) or b"", DIGEST)
        if not len(old):
            return np.full(len(self.zones), -1, np.int32)
        order, wanted = np.argsort(old), self._digests[self.zones]
        places = order[np.minimum(np.searchsorted(old, wanted, sorter=order), len(old) - 1)]
        return np.where(old[places] == wanted, places, -1).astype(np.int32)


def _roster_key(roster: bytes) -> str:
    return f"roster {roster.hex()}"
