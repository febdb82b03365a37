"""One image a month (aOCP V.3): the clearest Sentinel-2 scene under the cloud limit, else Sentinel-1."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce

import numpy as np
import shapely

from ingest.rasters.sentinel.scene import Scene
from ingest.settings.rasters import ExtractionSettings

# Neighbouring tiles overlap at their edges. A scene is another place if this much of it is new ground, or new zones.
_LEAST_NEW_SHARE = 0.05
_MOST_OF_A_ZONE = 0.5


class _Month:
    """One month's scenes so far: their ground, the zones that they show, and those that they show clear."""

    def __init__(self, max_cloud_share: float) -> None:
        self._limit = max_cloud_share
        self._scenes: list[Scene] = []
        self._shown = self._clear = np.empty(0, np.int32)

    def offer(self, scene: Scene) -> bool:
        """Take the scene if it adds to the others, and say so."""
        if not (self._adds_zones(scene) or self._adds_ground(scene)):
            return False
        self._scenes.append(scene)
        if view := scene.view:
            self._shown = np.union1d(self._shown, view.zones[view.shown >= _MOST_OF_A_ZONE])
            self._clear = np.union1d(self._clear, view.zones[view.clear >= _MOST_OF_A_ZONE])
        return True

    def _adds_zones(self, scene: Scene) -> bool:
        if not (view := scene.view):
            return False
        is_lacking = ~np.isin(view.zones, self._clear if scene.sensor == "sentinel-2" else self._shown)
        is_clear = view.clear >= _MOST_OF_A_ZONE
        added = view.zones[is_lacking & is_clear]
        if np.isin(added, self._shown).all() and len(added) <= _LEAST_NEW_SHARE * is_clear.sum():
            return False
        if not scene.cloud_is_local:
            return (scene.cloud_share or 0) < self._limit
        whole_scene = 1 if scene.cloud_share is None else scene.cloud_share
        return min(view.cloud_share(), view.cloud_share(is_lacking), whole_scene) < self._limit

    def _adds_ground(self, scene: Scene) -> bool:
        if (scene.cloud_over_zones or 0) >= self._limit:
            return False
        # Only now, since finding a scene's ground reads a whole band.
        known = reduce(shapely.union, (taken.ground() for taken in self._scenes), shapely.Polygon())
        if known.covers(scene.image.grid.footprint):
            return False
        ground = scene.ground()
        return bool(ground.difference(known).area > _LEAST_NEW_SHARE * ground.area)


def choose_scenes(scenes: Sequence[Scene], settings: ExtractionSettings) -> set[Scene]:
    """For each month, the best scene of every place."""
    ranked = sorted((scene for scene in scenes if scene.is_usable), key=rank)
    months: dict[tuple[datetime.date, bool], _Month] = defaultdict(lambda: _Month(settings.max_cloud_share))
    chosen: set[Scene] = set()
    # Twice, since a scene that is too cloudy for all the zones may be clear over those that the others have left.
    for scene in [scene for scene in ranked if scene.sensor == "sentinel-2"] * 2:
        if scene not in chosen and months[scene.date.replace(day=1), False].offer(scene):
            chosen.add(scene)
    years = {scene.date.year for scene in ranked}
    clear = {(scene.date.year, scene.date.month) for scene in chosen}
    for scene in (scene for scene in ranked if scene.sensor == "sentinel-1"):
        is_ever_cloudy = any((year, scene.date.month) not in clear for year in years)
        is_apart = settings.radar_months == "all" or bool(settings.monthly_predictors and is_ever_cloudy)
        if months[scene.date.replace(day=1), is_apart].offer(scene):
            chosen.add(scene)
    return chosen


def rank(scene: Scene) -> tuple:
    """Optical first; then by the clear part of the zones, then of the scene; then nearest the middle of the month."""
    clear_share = 0 if scene.cloud_share is None else (1 - scene.cloud_share) * (1 - scene.nodata_share)
    clear_zones = float(scene.view.clear.sum()) if scene.view else 0
    if scene.sensor == "sentinel-2" and not scene.cloud_is_local:
        clear_zones *= 0 if scene.cloud_share is None else 1 - scene.cloud_share
    day = scene.date
    return scene.sensor != "sentinel-2", -round(clear_zones, 3), -clear_share, abs(day.day - 15), day, scene.name
