"""Dates, offsets, cloud and angles from a SAFE product's XML, a STAC item, or Earth Engine's properties."""

import datetime
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ingest.errors import InputError
from ingest.rasters.storage.archives import read_small

# In the order of the band_id of ESA's metadata.
_BAND_IDS = ("b01", "b02", "b03", "b04", "b05", "b06", "b07", "b08", "b8a", "b09", "b10", "b11", "b12")
_FIRST_BASELINE_WITH_OFFSET = 4.0
_BASELINE_OFFSET = -1000.0
# In a product's name, a collection's id or a folder's name. Earth Engine's COPERNICUS/S2 is Level-1C.
_LEVEL = re.compile(
    r"(?<![a-z0-9])(?:(?P<top>(?:msi)?l1c|s2msi1c|level[-_ ]?1c|copernicus/s2(?:_harmonized)?(?=/))"
    r"|(?:msi)?l2a|s2msi2a|level[-_ ]?2a|s2_sr)(?![a-z0-9])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class SceneMetadata:
    """None where the metadata is silent. Angles are in degrees, and means over the scene.

    `may_be_harmonised` marks Earth Engine's properties where they do not name their collection.
    `offsets_are_settled` marks those that `fetch` wrote, which outrank the baseline.
    """

    date: datetime.date | None = None
    offsets: Mapping[str, float] | None = None
    quantification: float | None = None
    cloud_share: float | None = None
    nodata_share: float | None = None
    platform: str | None = None
    is_top_of_atmosphere: bool | None = None
    sun_zenith: float | None = None
    sun_azimuth: float | None = None
    view_zenith: float | None = None
    view_azimuth: float | None = None
    may_be_harmonised: bool | None = None
    offsets_are_settled: bool | None = None


def names_level_1c(text: str) -> bool | None:
    """By the last processing level that `text` names. None if it names none."""
    return [None, *(bool(match["top"]) for match in _LEVEL.finditer(text))][-1]


def read_metadata(files: Mapping[str, Path]) -> SceneMetadata:
    """`files` are by their names in messages. XML, which ESA wrote, outranks JSON."""
    merged, settled = SceneMetadata(), None
    for name, path in sorted(files.items(), key=lambda file: file[1].suffix.lower() != ".xml"):
        try:
            found = _from_xml(path) if path.suffix.lower() == ".xml" else _from_json(path)
        except (ElementTree.ParseError, ValueError, TypeError, LookupError, OverflowError) as error:
            raise InputError(f"the scene's metadata cannot be read ({error}). Download it again.", name) from None
        settled = found.offsets if found.offsets_are_settled else settled
        silent = [field.name for field in fields(merged) if getattr(merged, field.name) is None]
        merged = replace(merged, **{name: getattr(found, name) for name in silent})
    if any(b"boa_offset_applied" in read_small(path) for path in files.values()):
        # Earth Search took the offset out of some of its files, and its flag for that is known to be wrong at times.
        merged = replace(merged, offsets=None if any((merged.offsets or {}).values()) else merged.offsets)
    return replace(merged, offsets=settled) if settled else merged


def _from_xml(path: Path) -> SceneMetadata:
    root = ElementTree.fromstring(read_small(path))

    def text(*names: str) -> str | None:
        return next(filter(None, (root.findtext(f".//{name}") for name in names)), None)

    def view(angle: str) -> list[float]:
        return [float(found.text or "") for found in root.iterfind(f".//Mean_Viewing_Incidence_Angle/{angle}")]

    listed = {_BAND_IDS[int(found.attrib["band_id"])]: float(found.text or "") for found in root.iter("BOA_ADD_OFFSET")}
    return SceneMetadata(
        date=_day(text("PRODUCT_START_TIME", "SENSING_TIME")),
        offsets=listed or _offsets_of(text("PROCESSING_BASELINE")),
        quantification=_number(text("BOA_QUANTIFICATION_VALUE")),
        cloud_share=_share(text("Cloud_Coverage_Assessment", "CLOUDY_PIXEL_PERCENTAGE")),
        nodata_share=_share(text("NODATA_PIXEL_PERCENTAGE")),
        platform=_platform(text("SPACECRAFT_NAME", "TILE_ID")),
        is_top_of_atmosphere=names_level_1c(root.tag.rpartition("}")[2]),
        sun_zenith=_number(text("Mean_Sun_Angle/ZENITH_ANGLE")),
        sun_azimuth=_number(text("Mean_Sun_Angle/AZIMUTH_ANGLE")),
        view_zenith=_mean_angle(view("ZENITH_ANGLE")),
        view_azimuth=_mean_angle(view("AZIMUTH_ANGLE")),
    )


def _from_json(path: Path) -> SceneMetadata:
    document = json.loads(read_small(path))
    if not isinstance(document, dict):
        return SceneMetadata()
    known: dict[str, Any] = document | (document.get("properties") or {})

    def value(*names: str) -> Any:
        return next((known[name] for name in names if known.get(name) is not None), None)

    def view(angle: str, stac_name: str) -> Iterable[float]:
        bands = [number for name, number in sorted(known.items()) if name.startswith(f"MEAN_INCIDENCE_{angle}_ANGLE")]
        return [float(number) for number in bands or [value(stac_name)] if number is not None]

    day = _day(value("datetime", "start_datetime"))
    if (milliseconds := value("system:time_start")) is not None:
        day = datetime.datetime.fromtimestamp(float(milliseconds) / 1000, datetime.UTC).date()
    names = ("collection", "id", "system:id", "PRODUCT_ID", "s2:product_uri", "s2:product_type", "product:type")
    product = " ".join(str(known.get(name, "")) for name in names)
    baseline = value("PROCESSING_BASELINE", "s2:processing_baseline", "processing:version")
    settled = _number(value("treeledger:offset"))
    # Earth Engine's harmonised collection keeps the baseline in its properties, but has taken the offset out.
    offset = 0.0 if settled is None and "HARMONIZED" in product else settled
    return SceneMetadata(
        date=day,
        offsets=_offsets_of(baseline) if offset is None else dict.fromkeys(_BAND_IDS, offset),
        offsets_are_settled=settled is not None or None,
        cloud_share=_share(value("CLOUDY_PIXEL_PERCENTAGE", "eo:cloud_cover")),
        nodata_share=_share(value("NODATA_PIXEL_PERCENTAGE", "s2:nodata_pixel_percentage")),
        platform=_platform(value("SPACECRAFT_NAME", "platform")),
        is_top_of_atmosphere=names_level_1c(product),
        may_be_harmonised=("PROCESSING_BASELINE" in known and "COPERNICUS/" not in product) or None,
        sun_zenith=_sun_zenith(value("MEAN_SOLAR_ZENITH_ANGLE", "s2:mean_solar_zenith"), value("view:sun_elevation")),
        sun_azimuth=_number(value("MEAN_SOLAR_AZIMUTH_ANGLE", "s2:mean_solar_azimuth", "view:sun_azimuth")),
        view_zenith=_mean_angle(list(view("ZENITH", "view:incidence_angle"))),
        view_azimuth=_mean_angle(list(view("AZIMUTH", "view:azimuth"))),
    )


def _number(text: Any) -> float | None:
    return None if text is None else float(text)


def _share(percent: Any) -> float | None:
    return None if percent is None else float(percent) / 100


def _day(text: Any) -> datetime.date | None:
    return datetime.date.fromisoformat(str(text).strip()[:10]) if text else None


def _sun_zenith(zenith: Any, elevation: Any) -> float | None:
    return _number(zenith) if zenith is not None or elevation is None else 90 - float(elevation)


def _platform(text: Any) -> str | None:
    match = re.match(r"(?:sentinel-?|s)2([a-d])", str(text), re.IGNORECASE)
    return f"S2{match[1].upper()}" if match else None


def _offsets_of(baseline: Any) -> dict[str, float] | None:
    if baseline is None or not re.fullmatch(r"\d\d?\.\d+", str(baseline).strip()):
        return None
    return dict.fromkeys(_BAND_IDS, _BASELINE_OFFSET if float(baseline) >= _FIRST_BASELINE_WITH_OFFSET else 0.0)


def _mean_angle(degrees: Sequence[float]) -> float | None:
    """The mean direction, so that 359 and 1 give 0."""
    radians = [math.radians(angle) for angle in degrees if math.isfinite(angle)]
    return math.degrees(math.atan2(sum(map(math.sin, radians)), sum(map(math.cos, radians)))) % 360 if radians else None
