"""What the numbers of a scene mean: its unit, offset and scale, checked against a sample of its pixels."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ingest.errors import InputError
from ingest.rasters.images.file_image import FileImage
from ingest.rasters.images.image import content_key
from ingest.rasters.sentinel.scene_metadata import SceneMetadata
from ingest.rasters.sentinel.view import Sky
from ingest.rasters.zonal.samples import Sampler
from ingest.rasters.zonal.store import Store
from ingest.settings.rasters import SceneSettings

BROWSER_NAME = re.compile(r"_\(Raw\)", re.IGNORECASE)
# ASF's HyP3 names a product ..._RTC30_G_gpuned_..., in which the p is for power.
_HYP3_UNIT = re.compile(r"_RTC\d\d_[A-Z]_[gs]([pda])[uw][nf][ec][dm]_")
_AMPLITUDE_NAME = re.compile(r"(?<![a-z])amp(litude)?(?![a-z])", re.IGNORECASE)
_USUAL_QUANTIFICATION = 10_000
_GREATEST_REFLECTANCE = 2
_GREATEST_POWER = 5  # a median of +7 dB is no landscape
# Atmospheric correction leaves water and deep shade a little below 0, but not a quarter of the clear ground this far.
_LEAST_DARK_QUARTILE = -0.01
_LEAST_CLEAR_PIXELS = 9
_WHITE_RED_SHARE = 0.75


@dataclass(frozen=True)
class Radiometry:
    """Reflectance is (stored number + offset) / quantification. A `fault` keeps the scene out of the predictors."""

    offsets: dict[str, float]
    quantification: float
    doubt: tuple[str, str] | None = None
    fault: tuple[str, str] | None = None


class RadiometryReader:
    """For the scenes of one `[[scenes]]` entry, which `setting` names."""

    def __init__(self, entry: SceneSettings, setting: str, store: Store, sampler: Sampler) -> None:
        self._entry, self._setting, self._store, self._sampler = entry, setting, store, sampler

    def radar_unit(self, image: FileImage, name: str) -> str:
        typical, given = self._typical_value(image), self._entry.unit
        named = None
        if match := _HYP3_UNIT.search(name):
            named = {"p": "linear", "d": "db", "a": "amplitude"}[match[1]]
        elif _AMPLITUDE_NAME.search(f"{name.rpartition('/')[2]} {image.file.header.descriptions[image.first_band]}"):
            named = "amplitude"
        if typical is None:
            return given or named or "linear"
        if not -60 < typical < _GREATEST_POWER:
            raise InputError(
                f"values near {typical:.4g} are neither linear power nor dB. Calibrate the scene to sigma or gamma "
                "nought first.",
                name,
            )
        if given and (typical < 0) != (given == "db"):
            raise InputError(f'values near {typical:.3g} contradict unit = "{given}". Correct it.', name)
        if given == "linear" and named == "amplitude":
            raise InputError(
                'its name says that it holds amplitude, but unit = "linear" means power. Remove unit, or rename the '
                "file if it has been squared since.",
                name,
            )
        return "db" if typical < 0 else given or ("amplitude" if named == "amplitude" else "linear")

    def optical(self, images: Mapping[str, FileImage], sky: Sky, metadata: SceneMetadata, name: str) -> Radiometry:
        first, given = next(iter(images.values())), self._entry.offset
        dtype = np.dtype(first.file.header.dtype)
        is_reflectance = dtype.kind == "f" and 0 < (self._typical_value(first) or 0) < _GREATEST_REFLECTANCE
        dark, red, infrared = self._clear_ground(images, sky)
        doubt = None
        if BROWSER_NAME.search(name):
            # Copernicus Browser stretches reflectance, free of the offset, over the whole of an integer type.
            stated: Mapping[str, float | None] = dict.fromkeys(images, 0.0)
            quantification = float(np.iinfo(dtype).max) if dtype.kind == "u" else 1
        elif is_reflectance:
            if given != 0:
                raise InputError(
                    f"the scene holds reflectances, not stored numbers. If they are free of the offset of baseline "
                    f"04.00, say so with offset = 0 in {self._setting}.",
                    name,
                )
            stated, quantification = {}, 1
        elif dtype.itemsize == 1 and not self._entry.quantification:
            raise InputError("it holds 8-bit numbers, as a picture does. Download the bands in 16 bits or more.", name)
        else:
            stated = {
                band: _tagged_offset(image) or (metadata.offsets or {}).get(band) for band, image in images.items()
            }
            quantification = metadata.quantification or _USUAL_QUANTIFICATION
        quantification = self._entry.quantification or quantification

        def is_too_dark(offsets: Mapping[str, float | None]) -> bool:
            return any((dark[band] + (offsets.get(band) or 0)) / quantification < _LEAST_DARK_QUARTILE for band in dark)

        if given == 0 and any(stated.values()) and (is_too_dark(stated) or not dark or metadata.may_be_harmonised):
            if dark and not is_too_dark(stated):
                doubt = "offset_unconfirmed", "have a baseline with an offset, and are read with offset = 0"
            stated = {}
        elif given is None and metadata.may_be_harmonised and is_too_dark(stated):
            raise InputError(
                "its baseline has an offset of -1000, but that would make the reflectance of clear ground negative. "
                "Earth Engine's harmonised collection has had the offset taken out. If the scenes are from it, add "
                f"offset = 0 to {self._setting}.",
                name,
            )
        offsets = {band: self._offset(stated.get(band), name) for band in images}
        # Without a mask the sample may be cloud, which can be as bright, but is white.
        is_too_bright = infrared is not None and infrared + min(offsets.values()) > quantification
        is_ground = sky.shows_cloud or bool(red and infrared and red < _WHITE_RED_SHARE * infrared)
        fault = None
        if is_too_dark(offsets):
            fault = "negative_reflectance", "have negative reflectance over much of their clear ground"
        elif is_too_bright and is_ground:
            fault = "reflectance_above_one", "reflect more than all the light over most of their clear ground"
        return Radiometry(offsets, quantification, doubt, fault)

    def _offset(self, stated: float | None, name: str) -> float:
        given = self._entry.offset
        if stated is not None and given is not None and stated != given:
            raise InputError(
                f"the scene's metadata gives an offset of {stated:g}, but {self._setting} has offset = {given:g}. "
                "Remove offset, or, if the pixels have been changed since, the metadata.",
                name,
            )
        if (offset := given if stated is None else stated) is None:
            raise InputError(
                f"no reliable metadata gives the scene's offset. Add offset = -1000 to {self._setting} "
                "if its processing baseline is 04.00 or later and the offset is still in it, else offset = 0.",
                name,
            )
        return float(offset)

    def _typical_value(self, image: FileImage) -> float | None:
        def measure() -> float | None:
            sample = self._sampler.with_data(image)
            return float(np.nanmedian(sample[1])) if sample else None

        return self._remember(f"typical {self._sampler.key(image)}", measure)

    def _clear_ground(
        self, images: Mapping[str, FileImage], sky: Sky
    ) -> tuple[dict[str, float], float | None, float | None]:
        """In stored numbers: the lower quartiles of the visible bands, and the medians of red and near infrared."""
        infrared = next((band for band in ("b08", "b8a", "b07") if band in images), None)
        visible = [band for band in ("b02", "b04") if band in images] or [band for band in ("b03",) if band in images]
        first = next(iter(images.values()))

        def measure() -> dict[str, list[float]]:
            if not (sample := self._sampler.with_data(first, _LEAST_CLEAR_PIXELS)):
                return {}
            is_clear = next(sky.sample(sample[0], [1])) == 1
            found = {band: next(images[band].sample(sample[0], [0]))[is_clear] for band in {*visible, infrared} if band}
            found = {band: values[~np.isnan(values)] for band, values in found.items()}
            return {
                band: np.quantile(values, [0.25, 0.5]).tolist()
                for band, values in found.items()
                if len(values) >= _LEAST_CLEAR_PIXELS
            }

        key = content_key(self._sampler.key(first), sky.key, [image.key for image in images.values()])
        quartiles = self._remember(f"clear ground {key}", measure)
        red, bright = (quartiles.get(band, [None, None])[1] for band in ("b04", infrared))
        return {band: quartiles[band][0] for band in visible if band in quartiles}, red, bright

    def _remember(self, key: str, measure: Callable[[], object]) -> Any:
        return json.loads(self._store.remember(key, lambda: json.dumps(measure()).encode()))


def _tagged_offset(image: FileImage) -> float:
    header = image.file.header
    return round(header.offsets[image.first_band] / header.scales[image.first_band], 3)
