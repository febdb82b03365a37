"""Builds small land tables from metres, by geodesics that the code under test does not use."""

import math
import random
from datetime import date

import pyarrow as pa
import pyproj

from ingest.geometry.check import check_geometry
from ingest.schema import TABLES
from ingest.settings import Settings
from ingest.workers import ON_THREADS

KENYA = (36.9, -0.42)
_GEOD = pyproj.Geod(ellps="WGS84")


def place(points_m, origin=KENYA):
    """Longitude and latitude of points given in metres east and north of the origin."""
    return [_GEOD.fwd(*origin, math.degrees(math.atan2(x, y)), math.hypot(x, y))[:2] for x, y in points_m]


def rectangle(x=0, y=0, width=25, height=None, origin=KENYA):
    height = height or width
    return place([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], origin)


def wkt(points):
    return "POLYGON ((" + ", ".join(f"{x!r} {y!r}" for x, y in [*points, points[0]]) + "))"


def geoshape(points, accuracies=None):
    fixes = [f"{y!r} {x!r} 1500 {a}" for (x, y), a in zip(points, accuracies or [3] * len(points), strict=True)]
    return ";".join([*fixes, fixes[0]])


def swapped(points):
    return [(y, x) for x, y in points]


def settings(**limits):
    return Settings(project={"name": "Test"}, geometry=limits)


def messy_land(count=120):
    """Rows of areas, strata and plots, with overlaps, slivers, copies, repeated ids and broken shapes."""
    rng, areas = random.Random(1), []
    for number in range(count):
        x, y = (100 * step + rng.choice([0, 0, 0, 2, 30]) for step in divmod(number, 10))
        corners = rectangle(x, y, 100)
        faulty = {7: wkt(swapped(corners)), 11: wkt([corners[at] for at in (0, 2, 1, 3)]), 13: None, 17: "POLYGON (("}
        faulty[19] = wkt(rectangle(250, 250, 100))
        enrolled_on = rng.choice([None, date(2020, 1, 1), date(2021, 1, 1)])
        geometry = faulty.get(number % 23, wkt(corners))
        areas.append({"area_id": f"A{number % (count - 3)}", "geometry": geometry, "enrolled_on": enrolled_on})
    rng.shuffle(areas)
    strata = [{"stratum": name, "geometry": wkt(rectangle(x, -50, 500, 2000))} for name, x in (("W", -50), ("E", 450))]
    plots = [
        {"plot_id": f"P{number}", "area_id": area_id, "geometry": wkt(rectangle(x, 420))}
        for number, (area_id, x) in enumerate([("A4", 40), ("A90", 140), ("none", 240), (None, 980)])
    ]
    return {"areas": areas, "strata": strata, "plots": plots}


def check(limits=None, work=ON_THREADS, **rows):
    """Runs the stage on lists of rows, and gives back lists of rows and the findings."""
    tables = {name: table.arrow_schema.empty_table() for name, table in TABLES.items()}
    for name, records in rows.items():
        defaults = {"survey": "2025", "plot_id": "P1", "source_file": f"{name}.csv"}
        filled = [defaults | {"source_row": number} | row for number, row in enumerate(records, start=2)]
        tables[name] = pa.Table.from_pylist(filled, schema=TABLES[name].arrow_schema)
    checked, findings = check_geometry(tables, settings(**(limits or {})), work)
    assert {name: table.schema for name, table in checked.items()} == {name: t.schema for name, t in tables.items()}
    return {name: table.to_pylist() for name, table in checked.items()}, findings


def codes(findings):
    return sorted(finding.code for finding in findings)


def rejected(findings):
    return {finding.subplot_id or finding.plot_id: finding.code for finding in findings if finding.rejects}
