"""KML for phones and GPX for GPS receivers. Both are written plot by plot, so that a large pack needs little memory."""

import html
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.sax.saxutils import XMLGenerator
from xml.sax.xmlreader import AttributesImpl

import pandas as pd
import shapely

from ml.design.pack import NO_LAYOUT, Pack

_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# Line colours, as KML writes them: alpha, blue, green, red.
_COLOURS = {"selected": "ff00d7ff", "reserve": "ffffbf00", "measured": "ff50c878", "boundary": "ffffffff"}


class _Xml:
    def __init__(self, generator: XMLGenerator) -> None:
        self._generator = generator

    @contextmanager
    def element(self, tag: str, **attributes: str) -> Iterator[None]:
        self._generator.startElement(tag, AttributesImpl(attributes))
        yield
        self._generator.endElement(tag)
        self._generator.ignorableWhitespace("\n")

    def texts(self, **texts: str) -> None:
        for tag, text in texts.items():
            self._generator.startElement(tag, AttributesImpl({}))
            self._generator.characters(_FORBIDDEN_IN_XML.sub("\ufffd", text))
            self._generator.endElement(tag)


@contextmanager
def _document(path: Path, root: str, **attributes: str) -> Iterator[_Xml]:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        generator = XMLGenerator(file, encoding="utf-8", short_empty_elements=True)
        generator.startDocument()
        xml = _Xml(generator)
        with xml.element(root, **attributes):
            yield xml
        generator.endDocument()


def write_kml(pack: Pack, path: Path, title: str) -> None:
    """A folder for each plot, with its outline, subplots and corners, and one for the boundaries around them."""
    subplots, corners = _by_plot(pack.subplots), _by_plot(pack.corners)
    with _document(path, "kml", xmlns="http://www.opengis.net/kml/2.2") as xml, xml.element("Document"):
        xml.texts(name=title)
        for name, colour in _COLOURS.items():
            with xml.element("Style", id=name):
                with xml.element("LineStyle"):
                    xml.texts(color=colour, width="2")
                with xml.element("PolyStyle"):
                    xml.texts(fill="0")
        for plot in pack.plots.itertuples():
            with xml.element("Folder"):
                xml.texts(name=plot.plot_id)
                if (shape := _outline_or_position(plot)) is not None:
                    # Viewers show a description as HTML, so the user's text is escaped for that too.
                    _placemark(xml, shape, plot.status, name=plot.plot_id, description=html.escape(_describe(plot)))
                for subplot in subplots.get(plot.plot_id, ()):
                    name = f"{plot.plot_id} S{subplot.subplot_id}"
                    pegs = {} if pd.isna(subplot.corner_ids) else {"description": f"corners {subplot.corner_ids}"}
                    _placemark(xml, subplot.geometry, plot.status, name=name, **pegs)
                for corner in corners.get(plot.plot_id, ()):
                    point = shapely.Point(corner.longitude, corner.latitude)
                    _placemark(xml, point, plot.status, name=f"{plot.plot_id} C{corner.corner_id}")
        with xml.element("Folder"):
            xml.texts(name="Boundaries")
            for boundary in pack.boundaries.itertuples():
                _placemark(xml, boundary.geometry, "boundary", name=boundary.name)


def write_gpx(pack: Pack, path: Path, title: str) -> None:
    """A waypoint at each centre and corner, and a track around each plot and subplot."""
    subplots, corners = _by_plot(pack.subplots), _by_plot(pack.corners)
    with _document(path, "gpx", xmlns="http://www.topografix.com/GPX/1/1", version="1.1", creator="treeledger") as xml:
        with xml.element("metadata"):
            xml.texts(name=title)
        for plot in pack.plots.dropna(subset=["longitude", "latitude"]).itertuples():
            with xml.element("wpt", **_position(plot.longitude, plot.latitude)):
                xml.texts(name=plot.plot_id, desc=_describe(plot), type="plot")
            for corner in corners.get(plot.plot_id, ()):
                with xml.element("wpt", **_position(corner.longitude, corner.latitude)):
                    xml.texts(name=f"{plot.plot_id} C{corner.corner_id}", type="corner")
        for plot in pack.plots.itertuples():
            if pd.notna(plot.geometry):
                _track(xml, plot.geometry, name=plot.plot_id, type="plot")
            for subplot in subplots.get(plot.plot_id, ()):
                _track(xml, subplot.geometry, name=f"{plot.plot_id} S{subplot.subplot_id}", type="subplot")


def _by_plot(table: pd.DataFrame) -> Mapping[str, list[Any]]:
    rows: dict[str, list[Any]] = {}
    for row in table.itertuples(index=False):
        rows.setdefault(row.plot_id, []).append(row)
    return rows


def _describe(plot: Any) -> str:
    parts = [plot.status if pd.isna(plot.reserve_rank) else f"reserve {plot.reserve_rank}"]
    labelled = {"stratum": plot.stratum, "area": plot.area_id, "unit": plot.unit_id, "category": plot.category}
    parts += [f"{label} {value}" for label, value in labelled.items() if pd.notna(value)]
    if rank := getattr(plot, "revisit_rank", None):
        parts[0] = f"revisit {rank}"
    if plot.layout == NO_LAYOUT:
        parts.append("no rectangle of 16 subplots fits")
    if pd.notna(plot.bearing_degrees):
        parts.append(f"corner 1 to 2 at {plot.bearing_degrees:.0f} degrees from true north")
    return "; ".join(parts)


def _outline_or_position(plot: Any) -> shapely.Geometry | None:
    if pd.notna(plot.geometry):
        return plot.geometry
    return None if pd.isna(plot.longitude) else shapely.Point(plot.longitude, plot.latitude)


def _placemark(xml: _Xml, shape: shapely.Geometry, style: str, **texts: str) -> None:
    with xml.element("Placemark"):
        xml.texts(**texts, styleUrl=f"#{style}")
        if shape.geom_type == "Point":
            with xml.element("Point"):
                xml.texts(coordinates=_coordinates(shape))
        elif shape.geom_type == "Polygon":
            _polygon(xml, shape)
        else:
            with xml.element("MultiGeometry"):
                for part in shape.geoms:
                    _polygon(xml, part)


def _polygon(xml: _Xml, polygon: shapely.Polygon) -> None:
    with xml.element("Polygon"):
        for number, ring in enumerate(shapely.get_rings(polygon)):
            with xml.element("innerBoundaryIs" if number else "outerBoundaryIs"), xml.element("LinearRing"):
                xml.texts(coordinates=_coordinates(ring))


def _coordinates(shape: shapely.Geometry) -> str:
    return " ".join(
        f"{longitude:.8f},{latitude:.8f}" for longitude, latitude in shapely.get_coordinates(shape).tolist()
    )


def _track(xml: _Xml, shape: shapely.Geometry, **texts: str) -> None:
    with xml.element("trk"):
        xml.texts(**texts)
        for ring in shapely.get_rings(shapely.get_parts(shape)):
            with xml.element("trkseg"):
                for point in shapely.get_coordinates(ring).tolist():
                    with xml.element("trkpt", **_position(*point)):
                        pass


def _position(longitude: float, latitude: float) -> dict[str, str]:
    return {"lat": f"{latitude:.8f}", "lon": f"{longitude:.8f}"}
