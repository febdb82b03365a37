"""One scene, opened: its image, date and cloud, with everything that the settings and metadata say checked."""

import datetime
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from ingest.errors import InputError
from ingest.findings import Finding, found
from ingest.rasters.images.file_image import FileImage
from ingest.rasters.images.header import Opener, RasterFile
from ingest.rasters.images.image import Image
from ingest.rasters.layers import patterns
from ingest.rasters.sentinel.band_names import described_band
from ingest.rasters.sentinel.biophysical import INPUT_BANDS, Network, angle_inputs
from ingest.rasters.sentinel.radiometry import BROWSER_NAME, RadiometryReader
from ingest.rasters.sentinel.scene_files import STACK, SceneFiles
from ingest.rasters.sentinel.scene_metadata import SceneMetadata, names_level_1c, read_metadata
from ingest.rasters.sentinel.sentinel1 import Sentinel1
from ingest.rasters.sentinel.sentinel2 import BANDS, NODATA_AND_SATURATED, Sentinel2
from ingest.rasters.sentinel.swath import swath_of
from ingest.rasters.sentinel.view import Sky, View
from ingest.rasters.zonal.samples import Sampler, whole_tiles
from ingest.settings.rasters import SceneSettings, Sensor

Networks = Callable[[str | None], Mapping[str, Network]]
# Each band's file, and its place in that file.
_Bands = dict[str, tuple[RasterFile, int]]


class NoSceneError(InputError):
    """An image in a folder of scenes that may be something else."""


@dataclass(frozen=True, eq=False)
class Scene:
    """`cloud_share` is of the part that has data; it is None for radar, and where nothing tells it.

    `ground` gives the outline of that part, by reading a band. `view` is what it shows of the plots and areas, by
    `sky`. With `cloud_is_local`, that tells their own cloud.
    """

    name: str
    sensor: Sensor
    date: datetime.date
    image: Sentinel1 | Sentinel2
    ground: Callable[[], shapely.Geometry]
    sky: Sky
    cloud_share: float | None = None
    nodata_share: float = 0
    cloud_is_local: bool = False
    is_usable: bool = True
    view: View | None = None

    @property
    def cloud_over_zones(self) -> float | None:
        """That of the whole scene where no more is known."""
        return self.view.cloud_share() if self.view and self.cloud_is_local else self.cloud_share


