"""Terrain-corrected Sentinel-1, from one orbit direction."""

from collections import Counter
from typing import ClassVar

import numpy as np

from ingest.fetch.layers.months import Sensor, View
from ingest.fetch.stac.item import Item


class Sentinel1(Sensor):
    """A slope looks brighter from one side than from the other, so a change of orbit would pass for growth."""

    layer = "sentinel-1"
    collections = ("sentinel-1-rtc",)
    bands: ClassVar = {"VV": ("vv",), "VH": ("vh",)}
    needed = ("VV", "VH")
    nodata = -32768

    def suitable(self, items: list[Item]) -> list[Item]:
        """Those of the direction already fetched, else of the one that shows most zones in most months."""
        whole = [item for item in items if not self.lacking(item)]
        shown: dict[tuple[str, str], np.ndarray] = {}
        for item in whole:
            key = item.text("sat:orbit_state"), f"{item.date:%Y-%m}"
            shown[key] = shown.get(key, self.ground.nothing()) | item.mask(self.ground)
        zones: Counter[str] = Counter()
        for (direction, _), mask in sorted(shown.items()):
            zones[direction] += self.ground.count - self.ground.lacking(mask)
        stored = [entry.details["orbit"] for entry in self.job.manifest.entries(self.layer)]
        direction = next(iter(stored), None) or max(zones, key=zones.__getitem__, default="")
        self._tracks: Counter[str] = Counter()
        for item in whole:
            self._tracks[item.text("sat:relative_orbit")] += int(item.mask(self.ground).sum())
        return [item for item in items if item.text("sat:orbit_state") == direction]

    def views(self, items: list[Item]) -> list[View]:
        """The usual track first, since each track sees the ground at another angle."""

        def rank(item: Item) -> tuple:
            track = item.text("sat:relative_orbit")
            return not self.is_stored(item), -self._tracks[track], track, abs(item.date.day - 15), item.date, item.id

        return [View(item, item.mask(self.ground)) for item in sorted(items, key=rank)]
