"""GeoTIFFs whose blocks are inflated without GDAL give the pixels that were written, and others are left to it."""

import numpy as np
import pytest
import rasterio
import shapely
from numpy.testing import assert_allclose

from ingest.errors import InputError
from ingest.rasters.images import file_image, tiff_blocks
from tests.rasters import NORTH, WEST, Zonal, catalogue_of, on_pixels, one_layer, pixel_box, write_raster

PLAIN = {"tiled": True, "blockxsize": 256, "blockysize": 272, "compress": "deflate", "interleave": "band"}
SHAPE = (600, 1100)
BOXES = [(0, 0, 3, 2), (250, 260, 270, 280), (1000, 500, 1100, 600), (100, 100, 900, 560), (255, 0, 257, 600)]
FARMS = [on_pixels(shapely.box(*box).segmentize(1)) for box in BOXES]  # or long edges would bend
LAYER = [{"name": "layer", "path": "layer.tif"}]


def noise(dtype="uint16", bands=2):
    values = np.random.default_rng(1).integers(-100, 100, (bands, *SHAPE))
    return (np.abs(values) if np.dtype(dtype).kind == "u" else values).astype(dtype)


def box_means(plane, nodata=7):
    masked = np.ma.masked_equal(plane.astype(float), nodata)
    return [masked[top:bottom, left:right].mean() or np.nan for left, top, right, bottom in BOXES]


def is_plain(project):
    return catalogue_of(project, rasters=LAYER).layers[0].bands[0].image.file.header.has_plain_blocks


@pytest.mark.parametrize("dtype", ["uint8", "int8", "int16", "uint16", "uint32", "int64", "float32", "float64"])
def test_every_type(tmp_path, reads, dtype):
    values = noise(dtype)
    write_raster(tmp_path / "layer.tif", values, nodata=7, **PLAIN)
    result = Zonal(tmp_path, FARMS, rasters=LAYER)
    assert_allclose([result[f"layer_{n}"].values for n in (1, 2)], list(map(box_means, values)), atol=1e-5)
    assert reads == []


@pytest.mark.parametrize(
    ("dtype", "options", "expected"),
    [
        ("uint16", {"bigtiff": "yes"}, True),
        ("uint16", {"tiled": False, "blockysize": 64}, True),
        ("uint16", {"predictor": 2}, False),
        ("float32", {"predictor": 3}, False),
        ("uint16", {"endianness": "big"}, False),
        ("uint16", {"nbits": 12}, False),
        ("float32", {"nbits": 16}, False),
        ("uint16", {"interleave": "pixel"}, False),
        ("uint16", {"compress": "zstd"}, False),
        ("uint16", {"blockxsize": 16, "blockysize": 16}, False),
    ],
)
def test_other_layouts(tmp_path, dtype, options, expected):
    values = noise(dtype)
    write_raster(tmp_path / "layer.tif", values, nodata=7, **PLAIN | options)
    assert_allclose(Zonal(tmp_path, FARMS, rasters=LAYER)["layer_2"].values, box_means(values[1]), atol=1e-5)
    assert is_plain(tmp_path) == expected


def test_a_predictor_is_noticed_even_if_its_tag_is_not(tmp_path, monkeypatch):
    monkeypatch.setattr(tiff_blocks, "_HARMLESS_TAGS", {*tiff_blocks._HARMLESS_TAGS, "PREDICTOR"})
    values = noise(bands=1)
    values[:, :272] = 0  # the same with a predictor as without
    write_raster(tmp_path / "layer.tif", values, predictor=2, **PLAIN)
    assert not is_plain(tmp_path)


def test_a_cog_and_the_blocks_that_a_sparse_file_leaves_out(tmp_path, reads):
    [values] = noise(bands=1)
    values[256:, :256] = values[512:, 1024:] = 7
    write_raster(tmp_path / "layer.tif", values, driver="COG", nodata=7, compress="deflate", blocksize=256, sparse_ok=1)
    with rasterio.open(tmp_path / "layer.tif") as dataset:
        assert dataset.get_tag_item("BLOCK_OFFSET_0_1", "TIFF", 1) is None
    assert_allclose(one_layer(tmp_path, FARMS).values, box_means(values), atol=1e-5)
    assert reads == []


@pytest.mark.parametrize("seam", [512, 300], ids=["on a block's edge", "within a block"])
def test_a_mosaic(tmp_path, seam):
    [values] = noise(bands=1)
    write_raster(tmp_path / "a.tif", values[:, :seam], nodata=7, **PLAIN)
    write_raster(tmp_path / "b.tif", values[:, seam:], corner=(WEST + 10 * seam, NORTH), nodata=7, **PLAIN)
    assert_allclose(one_layer(tmp_path, FARMS, "*.tif").values, box_means(values), atol=1e-5)


def test_only_blocks_under_zones_are_inflated_and_each_once(tmp_path, monkeypatch):
    write_raster(tmp_path / "layer.tif", noise(bands=1), **PLAIN)
    blocks, gather = [], file_image.gather
    monkeypatch.setattr(file_image, "gather", lambda *given: blocks.extend(p[:2] for p in given[-1]) or gather(*given))
    one_layer(tmp_path, [pixel_box(250, 1, 260, 9), pixel_box(1, 1, 3, 3), pixel_box(1090, 590, 1095, 595)])
    assert sorted(blocks) == [(0, 0), (0, 1), (2, 4)]


def test_a_damaged_block_is_refused(tmp_path):
    path = write_raster(tmp_path / "layer.tif", noise(), **PLAIN)
    with rasterio.open(path) as dataset:
        offset = int(dataset.get_tag_item("BLOCK_OFFSET_0_0", "TIFF", 2))
    with path.open("r+b") as file:
        file.seek(offset + 1000)
        file.write(b"damage")
    with pytest.raises(InputError, match=r"layer\.tif: cannot be read"):
        Zonal(tmp_path, FARMS, rasters=LAYER)
