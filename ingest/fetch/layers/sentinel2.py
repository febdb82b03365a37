"""Sentinel-2 Level-2A, chosen by the cloud over the farms."""

import re
from pathlib import Path
from typing import Any, ClassVar
from xml.etree import ElementTree

import numpy as np

from ingest.fetch.errors import UnusableError
from ingest.fetch.files import write_whole
from ingest.fetch.layers.months import SceneError, Sensor, View
from ingest.fetch.stac.item import Item
from ingest.fetch.windows.cut import values_at

_COMMON_NAMES = {
    "SCL": "scl",
    "B02": "blue",
    "B03": "green",
    "B04": "red",
    "B05": "rededge1",
    "B06": "rededge2",
    "B07": "rededge3",
    "B08": "nir",
    "B8A": "nir08",
    "B11": "swir16",
    "B12": "swir22",
}
_HIDDEN = (1, 3, 8, 9, 10, 11)  # defective, shadow, two kinds of cloud, cirrus, snow
_OFFSET = -1000
_OFFSET_FLAG = "earthsearch:boa_offset_applied"
# With the offset in it, this number would be a reflectance of -0.01.
_TOO_DARK = 900


class Sentinel2(Sensor):
    layer = "sentinel-2"
    collections = ("sentinel-2-c1-l2a", "sentinel-2-l2a")
    bands: ClassVar = {
        band: (band.lower(), name, f"{band.lower()}_10m", f"{band.lower()}_20m") for band, name in _COMMON_NAMES.items()
    }
    needed = ("SCL", "B04", "B08")
    nodata = 0

    def criteria(self) -> tuple:
        return self.cloud_limit, bool(self.job.settings.extraction.snap_auxdata)

    def suitable(self, items: list[Item]) -> list[Item]:
        return [item for item in items if "L1C" not in item.id + item.text("s2:product_uri")]

    def version(self, item: Item) -> tuple:
        is_sure = _OFFSET_FLAG not in item.properties
        return is_sure, _baseline(item) or 0, item.text("s2:generation_time"), *super().version(item)

    def views(self, items: list[Item]) -> list[View]:
        """The tile's own cloud share only decides which is looked at first. None can beat a spotless scene."""
        views, settled = [], self.ground.nothing()
        for item in sorted(items, key=lambda item: (not self.is_stored(item), _tile_cloud(item), item.date, item.id)):
            mask = item.mask(self.ground)
            if not (mask & ~settled).any() or not self.copy(item, "SCL"):
                continue
            classes = values_at(self.path(item, "SCL"), self.ground, mask)
            if (shown := classes > 0).any():
                cloud_share = float(np.average(np.isin(classes[shown], _HIDDEN), weights=self.ground.weights[shown]))
                views.append(View(item, shown, cloud_share))
                if cloud_share == 0 or (self.is_stored(item) and cloud_share < self.cloud_limit):
                    settled |= shown

        def rank(view: View) -> tuple:
            clear = self.ground.weights[view.shown].sum() * (1 - view.cloud_share)
            return not self.is_stored(view.item), len(self.lacking(view.item)), -clear

        return sorted(views, key=rank)

    def describe(self, view: View, folder: Path) -> dict[str, Any]:
        item = view.item
        if self.job.settings.extraction.snap_auxdata and "view:incidence_angle" not in item.properties:
            self._copy_angles(item, folder / "MTD_TL.xml")
        return {
            "treeledger:offset": self._offset(view, folder),
            "treeledger:tile_cloud_cover": item.properties.get("eo:cloud_cover"),
            "eo:cloud_cover": round(100 * view.cloud_share, 3),
            "s2:nodata_pixel_percentage": None,
            _OFFSET_FLAG: None,
        }

    def _offset(self, view: View, folder: Path) -> int:
        """From the baseline. Earth Search's older collection has at times taken it out, and its flag can be wrong."""
        item, baseline = view.item, _baseline(view.item)
        if baseline is None:
            red = item.asset(*self.bands["B04"]) or {}
            stated = red.get("raster:offset", (red.get("raster:bands") or [red])[0].get("offset"))
            if stated not in (0, -0.1):
                raise SceneError(item, "It states neither its processing baseline nor its offset.")
            return _OFFSET if stated else 0
        if baseline < 4:
            return 0
        if _OFFSET_FLAG not in item.properties:
            return _OFFSET
        is_clear = view.shown & ~np.isin(values_at(folder / "SCL.tif", self.ground, view.shown), _HIDDEN)
        for path in filter(Path.is_file, (folder / "B02.tif", folder / "B04.tif")):
            if (values_at(path, self.ground, is_clear)[is_clear] < _TOO_DARK).mean() > 0.1:
                return 0
        if item.properties[_OFFSET_FLAG]:
            raise SceneError(item, "The catalogue says that its offset was taken out, which its pixels do not confirm.")
        return _OFFSET

    def _copy_angles(self, item: Item, path: Path) -> None:
        if not path.is_file() and (asset := item.asset("granule-metadata", "granule_metadata")):
            try:
                content = self.catalogue.link(item, asset).get(self.job.web, limit=2**23).content
                ElementTree.fromstring(content)
            except (UnusableError, ElementTree.ParseError):
                raise SceneError(item, "The file with its view angles is absent or damaged.") from None
            write_whole(path, content)


def _baseline(item: Item) -> float | None:
    if re.fullmatch(r"\d\d?\.\d+", stated := item.text("s2:processing_baseline", "processing:version")):
        return float(stated)
    match = re.search(r"_N(\d{4})_", f"{item.text('s2:product_uri')} {item.id}")
    return int(match[1]) / 100 if match else None


def _tile_cloud(item: Item) -> float:
    stated = item.properties.get("eo:cloud_cover")
    return stated if isinstance(stated, int | float) else 100
