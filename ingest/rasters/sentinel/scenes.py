"""The layers that `[[scenes]]` entries give."""

import calendar
import datetime
import posixpath
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from ingest.errors import InputError
from ingest.findings import Finding, found
from ingest.rasters.images.header import Opener
from ingest.rasters.images.mosaic import join
from ingest.rasters.layers import patterns
from ingest.rasters.layers.layer import Layer
from ingest.rasters.layers.monthly import choose_scenes, rank
from ingest.rasters.sentinel import sentinel1, sentinel2
from ingest.rasters.sentinel.biophysical import FLAG_LABELS, FLAG_LAYERS, load_networks
from ingest.rasters.sentinel.scene import NoSceneError, Scene, SceneReader
from ingest.rasters.sentinel.scene_files import find_scenes
from ingest.rasters.sentinel.view import views_of
from ingest.rasters.zonal.samples import Sampler
from ingest.rasters.zonal.tile_task import Band
from ingest.rasters.zonal.zones import Zones
from ingest.settings import SETTINGS_FILE
from ingest.settings.rasters import ExtractionSettings, SceneSettings

_NAMES = [name for name in (*sentinel2.OUTPUTS, *sentinel1.OUTPUTS) if name not in FLAG_LAYERS]


def scene_layers(
    opener: Opener,
    entries: Sequence[SceneSettings],
    settings: ExtractionSettings,
    zones: Zones | None = None,
    cache_dir: Path | None = None,
) -> tuple[list[Layer], list[Finding]]:
    """With `zones` and `cache_dir`, scenes are chosen by the cloud over the zones."""
    for name in settings.scene_predictors or ():
        if name not in _NAMES:
            raise InputError(f'scene_predictors has "{name}". Choose among {", ".join(_NAMES)}.', SETTINGS_FILE)
    scenes, findings = _open_scenes(opener, entries, settings, Sampler(zones))
    if zones and cache_dir:
        views = views_of([scene.sky for scene in scenes], zones, cache_dir, settings)
        scenes = [replace(scene, view=view) for scene, view in zip(scenes, views, strict=True)]
    chosen = choose_scenes(scenes, settings)
    by_day: dict[tuple[str, datetime.date], list[Scene]] = {}
    for scene in sorted(scenes, key=rank):
        by_day.setdefault((scene.sensor, scene.date), []).append(scene)
    layers: list[Layer] = []
    for group in by_day.values():
        # A day's tiles are one mosaic. Its cloudy tiles stay out if any other is chosen.
        best = [scene for scene in group if scene in chosen]
        layers += _mosaic_layers(best or group, is_chosen=bool(best))
        findings += [
            found("scene_not_used", _not_used(scene), source_file=scene.name)
            for scene in group
            if best and scene not in chosen
        ]
    allowed = set(_NAMES if settings.scene_predictors is None else settings.scene_predictors)
    allowed -= _radar_to_withhold(chosen, findings)
    layers = [replace(layer, is_predictor=layer.name in allowed) for layer in layers]
    if settings.monthly_predictors:
        layers = _with_month_predictors(layers, allowed - set(settings.site_predictors), findings)
    return layers, findings


def _with_month_predictors(layers: list[Layer], names: set[str], findings: list[Finding]) -> list[Layer]:
    """A month of a layer is a predictor if every year has an image of it, so that all years have the same ones."""
    dated = [(layer, layer.date) for layer in layers if layer.date and layer.is_chosen and layer.name in names]
    seen = {(layer.name, date.month, date.year) for layer, date in dated}
    years = {year for _, _, year in seen}
    every_year = {(name, month) for name, month, _ in seen if all((name, month, year) in seen for year in years)}
    if lacking := [calendar.month_name[month] for month in range(1, 13) if month not in {m for _, m in every_year}]:
        message = f"Neither sensor has an image in every year for {', '.join(lacking)}, so those give no predictors."
        findings.append(found("month_without_predictor", message))
    named = {layer: f"{layer.name}_m{date.month:02}" for layer, date in dated if (layer.name, date.month) in every_year}
    return [replace(layer, month_predictor=named.get(layer)) for layer in layers]


def _open_scenes(
    opener: Opener, entries: Sequence[SceneSettings], settings: ExtractionSettings, sampler: Sampler
) -> tuple[list[Scene], list[Finding]]:
    networks = None
    if settings.snap_auxdata:
        networks = cache(partial(load_networks, patterns.resolve(opener.project, settings.snap_auxdata)))
    scenes, findings = list[Scene](), list[Finding]()
    for entry in entries:
        reader, opened, strays = SceneReader(opener, entry, networks, sampler), list[Scene](), list[NoSceneError]()
        for files in find_scenes(opener.project, entry):
            try:
                opened.append(reader.open(files))
            except NoSceneError as error:
                strays.append(error)
        if not opened:
            example = "B04.tif or red.tif" if entry.sensor == "sentinel-2" else "VV.tif"
            raise next(iter(strays), None) or InputError(
                f'[[scenes]] has path = "{entry.path}", and no {entry.sensor} scene is there. A scene is a file for '
                f"each band, with the band in its name, as in {example}; a stack of named bands; or a zip of either.",
                SETTINGS_FILE,
            )
        if strays:
            message = f"{len(strays)} image(s) among the scenes are not read. The first is {strays[0]}"
            findings.append(found("image_is_no_scene", message))
        scenes += opened
        findings += reader.findings
    return scenes, findings


def _mosaic_layers(scenes: Sequence[Scene], is_chosen: bool) -> Iterator[Layer]:
    joined = cache(lambda parts: join([scene.image for scene in parts]))
    for name, number in {name: number for scene in scenes for name, number in scene.image.outputs.items()}.items():
        parts = tuple(scene for scene in scenes if name in scene.image.outputs)
        folders = dict.fromkeys(posixpath.dirname(scene.name) or "." for scene in parts)
        clouds = [scene.cloud_over_zones for scene in parts]
        yield Layer(
            name,
            parts[0].date,
            "categorical" if name in FLAG_LAYERS else "continuous",
            ", ".join(folders),
            tuple(Band(image, number, name in FLAG_LAYERS) for image in joined(parts)),
            classes=FLAG_LABELS if name in FLAG_LAYERS else {},
            sensor=parts[0].sensor,
            cloud_share=max((cloud for cloud in clouds if cloud is not None), default=None),
            is_chosen=is_chosen,
        )


def _not_used(scene: Scene) -> str:
    return (
        f"The scene is not its month's image for its place, so it is left out of the {scene.sensor} mosaic of "
        f"{scene.date}."
    )


def _radar_to_withhold(chosen: set[Scene], findings: list[Finding]) -> set[str]:
    """Radar cannot be a predictor if a year that has optical images has no radar image."""
    radar_years = {scene.date.year for scene in chosen if scene.sensor == "sentinel-1"}
    optical_years = {scene.date.year for scene in chosen if scene.sensor == "sentinel-2"}
    if not (radar_years and optical_years - radar_years):
        return set()
    message = (
        f"No Sentinel-1 image is chosen in {', '.join(map(str, sorted(optical_years - radar_years)))}, so radar is a "
        "predictor in no year."
    )
    findings.append(found("radar_not_every_year", message))
    return set(sentinel1.OUTPUTS)
