"""One scene, opened: its image, date and cloud, with everything that the settings and metadata say checked."""

import datetime
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from rasterio.windows import Window

from ingest.errors import InputError
from ingest.findings import Finding
from ingest.rasters.images.file_image import FileImage
from ingest.rasters.images.header import Opener, RasterFile
from ingest.rasters.images.image import Image
from ingest.rasters.images.selection import Selection
from ingest.rasters.layers import patterns
from ingest.rasters.sentinel.biophysical import INPUT_BANDS, Network, angle_inputs
from ingest.rasters.sentinel.scene_files import SceneFiles
from ingest.rasters.sentinel.scene_metadata import SceneMetadata, read_metadata
from ingest.rasters.sentinel.sentinel1 import Sentinel1
from ingest.rasters.sentinel.sentinel2 import NODATA_AND_SATURATED, SCL_CLOUD, Sentinel2
from ingest.rasters.sentinel.swath import swath_of
from ingest.settings.rasters import SceneSettings, Sensor

Networks = Callable[[str | None], Mapping[str, Network]]
_USUAL_QUANTIFICATION = 10_000
_GREATEST_REFLECTANCE = 2
_GREATEST_POWER = 5  # a median of +7 dB is no landscape


@dataclass(frozen=True, eq=False)
class Scene:
    """`cloud_share` is of the part that has data; it is None for radar, and where nothing tells it.

    `ground` gives the outline of that part, by reading a band.
    """

    name: str
    sensor: Sensor
    date: datetime.date
    image: Sentinel1 | Sentinel2
    ground: Callable[[], shapely.Geometry]
    cloud_share: float | None = None
    nodata_share: float = 0


