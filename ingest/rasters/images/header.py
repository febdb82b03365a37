"""What a raster file says about itself, read once for each content."""

import json
import math
import warnings
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine
from pyproj.exceptions import CRSError
from rasterio.enums import ColorInterp, Interleaving, MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from ingest.digests import Digests
from ingest.errors import InputError
from ingest.rasters.files import dataset_files
from ingest.rasters.images.band_dates import band_dates
from ingest.rasters.images.grid import Grid, parse_crs, standard_crs
from ingest.rasters.images.image import content_key
from ingest.rasters.images.tiff_blocks import is_plain
from ingest.rasters.images.truncation import is_truncated
from ingest.rasters.layers import patterns
from ingest.rasters.storage import archives
from ingest.rasters.storage.bucket import BucketPath
from ingest.rasters.storage.datasets import open_dataset
from ingest.rasters.zonal.store import Store
from ingest.threads import map_on_threads

Stamp = tuple[int, int] | None
_MOST_LEGEND_COLOURS = 40
_REPLACE_IT = "Download or copy it again."


@dataclass(frozen=True)
class Header:
    """The lists have one entry per band, an alpha band aside. `days` are ISO dates, where the file states them."""

    driver: str
    crs: str | None
    transform: list[float]
    width: int
    height: int
    dtype: str
    block_shape: tuple[int, int]
    is_interleaved: bool
    has_mask: bool
    nodata: list[float | None]
    scales: list[float]
    offsets: list[float]
    descriptions: list[str | None]
    days: list[str] | None
    has_plain_blocks: bool = False
    has_legend: bool = False


@dataclass(frozen=True)
class RasterFile:
    """`name` is for messages, `address` for GDAL. `stamps` are the size and time of each of its files."""

    name: str
    address: str
    key: str
    header: Header
    grid: Grid
    stamps: dict[Path, Stamp]

    def is_unchanged(self) -> bool:
        return all(_stamp(path) == stamp for path, stamp in self.stamps.items())

    def keeping_zero(self) -> "RasterFile":
        """For a cloud mask, in which 0 means clear even where the file calls it nodata."""
        header = replace(self.header, nodata=[value or None for value in self.header.nodata])
        return replace(self, header=header, key=content_key(self.key, "keeping zero"))


class Opener:
    """Identifies a project's files by their content, and remembers what was learnt from each in `store`."""

    def __init__(self, project: Path, digests: Digests, store: Store) -> None:
        self.project, self.store, self._digests = project, store, digests
        self._seen: dict[Path, tuple[Stamp, str]] = {}

    def digest_all(self, paths: Iterable[Path]) -> None:
        """On all cores, ahead of need: hashing a file takes about a quarter as long as decoding it."""
        list(map_on_threads(self._identify, paths))

    def name(self, path: Path) -> str:
        return patterns.shown(self.project, path)

    def digest(self, path: Path) -> str:
        files = dataset_files(path)
        for file in files:
            if not file.is_file():
                raise InputError(f"it reads {self.name(file)}, which is not a file on this machine.", self.name(path))
        return content_key([(file.suffix, self._identify(file)[1]) for file in files])

    def raster(self, path: Path, crs: str | None, setting: str, variable: str | None = None) -> RasterFile:
        """`crs` is the user's, and `setting` says where in the settings it belongs."""
        name, member = self.name(path), archives.split(path)[1]
        key = content_key(self.digest(path), variable, member, isinstance(path, BucketPath))
        stamps = {file: self._identify(file)[0] for file in dataset_files(path)}
        quote = "" if '"' in str(path) else '"'
        address = f"NETCDF:{quote}{path}{quote}:{variable}" if variable else archives.address(path)

        def read() -> bytes:
            for file in stamps:
                if is_truncated(file):
                    raise InputError(f"the file is truncated: it ends before its data. {_REPLACE_IT}", self.name(file))
            return json.dumps(asdict(_read_header(address, stamps, name, variable))).encode()

        fields = json.loads(self.store.remember(f"header {key}", read))
        header = Header(**fields | {"block_shape": tuple(fields["block_shape"])})
        crs = choose_crs(header.crs, crs, name, setting)
        grid = Grid(crs, Affine(*header.transform), header.width, header.height)
        if grid.is_geographic and abs(grid.to_xy(np.zeros(1), np.array([grid.height / 2]))[1]) > 90:
            raise InputError(f"its coordinates are not degrees. Correct crs in {setting}, or in the file.", name)
        return RasterFile(name, address, content_key(key, crs), header, grid, stamps)

    def _identify(self, path: Path) -> tuple[Stamp, str]:
        """The stamp comes first, so that any change since the digest shows in it."""
        if path not in self._seen:
            self._seen[path] = _stamp(path), self._digests.of(path)
        return self._seen[path]


