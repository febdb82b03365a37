"""Rainfall and temperature, in whole years of monthly values."""

import datetime
from collections.abc import Callable
from pathlib import Path

import rasterio
from rasterio.errors import RasterioError

from ingest.fetch.addresses import shown
from ingest.fetch.errors import FetchError, RefusedError, UnusableError
from ingest.fetch.job import Job, digest_of
from ingest.fetch.layers.maps import file_name
from ingest.fetch.layers.sources import source_of
from ingest.fetch.manifest import Answer, Note
from ingest.fetch.windows.cut import Piece, cut, is_complete
from ingest.fetch.windows.remote import AbsentError, Link

# Copies a year into a folder, and gives the address of each file by its name.
YearCopier = Callable[[Job, int, Path], dict[str, str]]
_CHIRPS_SEA = -9999
_MOST_NETCDF_BYTES = 2**30
# A year can take this long to be published.
_YEARS_LATE = 2


def fetch_rainfall(job: Job) -> None:
    _fetch_years(job, "rainfall", job.fetch.addresses.chirps, _copy_rainfall)


def fetch_temperature(job: Job) -> None:
    _fetch_years(job, "temperature", job.fetch.addresses.terraclimate, _copy_temperature)


def _fetch_years(job: Job, layer: str, address: str, copy: YearCopier) -> None:
    """A year that is not over, or not yet published, is stood in for by the latest that is."""
    question, this_year = digest_of(job.ground.digest, file_name(address)), datetime.date.today().year
    years = sorted({min(year, this_year - 1) for year in job.fetch.years})
    for year in years:
        if job.is_settled(key := f"{layer} {year}", question):
            continue
        try:
            answer = _fetch_year(job, layer, year, question, copy)
        except FetchError as error:
            if not (isinstance(error, AbsentError) or (isinstance(error, RefusedError) and error.status == 404)):
                if not job.is_settled(key, question, or_open=True):
                    raise
                job.remarks.append(f"{year} could not be looked up again. {error}")
            elif year < this_year - _YEARS_LATE:
                raise FetchError(f"{error} [fetch.addresses] sets where to look.") from None
            note = Note(code="fetch_year_unpublished", message=f"The {layer} of {year} is not published in full.")
            answer = Answer(question=question, is_final=False, notes=[note])
            if year == min(years):
                years.append(year - 1)
        if not job.dry_run:
            job.manifest.answer(key, answer)


def _fetch_year(job: Job, layer: str, year: int, question: str, copy: YearCopier) -> Answer:
    folder = job.folder(layer, str(year))
    addresses = copy(job, year, job.draft(folder))
    if job.dry_run:
        return Answer(question=question, is_final=False)
    if not all((job.draft(folder) / name).is_file() for name in addresses):
        message = f"The source has no {layer} of {year} for any farm or plot."
        return Answer(question=question, is_final=True, notes=[Note(code="fetch_layer_lacking", message=message)])
    job.finish(folder)
    entries = [
        job.manifest.describe(folder / name, layer, source_of(layer), file_name(address), address)
        for name, address in addresses.items()
    ]
    job.manifest.record(*entries)
    return Answer(question=question, is_final=True, files=[entry.file for entry in entries])


def _copy_rainfall(job: Job, year: int, folder: Path) -> dict[str, str]:
    addresses = {
        f"{year}-{month:02}.tif": job.fetch.addresses.chirps.format(year=year, month=f"{month:02}")
        for month in range(12, 0, -1)  # the last is the likeliest to be absent
    }

    def copy(name: str) -> None:
        job.copy(Link(addresses[name]), folder / name, Piece(file_name(addresses[name]), _CHIRPS_SEA))

    job.each(f"rainfall: months of {year}", copy, list(addresses))
    return addresses


def _copy_temperature(job: Job, year: int, folder: Path) -> dict[str, str]:
    """GDAL cannot read NetCDF in parts, so the whole world is downloaded, once for each user."""
    days = [f"{year}-{month:02}-01" for month in range(1, 13)]

    def copy(variable: str) -> tuple[str, str]:
        address = job.fetch.addresses.terraclimate.format(variable=variable, year=year)
        path, piece = folder / f"{variable}.tif", Piece(file_name(address), crs="EPSG:4326", band_names=days)
        if not is_complete(path, piece, job.ground):
            with job.cached(address, ".nc", _MOST_NETCDF_BYTES) as world:
                try:
                    if world:
                        with rasterio.open(f'NETCDF:"{world}":{variable}', driver="netCDF") as dataset:
                            cut(dataset, path, piece, job.ground)
                except RasterioError:
                    raise UnusableError(f"{shown(address)} is no NetCDF file of {variable}. Check it.") from None
        return path.name, address

    return dict(job.each(f"temperature: files of {year}", copy, ["tmin", "tmax"]))
