"""A synthetic tile of 10 km in UTM 36N with two farms in opposite corners, and every source's files for it.

Each year of Sentinel-2 is a case of its own.
"""

import json
import zipfile

import numpy as np
import rasterio
import shapely
from affine import Affine
from pyproj import Transformer
from scipy.io import netcdf_file

from ingest.fetch.project import fetch_project
from ingest.settings.load import load_settings

CRS, WEST, NORTH, SIDE_M = "EPSG:32636", 600_000, 100_000, 10_240
FARMS = {"near": (500, 500), "far": (9000, 9000)}  # metres east and south of the tile's corner; 200 m square
BANDS = ("B02", "B03", "B04", "B05", "B06", "B07", "B08", "B8A", "B11", "B12", "SCL")
COMMON_NAMES = ("blue", "green", "red", "rededge1", "rededge2", "rededge3", "nir", "nir08", "swir16", "swir22", "scl")
DEGREES = Affine(0.05, 0, 33.5, 0, -0.05, 1.5)
_TO_LONLAT = Transformer.from_crs(CRS, "EPSG:4326", always_xy=True)


def square(east, south, width=200, height=None):
    box = shapely.box(WEST + east, NORTH - south - (height or width), WEST + east + width, NORTH - south)
    return shapely.transform(box, _TO_LONLAT.transform, interleaved=False)


def metres(size):
    return Affine(size, 0, WEST, 0, -size, NORTH)