def choose_crs(stated: str | None, given: str | None, file: str, setting: str) -> str:
    """The coordinate system from the file or the settings, which must not contradict each other."""
    try:
        own, users = (standard_crs(crs) if crs else None for crs in (stated, given))
    except CRSError:
        raise InputError(f'crs = "{given}" in {setting} is not a coordinate system. Use an EPSG code.', file) from None
    if own and not (parse_crs(own).is_geographic or parse_crs(own).is_projected):
        own = None
    if own and users and not parse_crs(own).equals(parse_crs(users), ignore_axis_order=True):
        raise InputError(
            f'the file is in {parse_crs(own).name}, but {setting} has crs = "{given}". Remove crs, or mend the file.',
            file,
        )
    if crs := own or users:
        return crs
    raise InputError(
        f'the file states no coordinate system (CRS). Add its crs, such as crs = "EPSG:32622", to {setting} in '
        "treeledger.toml.",
        file,
    )


def damaged(name: str, error: BaseException) -> InputError:
    while error.__cause__:
        error = error.__cause__
    cause = str(error).strip().rstrip(".")
    return InputError(f"cannot be read: it is truncated, damaged or of another format ({cause}). {_REPLACE_IT}", name)


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _read_header(address: str, files: Iterable[Path], name: str, variable: str | None) -> Header:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with open_dataset(address, files) as dataset:
                return _describe(dataset, name)
    except RasterioError as error:
        if variable:
            raise InputError(f'it has no variable "{variable}", or is no NetCDF file. Check variable.', name) from None
        raise damaged(name, error) from None


def _describe(dataset: rasterio.DatasetReader, name: str) -> Header:
    if not dataset.count:
        variables = ", ".join(address.rpartition(":")[2] for address in dataset.subdatasets)
        raise InputError(f"it holds several variables ({variables}). Choose one with the variable setting.", name)
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise InputError("its pixels have no place on a map. Georeference or terrain-correct it first.", name)
    if dataset.dtypes[0].startswith("complex") or len(set(dataset.dtypes)) > 1:
        raise InputError("its bands are complex, or of mixed types. Convert them to one real type.", name)
    count = dataset.count - (dataset.count in (2, 4) and dataset.colorinterp[-1] == ColorInterp.alpha)
    has_mask = MaskFlags.per_dataset in dataset.mask_flag_enums[0]
    count = count if has_mask else dataset.count
    return Header(
        driver=dataset.driver,
        crs=dataset.crs.to_wkt() if dataset.crs else None,
        transform=list(dataset.transform[:6]),
        width=dataset.width,
        height=dataset.height,
        dtype=dataset.dtypes[0],
        block_shape=dataset.block_shapes[0],
        is_interleaved=dataset.count > 1 and dataset.interleaving == Interleaving.pixel,
        has_mask=has_mask,
        nodata=[None if value is None or math.isnan(value) else value for value in dataset.nodatavals[:count]],
        scales=list(dataset.scales[:count]),
        offsets=list(dataset.offsets[:count]),
        descriptions=list(dataset.descriptions[:count]),
        days=band_dates(dataset, count),
        has_plain_blocks=not has_mask and is_plain(dataset),
        has_legend=_has_legend(dataset),
    )


def _has_legend(dataset: rasterio.DatasetReader) -> bool:
    """Whether it has a colour table of a few colours. A ramp for amounts has many."""
    try:
        return len(set(dataset.colormap(1).values())) <= _MOST_LEGEND_COLOURS
    except ValueError:
        return False
