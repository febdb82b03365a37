import pytest

from ingest.rasters.images import file_image, tiff_blocks


@pytest.fixture
def small_tiles(monkeypatch):
    """Tiles of 16 x 16 pixels, so that small rasters have many."""
    monkeypatch.setattr(file_image, "_TILE_PIXELS", 256)


@pytest.fixture
def small_plain_blocks(monkeypatch):
    """Compressed blocks of any size are inflated without GDAL, four of 16 x 16 pixels to a tile."""
    monkeypatch.setattr(file_image, "_TILE_PIXELS", 1024)
    monkeypatch.setattr(tiff_blocks, "_LEAST_BLOCK_PIXELS", 1)


@pytest.fixture
def reads(monkeypatch):
    """The file, band and window of everything that GDAL decodes."""
    log, read_blocks = [], file_image._read_blocks

    def logged(dataset, bands, pixels, block_shape, is_mask):
        log.extend((dataset.name, band, window) for band in bands for window in pixels.reads(block_shape))
        return read_blocks(dataset, bands, pixels, block_shape, is_mask)

    monkeypatch.setattr(file_image, "_read_blocks", logged)
    return log