class SceneReader:
    """Opens the scenes of one `[[scenes]]` entry, and collects findings about them."""

    def __init__(self, opener: Opener, entry: SceneSettings, networks: Networks | None) -> None:
        self._opener, self._entry, self._networks = opener, entry, networks
        self._setting = f'[[scenes]] "{entry.path}"'
        self._notes: dict[tuple[str, str], list[str]] = {}

    @property
    def findings(self) -> list[Finding]:
        return [
            Finding("warning", code, f"{len(names)} scene(s), such as this one, {what}.", source_file=names[0])
            for (code, what), names in self._notes.items()
        ]

    def open(self, found: SceneFiles) -> Scene:
        files = {band: self._opener.raster(path, self._entry.crs, self._setting) for band, path in found.bands.items()}
        name = next(iter(files.values())).name
        for file in files.values():
            if len(file.header.nodata) > 1:
                raise InputError("it has several bands. A scene needs one file for each band.", file.name)
        metadata = read_metadata({self._opener.name(path): path for path in found.metadata})
        date = self._date(metadata.date or patterns.date_of(found.match, name), name)
        if self._entry.sensor == "sentinel-1":
            return Scene(name, "sentinel-1", date, self._radar(files, name), self._swath(files.values()))
        return self._optical(files, found, metadata, date, name)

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

    def _swath(self, files: Iterable[RasterFile]) -> Callable[[], shapely.Geometry]:
        """From the band that is quickest to read. In all of them, 0 is no data."""
        smallest = min(
            files, key=lambda file: file.grid.width * file.grid.height * np.dtype(file.header.dtype).itemsize
        )
        return partial(swath_of, FileImage(smallest, nodata=[0]), self._opener.store)

    def _radar(self, files: Mapping[str, RasterFile], name: str) -> Sentinel1:
        # SNAP and Earth Engine fill the margin of a scene with 0, in dB too.
        images = {band: FileImage(file, nodata=[0]) for band, file in files.items()}
        typical = self._typical_value(next(iter(images.values())))
        is_db = self._entry.unit == "db" if typical is None else typical < 0
        if typical is not None and not -60 < typical < _GREATEST_POWER:
            raise InputError(
                f"values near {typical:.4g} are neither linear power nor dB. Calibrate the scene to sigma or gamma "
                "nought first.",
                name,
            )
        if self._entry.unit and is_db != (self._entry.unit == "db"):
            raise InputError(f'values near {typical:.3g} contradict unit = "{self._entry.unit}". Correct it.', name)
        return Sentinel1(images, is_db, self._entry.speckle_filter)

    def _optical(
        self, files: dict[str, RasterFile], found: SceneFiles, metadata: SceneMetadata, date: datetime.date, name: str
    ) -> Scene:
        if metadata.is_top_of_atmosphere:
            raise InputError("the scene is Level-1C. aOCP needs surface reflectance: download Level-2A.", name)
        swath = self._swath(files.values())
        classification = FileImage(files.pop("scl")) if "scl" in files else None
        if not files:
            raise InputError("the scene has a classification but no bands. Add them, or remove this file.", name)
        images = {band: FileImage(file, NODATA_AND_SATURATED, scale=1, offset=0) for band, file in files.items()}
        offsets, quantification = self._radiometry(images, metadata, name)
        mask = self._mask(found, name)
        networks, angles = self._biophysical(images, metadata, name)
        image = Sentinel2(images, offsets, quantification, classification, mask, networks, angles)
        cloud_share = metadata.cloud_share if self._entry.cloud_share is None else self._entry.cloud_share
        nodata_share = metadata.nodata_share or 0
        if cloud_share is None and (flags := classification or mask):
            cloud_share, nodata_share = self._cloud_and_nodata(flags, is_classification=flags is classification)
        if not (classification or mask):
            self._note("scene_without_cloud_mask", "have no SCL or mask file, so their cloud is not masked", name)
        if cloud_share is None:
            self._note("scene_cloud_unknown", "state no cloud cover and count as clear; cloud_share can give it", name)
        return Scene(name, "sentinel-2", date, image, swath, cloud_share, nodata_share)

    def _radiometry(
        self, images: Mapping[str, FileImage], metadata: SceneMetadata, name: str
    ) -> tuple[dict[str, float], float]:
        """Reflectance is (stored number + offset) / quantification."""
        first, given = next(iter(images.values())), self._entry.offset
        if (
            first.file.header.dtype.startswith("float")
            and 0 < (self._typical_value(first) or 0) < _GREATEST_REFLECTANCE
        ):
            if given != 0:
                raise InputError(
                    f"the scene holds reflectances, not stored numbers. If they are free of the offset of baseline "
                    f"04.00, say so with offset = 0 in {self._setting}.",
                    name,
                )
            return dict.fromkeys(images, 0.0), 1
        offsets = {}
        for band, image in images.items():
            scale, shift = image.file.header.scales[0], image.file.header.offsets[0]
            stated = round(shift / scale, 3) if shift else (metadata.offsets or {}).get(band)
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
            offsets[band] = float(offset)
        return offsets, metadata.quantification or _USUAL_QUANTIFICATION

    def _mask(self, found: SceneFiles, name: str) -> Image | None:
        if not self._entry.mask:
            return None
        if len(found.masks) != 1:
            raise InputError(
                f'{len(found.masks)} files of this scene fit mask = "{self._entry.mask}". It needs exactly one.', name
            )
        return FileImage(self._opener.raster(found.masks[0], self._entry.crs, self._setting).keeping_zero())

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

    def _typical_value(self, image: Image) -> float | None:
        """The median of the first tile that has data, starting from the middle of the image."""

        def measure() -> bytes:
            samples = (values[~np.isnan(values)] for values in _tiles(image))
            return json.dumps(next((float(np.median(values)) for values in samples if len(values)), None)).encode()

        return json.loads(self._opener.store.remember(f"typical {image.key}", measure))

    def _cloud_and_nodata(self, flags: Image, is_classification: bool) -> tuple[float, float]:
        def measure() -> bytes:
            cloudy = seen = 0
            for values in _tiles(flags):
                values = values[values > 0] if is_classification else values[~np.isnan(values)]
                cloudy += int(np.count_nonzero(np.isin(values, SCL_CLOUD) if is_classification else values))
                seen += len(values)
            return json.dumps(
                [cloudy / seen if seen else 1, 1 - seen / (flags.grid.width * flags.grid.height)]
            ).encode()

        cloud, nodata = json.loads(self._opener.store.remember(f"cloud {flags.key} {is_classification}", measure))
        return cloud, nodata


def _tiles(image: Image) -> Iterator[np.ndarray]:
    grid, (height, width) = image.grid, image.tile_shape
    corners = [(top, left) for top in range(0, grid.height, height) for left in range(0, grid.width, width)]
    middle = len(corners) // 2
    for top, left in corners[middle:] + corners[:middle]:
        window = Window(left, top, min(width, grid.width - left), min(height, grid.height - top))
        yield from image.read(Selection.whole(grid, window), [0])