def write_tiff(path, values, transform, crs=CRS, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    shape = {"height": values.shape[0], "width": values.shape[1], "count": 1, "dtype": values.dtype}
    options = options or {"driver": "COG", "blocksize": 128, "overviews": "NONE", "compress": "deflate"}
    with rasterio.open(path, "w", crs=crs, transform=transform, **shape, **options) as file:
        file.write(values, 1)


def item(id, collection, day, assets, footprint=None, **properties):
    footprint = footprint or square(0, 0, SIDE_M)
    return {
        "type": "Feature",
        "stac_version": "1.0.0",
        "id": id,
        "collection": collection,
        "geometry": json.loads(shapely.to_geojson(footprint)),
        "bbox": list(footprint.bounds),
        "properties": {"datetime": f"{day}T08:00:00Z"} | properties,
        "links": [],
        "assets": {name: {"href": href} for name, href in assets.items()},
    }


def write_world(folder, url):
    _write_bands(folder)
    _write_climate(folder)
    return [*_optical(url), *_radar(folder, url), *_maps(folder, url)]


def _write_bands(folder):
    """With the offset taken out, red is about 500 and near infrared 3,500."""
    noise = np.random.default_rng(1).integers(-50, 51, (1024, 1024))
    for name, level in {"red": 1500, "nir": 4500, "dark_red": 500, "dark_nir": 3500}.items():
        write_tiff(folder / f"{name}.tif", (level + noise).astype("uint16"), metres(10))
    write_tiff(folder / "coarse.tif", (2500 + noise[:512, :512]).astype("uint16"), metres(20))
    clear = np.full((512, 512), 4, "uint8")
    on_farms, between, west, east = clear.copy(), clear.copy(), clear.copy(), clear.copy()
    on_farms[:64, :64], between[64:400], west[:, 256:], east[:, :256] = 9, 9, 0, 0
    for name, classes in {"clear": clear, "on_farms": on_farms, "between": between, "west": west, "east": east}.items():
        write_tiff(folder / f"{name}.tif", classes, metres(20))
    (folder / "page.tif").write_text("<html>Down for repairs</html>")
    (folder / "angles.xml").write_text("<Level-2A_Tile_ID/>")


def _optical(url):
    def scene(
        id, day, scl="clear", cloud=0, baseline="05.00", prefix="", names=BANDS, files=None, more=None, **options
    ):
        paths = dict.fromkeys(BANDS, "coarse") | {"B04": f"{prefix}red", "B08": f"{prefix}nir", "SCL": scl}
        hrefs = {name: f"{url}/{paths[band]}.tif?scene={id}" for name, band in zip(names, BANDS, strict=True)}
        properties = {"eo:cloud_cover": cloud, "s2:processing_baseline": baseline, "platform": "Sentinel-2A"}
        assets = {name: href for name, href in (hrefs | (files or {})).items() if href}
        return item(
            id, options.pop("collection", "sentinel-2-l2a"), day, assets, **options, **properties | (more or {})
        )

    flag = "earthsearch:boa_offset_applied"
    azure = {"B04": "https://account.blob.core.windows.net/container/red.tif", "granule-metadata": f"{url}/angles.xml"}
    return [
        scene("cloud-on-farms", "2022-01-05", "on_farms", cloud=2),
        scene("cloud-between", "2022-01-10", "between", cloud=66),
        scene("only-cloudy", "2022-02-10", "on_farms", cloud=2),
        scene("old-version", "2022-03-10", baseline="03.00", prefix="dark_"),
        scene("new-version", "2022-03-10"),
        scene("west-half", "2022-04-10", "west", footprint=square(0, 0, 5120, SIDE_M)),
        scene("east-half", "2022-04-10", "east", footprint=square(5120, 0, 5120, SIDE_M)),
        scene("one-farm", "2022-05-10", "west"),
        scene("../../escape", "2023-01-10", more={"note": f"see {url}/x?sig=SECRET", "token": "SECRET"}),
        scene("gone", "2021-01-05", files={"B08": f"{url}/absent.tif"}),
        scene("page", "2021-01-06", files={"B08": f"{url}/page.tif"}),
        scene("local", "2021-01-07", files={"B04": "file:///red.tif"}),
        scene("virtual", "2021-01-08", files={"B04": f"/vsicurl/{url}/red.tif"}),
        scene("no-mask", "2021-01-09", files={"SCL": None}),
        scene("sound", "2021-01-20", cloud=50),
        scene("c1", "2020-01-10", names=COMMON_NAMES, collection="sentinel-2-c1-l2a"),
        scene("c0", "2020-01-10", names=COMMON_NAMES, more={flag: True}, prefix="dark_"),
        scene("taken-out", "2020-02-10", names=COMMON_NAMES, more={flag: True}, prefix="dark_"),
        scene("wrongly-in", "2020-03-10", names=COMMON_NAMES, more={flag: False}, prefix="dark_"),
        scene("wrongly-out", "2020-04-10", names=COMMON_NAMES, more={flag: True}),
        scene("left-in", "2020-05-10", names=COMMON_NAMES, more={flag: False}),
        scene("signed", "2019-01-10", files=azure),
        *(scene(f"page-{n}", f"2018-01-{n % 28 + 1:02}", cloud=60 - n, more={"platform": f"{n}"}) for n in range(60)),
    ]


def _radar(folder, url):
    write_tiff(folder / "vv.tif", np.full((1024, 1024), 0.1, "float32"), metres(10))
    write_tiff(folder / "vh.tif", np.full((1024, 1024), 0.01, "float32"), metres(10))
    assets = {"vv": f"{url}/vv.tif", "vh": f"{url}/vh.tif"}
    passes = [("01-15", "ascending", 1), ("01-03", "descending", 2), ("02-03", "descending", 2)]
    passes += [("02-15", "descending", 3), ("03-03", "descending", 2), ("04-15", "ascending", 1)]
    return [
        item(day, "sentinel-1-rtc", f"2022-{day}", assets, **{"sat:orbit_state": way, "sat:relative_orbit": track})
        for day, way, track in passes
    ]


def _maps(folder, url):
    fine = Affine(1 / 3600, 0, 33.85, 0, -1 / 3600, 0.95)
    write_tiff(folder / "bucket/dem.tif", np.full((600, 600), 1200, "float32"), fine, "EPSG:4326")
    for year, code in ((2020, 30), (2021, 40)):
        write_tiff(folder / f"cover{year}.tif", np.full((600, 600), code, "uint8"), fine, "EPSG:4326")
    tiles = ""
    for column, code in enumerate((0, 10, 29)):  # the farms lie in the first two
        place = Affine(0.002, 0, 33.75 + 0.2 * column, 0, -0.002, 1)
        write_tiff(folder / f"soil/{column}.tif", np.full((100, 100), code, "uint8"), place, "EPSG:4326")
        tiles += f"""<ComplexSource><SourceFilename relativeToVRT="1">./soil/{column}.tif</SourceFilename>
            <DstRect xOff="{100 * column}" yOff="0" xSize="100" ySize="100"/></ComplexSource>"""
    (folder / "soil.vrt").write_text(
        f"""<VRTDataset><SRS>EPSG:4326</SRS><GeoTransform>33.75, 0.002, 0, 1, 0, -0.002</GeoTransform>
        <VRTRasterBand><NoDataValue>255</NoDataValue>{tiles}</VRTRasterBand></VRTDataset>"""
    )
    write_tiff(folder / "E.bil", np.full((20, 20), 0.25, "float32"), DEGREES, None, driver="EHdr")
    with zipfile.ZipFile(folder / "E.zip", "w") as archive:
        for name in ("E.bil", "E.hdr"):
            archive.write(folder / name, f"../{name}")
    return [
        item("dem", "cop-dem-glo-30", "2021-04-22", {"data": "s3://bucket/dem.tif"}),
        *(item(f"cover{y}", "esa-worldcover", f"{y}-01-01", {"map": f"{url}/cover{y}.tif"}) for y in (2020, 2021)),
    ]


def _write_climate(folder):
    """In 2022, month m has 10 m mm of rain, and temperatures from 10 + m to 20 + m."""
    for month in range(1, 13):
        rain = np.full((20, 20), 10 * month, "float32")
        rain[0] = -9999
        write_tiff(folder / f"rain.2022.{month:02}.tif", rain, DEGREES, "EPSG:4326", driver="GTiff")
    for variable, base in (("tmin", 10), ("tmax", 20)):
        with netcdf_file(folder / f"{variable}_2022.nc", "w") as file:
            centres = 0.05 * (np.arange(20) + 0.5)
            axes = {"time": np.arange(12.0) * 31, "lat": 1.5 - centres, "lon": 33.5 + centres}
            units = ("days since 2022-01-01", "degrees_north", "degrees_east")
            for (name, values), unit in zip(axes.items(), units, strict=True):
                file.createDimension(name, len(values))
                axis = file.createVariable(name, "d", (name,))
                axis[:], axis.units = values, unit
            values = file.createVariable(variable, "h", tuple(axes))
            values[:] = np.broadcast_to((base + np.arange(1, 13) + 73)[:, None, None] * 10, (12, 20, 20))
            values.scale_factor, values.add_offset = np.float64(0.1), np.float64(-73)


def write_project(folder, server, layers, years=(2022,), farms=FARMS, fetch="retries = 0", more=""):
    """Every address is the server's."""
    rows = [f'{name},"{square(*place).wkt}"' for name, place in farms.items()]
    (folder / "areas.csv").write_text("\n".join(["area_id,geometry", *rows]))
    addresses = {
        "chirps": "rain.{year}.{month}.tif",
        "terraclimate": "{variable}_{year}.nc",
        "soilgrids": "soil.vrt",
        "chave_e": "E.zip",
        "gwdd": "densities.csv",
        "wfo": "names.zip",
        "tokens": "token/{account}/{container}",
        "azure": "{path}",
        "s3": "{bucket}/{path}",
    }
    lines = ['[project]\nname = "Synthetic"', more, "[fetch]", f"years = {list(years)}", fetch]
    lines += [f"layers = {json.dumps(layers)}", f'catalog = "{getattr(server, "catalog", server.url)}"']
    lines += ["[fetch.addresses]", *(f'{name} = "{server.url}/{path}"' for name, path in addresses.items())]
    (folder / "treeledger.toml").write_text("\n".join(lines))
    return folder


def fetch(project, **options):
    """Each layer's outcome."""
    outcomes = fetch_project(project, load_settings(project), project / ".treeledger/fetch", **options)
    return {outcome.layer: outcome for outcome in outcomes}
