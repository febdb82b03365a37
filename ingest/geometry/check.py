"""The geometry stage: typed tables in, the same tables with clean shapes and sizes out."""

import pyarrow as pa

from ingest.findings import Finding
from ingest.geometry.areas import check_land, fill_strata, report_faults, report_missing_strata
from ingest.geometry.cells import read_cells
from ingest.geometry.corners import add_missing_subplots, build_from_corners, group_corners
from ingest.geometry.farms import Farms
from ingest.geometry.layout.shapes import drop_bad_centres, take_centres
from ingest.geometry.layout.sizes import settle_layouts
from ingest.geometry.layout.utm import convert_positions
from ingest.geometry.parcels import Parcels
from ingest.geometry.plants import report_plants_outside
from ingest.geometry.plots import check_outlines, check_plots, match_areas
from ingest.geometry.subplots import check_subplots
from ingest.geometry.swaps import discard_swapped
from ingest.geometry.validity import make_usable
from ingest.schema import TABLES
from ingest.settings import Settings
from ingest.workers import ON_THREADS, Work


def check_geometry(
    tables: dict[str, pa.Table], settings: Settings, work: Work = ON_THREADS
) -> tuple[dict[str, pa.Table], list[Finding]]:
    """Checks areas, strata, plots and subplots (PT006 5.3.1), and cleans the shapes of sampling units.

    `plots` must have one row per survey and plot. Each table comes back with one row per id, `geometry` as valid
    longitude/latitude WKT or NULL, and its size and centroid filled. A bad shape is a finding. Only rows of one area
    or stratum that contradict each other raise InputError.
    """
    limits = settings.geometry
    findings: list[Finding] = []
    tables = convert_positions(tables, limits.crs, findings)
    plot_corners, subplot_corners = group_corners(tables.get("corners"))
    strata = Parcels("strata", tables.get("strata"), findings)
    units = Parcels("sampling_units", tables.get("sampling_units"), findings)
    plots = Parcels("plots", tables.get("plots"), findings)
    subplots = Parcels("subplots", add_missing_subplots(tables.get("subplots"), subplot_corners), findings)

    for land in (strata, units):
        read_cells(land, limits)
        make_usable(land, limits, repair=True)
    check_land(strata, limits)
    farms = Farms(tables.get("areas", TABLES["areas"].arrow_schema.empty_table()), strata, limits, findings, work)
    work.progress("Checking plots", 0, 3)
    discard_swapped(units, strata, landmarks=farms.landmarks)
    report_faults(units)

    centres = []
    for sampled, corners in ((plots, plot_corners), (subplots, subplot_corners)):
        read_cells(sampled, limits)
        build_from_corners(sampled, corners, limits)
        centres.append(take_centres(sampled))
        make_usable(sampled, limits, repair=False)
    discard_swapped(plots, strata, landmarks=farms.landmarks)
    check_outlines(plots, limits)
    discard_swapped(subplots, strata, plots, landmarks=farms.landmarks)
    for sampled, is_centre in zip((plots, subplots), centres, strict=True):
        drop_bad_centres(sampled, is_centre)
    settle_layouts(plots, subplots, tables.get("plants"), limits)
    work.progress("Checking plots", 1, 3)
    check_subplots(subplots, plots, limits)
    work.progress("Checking plots", 2, 3)
    check_plots(plots, subplots, limits)
    report_plants_outside(tables.get("plants"), plots, limits)
    areas = farms.around(plots)
    if len(farms):
        match_areas(plots, areas, limits)
    fill_strata(plots, strata)
    fill_strata(plots, areas)
    report_missing_strata(plots, strata)

    checked = {parcels.name: parcels.to_table() for parcels in (strata, units, plots, subplots) if len(parcels)}
    return tables | checked | ({"areas": farms.to_table()} if len(farms) else {}), findings
