"""Sentinel-like scenes of the landscape. Clouds hide each February, when only radar sees the ground."""

import json
from datetime import date
from pathlib import Path

import numpy as np

from ingest.demo.files import write_raster
from ingest.demo.ground import PIXEL_M, WET_YEAR, coarsen
from ingest.demo.landscape import Landscape

# Band: pixel size in m, and reflectance of open ground and of a closed canopy.
_BANDS = {
    "B02": (10, 0.060, 0.020),
    "B03": (10, 0.095, 0.042),
    "B04": (10, 0.105, 0.018),
    "B05": (20, 0.155, 0.070),
    "B06": (20, 0.215, 0.250),
    "B07": (20, 0.240, 0.325),
    "B08": (10, 0.250, 0.340),
    "B8A": (20, 0.265, 0.355),
    "B11": (20, 0.290, 0.135),
    "B12": (20, 0.185, 0.055),
}
_CLOUD_SHARE = {
    date(2022, 2, 14): 0.72,
    date(2022, 5, 20): 0.04,
    date(2022, 8, 23): 0.0,
    date(2023, 2, 19): 0.55,
    date(2023, 5, 15): 0.05,
    date(2023, 8, 3): 0.07,
    date(2023, 8, 18): 0.0,
    date(2024, 2, 9): 0.85,
    date(2024, 5, 24): 0.03,
    date(2024, 8, 17): 0.0,
}
_RADAR_DAYS = (date(2022, 2, 9), date(2023, 2, 16), date(2023, 8, 9), date(2024, 2, 11))
# Polarisation: backscatter in linear power of open ground and of a closed canopy.
_BACKSCATTER = {"VV": (0.065, 0.19), "VH": (0.011, 0.052)}
_RADAR_LOOKS = 4.4
# In the wet year every canopy looks as if it held this many times its biomass.
_WET_LEAFINESS = 1.18
_OFFSET = 1000
_SHADOW, _VEGETATION, _BARE, _CLOUD = 3, 4, 5, 9


def write_scenes(folder: Path, landscape: Landscape) -> None:
    rng = landscape.rng("scenes")
    # What the sensors mistake for biomass: each farm's leafiness, and the colour of soil and leaves in each band.
    leafiness = rng.lognormal(0, 0.1, len(landscape.farms) + 1)[landscape.farm_of_pixel]
    brightness = landscape.ground.patches(rng, 300)
    tints = {band: 1 + 0.015 * brightness + 0.012 * landscape.ground.patches(rng, 200) for band in _BANDS}

    def closure(day: date) -> np.ndarray:
        weather = _WET_LEAFINESS if day.year == WET_YEAR else 1
        return 1 - np.exp(-weather * leafiness * landscape.pixel_t_ha(day.year) / 45)

    for day, cloud_share in _CLOUD_SHARE.items():
        scene = folder / f"scenes/sentinel2/{day}"
        classes = _classify(landscape, closure(day), cloud_share, rng)
        _write_optical(scene, closure(day) * (0.96 if day.month == 8 else 1), tints, classes, rng)
        _write_metadata(scene, day, float(np.mean(classes == _CLOUD)))
    for day in _RADAR_DAYS:
        for name, (ground, canopy) in _BACKSCATTER.items():
            speckle = rng.gamma(_RADAR_LOOKS, 1 / _RADAR_LOOKS, landscape.ground.shape)
            decibels = 10 * np.log10((ground + (canopy - ground) * closure(day)) * speckle)
            stored = (np.round(decibels * 8) / 8).astype(np.float32)
            write_raster(folder / f"scenes/sentinel1/{day}/{name}.tif", stored, PIXEL_M)


def _classify(landscape: Landscape, closure: np.ndarray, cloud_share: float, rng: np.random.Generator) -> np.ndarray:
    """The scene classification, at 20 m."""
    haze = coarsen(landscape.ground.patches(rng, 260) + 0.4 * landscape.ground.patches(rng, 70), 2)
    is_cloud = haze > np.quantile(haze, 1 - cloud_share)
    is_shadow = np.roll(is_cloud, (3, -4), axis=(0, 1))
    return np.select([is_cloud, is_shadow, coarsen(closure, 2) < 0.015], [_CLOUD, _SHADOW, _BARE], _VEGETATION)


def _write_optical(
    scene: Path, closure: np.ndarray, tints: dict[str, np.ndarray], classes: np.ndarray, rng: np.random.Generator
) -> None:
    write_raster(scene / "SCL.tif", classes.astype(np.uint8), 20, nodata=0)
    for band, (pixel_m, ground, canopy) in _BANDS.items():
        reflectance = coarsen((ground + (canopy - ground) * closure) * tints[band], pixel_m // PIXEL_M)
        reflectance += rng.normal(0, 0.002, reflectance.shape)
        seen = classes.repeat(20 // pixel_m, axis=0).repeat(20 // pixel_m, axis=1)
        reflectance = np.select([seen == _CLOUD, seen == _SHADOW], [0.62, 0.35 * reflectance], reflectance)
        # Steps of 0.001 keep the files small.
        stored = (np.round(reflectance.clip(0.001) * 1000) * 10 + _OFFSET).astype(np.uint16)
        write_raster(scene / f"{band}.tif", stored, pixel_m, nodata=0)


def _write_metadata(scene: Path, day: date, cloud_share: float) -> None:
    metadata = {
        "SYNTHETIC": True,
        "PROCESSING_BASELINE": {2022: "04.00", 2023: "05.09", 2024: "05.10"}[day.year],
        "CLOUDY_PIXEL_PERCENTAGE": round(100 * cloud_share, 2),
        "MEAN_SOLAR_ZENITH_ANGLE": 27 if day.month < 4 else 34,
        "MEAN_SOLAR_AZIMUTH_ANGLE": 105 if day.month < 4 else 48,
        "MEAN_INCIDENCE_ZENITH_ANGLE_B8A": 5,
        "MEAN_INCIDENCE_AZIMUTH_ANGLE_B8A": 102,
    }
    (scene / "metadata.json").write_text(json.dumps(metadata, indent=2) + "\n", encoding="utf-8")