class SceneReader:
    """Opens the scenes of one `[[scenes]]` entry, and collects findings about them."""

    def __init__(self, opener: Opener, entry: SceneSettings, networks: Networks | None, sampler: Sampler) -> None:
        self._opener, self._entry, self._networks, self._sampler = opener, entry, networks, sampler
        self._setting = f'[[scenes]] "{entry.path}"'
        self._radiometry = RadiometryReader(entry, self._setting, opener.store, sampler)
        self._notes: dict[tuple[str, str], list[str]] = {}

    @property
    def findings(self) -> list[Finding]:
        return [
            found(code, f"{len(names)} scene(s), such as this one, {what}.", source_file=names[0])
            for (code, what), names in self._notes.items()
        ]

    def open(self, files: SceneFiles) -> Scene:
        """Raises NoSceneError for a file whose name has no band, and that is no stack of bands either."""
        bands: _Bands = {}
        for band, path in files.bands.items():
            bands |= self._bands_of(path, band)
        bands = dict(sorted(bands.items()))
        name = next(iter(bands.values()))[0].name
        metadata = read_metadata({self._opener.name(path): path for path in files.metadata})
        date = self._date(metadata.date or patterns.date_of(files.match, name), name)
        # From the band that is quickest to read. In all of them 0 is no data: SNAP and Earth Engine fill the margin of
        # a radar scene with it, in dB too.
        images = {band: FileImage(file, nodata=[0], first_band=place) for band, (file, place) in bands.items()}
        smallest = min(images.values(), key=_bytes_of)
        swath = partial(swath_of, smallest, self._opener.store)
        if self._entry.sensor == "sentinel-2":
            return self._optical(bands, files, metadata, partial(Scene, name, "sentinel-2", date, ground=swath))
        unit = self._radiometry.radar_unit(next(iter(images.values())), name)
        return Scene(
            name, "sentinel-1", date, Sentinel1(images, unit, self._entry.speckle_filter), swath, Sky(smallest)
        )

    def _bands_of(self, path: Path, band: str) -> _Bands:
        try:
            file = self._opener.raster(path, self._entry.crs, self._setting)
        except InputError as error:
            raise (NoSceneError(str(error)) if band == STACK else error) from None
        descriptions = file.header.descriptions
        # Copernicus Browser can add its mask of data as a second band.
        if band != STACK and (len(descriptions) == 1 or (len(descriptions) == 2 and BROWSER_NAME.search(path.name))):
            return {band: (file, 0)}
        if self._entry.bands and len(self._entry.bands) == len(descriptions):
            descriptions = list(self._entry.bands)
        named = [(described_band(text, self._entry.sensor), place) for place, text in enumerate(descriptions)]
        bands = {name: (file, place) for name, place in named if name}
        if len(bands) < sum(bool(name) for name, _ in named):
            raise InputError("it has the same band more than once. Give each date a file of its own.", file.name)
        if not bands:
            raise (NoSceneError if band == STACK else InputError)(
                f"it does not say which of the scene's bands its {len(descriptions)} band(s) are. If it is a stack, "
                f'list them in {self._setting}, as in bands = ["B04", "B08"].',
                file.name,
            )
        return bands

    def _date(self, stated: datetime.date | None, name: str) -> datetime.date:
        given = self._entry.date
        if given and stated and abs((given - stated).days) > 1:  # local time can be a day from UTC
            raise InputError(f"the scene is of {stated}, but {self._setting} has date = {given}. Remove date.", name)
        # The file's own name is the likeliest to hold its date, then its folder's, and so on upwards.
        in_path = next(filter(None, map(patterns.date_in, [*reversed(name.split("/")), name])), None)
        if date := given or stated or in_path:
            return date
        raise InputError(f"neither the scene's metadata nor its path has a date. Add date to {self._setting}.", name)

    def _note(self, code: str, what: str, name: str) -> None:
        self._notes.setdefault((code, what), []).append(name)

    def _optical(self, bands: _Bands, files: SceneFiles, metadata: SceneMetadata, scene: Callable[..., Scene]) -> Scene:
        name = next(iter(bands.values()))[0].name
        if names_level_1c(name) if metadata.is_top_of_atmosphere is None else metadata.is_top_of_atmosphere:
            raise InputError("the scene is Level-1C. aOCP needs surface reflectance: download Level-2A.", name)
        images = {
            band: FileImage(file, NODATA_AND_SATURATED, scale=1, offset=0, first_band=place)
            for band, (file, place) in bands.items()
            if band in BANDS
        }
        if not images:
            raise InputError("the scene has a classification but no bands. Add them, or remove this file.", name)
        classification = None
        if "scl" in bands:
            classification = FileImage(bands["scl"][0], scale=1, offset=0, first_band=bands["scl"][1])
        mask = self._mask(files, name)
        sky = Sky(min(images.values(), key=_bytes_of), classification, mask)
        if metadata.may_be_harmonised and "HARMONI" in name.upper():
            metadata = replace(metadata, offsets=dict.fromkeys(images, 0.0))
        radiometry = self._radiometry.optical(images, sky, metadata, name)
        for note in filter(None, (radiometry.doubt, radiometry.fault)):
            self._note(*note, name)
        networks, angles = self._biophysical(images, metadata, name)
        image = Sentinel2(images, radiometry.offsets, radiometry.quantification, classification, mask, networks, angles)
        cloud_share = metadata.cloud_share if self._entry.cloud_share is None else self._entry.cloud_share
        nodata_share = metadata.nodata_share or 0
        if not sky.shows_cloud:
            self._note("scene_without_cloud_mask", "have no SCL or mask file, so their cloud is not masked", name)
            if cloud_share is None:
                self._note("scene_cloud_unknown", "state no cloud cover, and count as clear", name)
        elif cloud_share is None and not self._sampler.has_zones(image):
            cloud_share, nodata_share = self._cloud_and_nodata(sky)
        return scene(
            image=image,
            sky=sky,
            cloud_share=cloud_share,
            nodata_share=nodata_share,
            cloud_is_local=sky.shows_cloud and self._entry.cloud_share is None,
            is_usable=not radiometry.fault,
        )

    def _mask(self, files: SceneFiles, name: str) -> Image | None:
        if not self._entry.mask:
            return None
        if len(files.masks) != 1:
            raise InputError(
                f'{len(files.masks)} files of this scene fit mask = "{self._entry.mask}". It needs exactly one.', name
            )
        return FileImage(self._opener.raster(files.masks[0], self._entry.crs, self._setting).keeping_zero())

    def _biophysical(
        self, images: Mapping[str, Image], metadata: SceneMetadata, name: str
    ) -> tuple[Mapping[str, Network], list[float]]:
        if not self._networks:
            return {}, []
        stated = metadata.view_zenith, metadata.sun_zenith, metadata.sun_azimuth, metadata.view_azimuth
        angles = [angle for angle in stated if angle is not None]
        lacking = [band for band in INPUT_BANDS if band not in images]
        lacking += ["sun and view angles in its metadata"] * (len(angles) < len(stated))
        if lacking:
            message = f"give no lai, fcover or fapar, since they lack {', '.join(lacking)}"
            self._note("scene_without_biophysical", message, name)
            return {}, []
        return self._networks(metadata.platform), angle_inputs(*angles)

    def _cloud_and_nodata(self, sky: Sky) -> tuple[float, float]:
        def measure() -> bytes:
            cloudy = seen = 0
            for pixels in whole_tiles(sky):
                [values] = sky.read(pixels, [0])
                cloudy += int(np.count_nonzero(values == 1))
                seen += int(np.count_nonzero(~np.isnan(values)))
            return json.dumps([cloudy / seen if seen else 1, 1 - seen / (sky.grid.width * sky.grid.height)]).encode()

        cloud, nodata = json.loads(self._opener.store.remember(f"cloud {sky.key}", measure))
        return cloud, nodata


def _bytes_of(image: FileImage) -> int:
    return image.grid.width * image.grid.height * np.dtype(image.file.header.dtype).itemsize
