"""One image a month (aOCP V.3): the clearest Sentinel-2 scene under the cloud limit, else Sentinel-1."""

import datetime
from collections.abc import Sequence

import shapely

from ingest.rasters.sentinel.scene import Scene
from ingest.settings.rasters import ExtractionSettings

# Neighbouring tiles overlap at their edges. A scene is another place if this much of it is new ground.
_LEAST_NEW_GROUND = 0.05


def choose_scenes(scenes: Sequence[Scene], settings: ExtractionSettings) -> set[Scene]:
    """For each month, the best scene of every place."""
    chosen: set[Scene] = set()
    covered: dict[tuple[datetime.date, str], shapely.Geometry] = {}
    for scene in sorted(scenes, key=rank):
        if (scene.cloud_share or 0) >= settings.max_cloud_share:
            continue
        rivals = scene.date.replace(day=1), scene.sensor if settings.radar_months == "all" else "both"
        taken = covered.get(rivals, shapely.Polygon())
        if taken.covers(scene.image.grid.footprint):  # saves reading the scene
            continue
        ground = scene.ground()
        if ground.difference(taken).area > _LEAST_NEW_GROUND * ground.area:
            chosen.add(scene)
            covered[rivals] = taken.union(ground)
    return chosen


def rank(scene: Scene) -> tuple:
    """Optical first; then by the share that is clear ground, unknown last; then nearest the middle of the month."""
    clear_share = 0 if scene.cloud_share is None else (1 - scene.cloud_share) * (1 - scene.nodata_share)
    return scene.sensor != "sentinel-2", -clear_share, abs(scene.date.day - 15), scene.date, scene.name
