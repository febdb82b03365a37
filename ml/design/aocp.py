"""Inventory plots over a share of the project area, in proportion to land cover (aOCP)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from ml.design.draws import generator, systematic_positions
from ml.design.fitting import SLACK_M
from ml.design.pack import Pack, pack_squares, place_code
from ml.design.pixels import Layer, PixelSource, summarise
from ml.design.plane import M2_PER_HA, Plane, main_direction, position_along_curve, rectangle_corners, turn
from ml.errors import ContradictionError
from ml.findings import Finding, found, some_of

MOST_PLOTS = 1_000_000  # about the rows of a worksheet


@dataclass(frozen=True)
class InventoryRequest:
    """The fields of `[sampling.aocp]`, and the project's seed."""

    area_share: float = 0.25
    plot_side_m: float = 25
    seed: int = 1


@dataclass(frozen=True)
class InventoryDesign:
    classes: pd.DataFrame
    pack: Pack
    notes: list[Finding]


def design_inventory(
    areas: pd.DataFrame, land_cover: str, labels: Mapping[int, str], pixels: PixelSource, request: InventoryRequest
) -> InventoryDesign:
    """Select squares of a grid in each area, systematically within each class of land cover.

    `areas` has area_id, stratum, area_ha and geometry. Areas without a boundary count towards the total only.
    """
    total_ha, plot_ha = math.fsum(areas["area_ha"].dropna()), request.plot_side_m**2 / M2_PER_HA
    wanted = math.ceil(round(total_ha * request.area_share / plot_ha, 6))
    if wanted > MOST_PLOTS:
        raise ContradictionError(
            f"treeledger.toml: [sampling.aocp] asks for {wanted:,} plots, more than a sheet holds. Raise plot_side_m."
        )
    all_ids = set(areas["area_id"])
    areas = areas[areas["geometry"].notna()].sort_values("area_id", ignore_index=True)
    shapes, layers = areas["geometry"].to_numpy(), [Layer(land_cover, is_categorical=True)]
    positions = np.arange(len(shapes))
    of_areas = summarise(pixels(shapes), layers, np.zeros_like(positions), positions)[land_cover]
    weights = of_areas.distributions.get(0)
    if weights is None:
        raise ContradictionError(
            f'treeledger.toml: layer "{land_cover}" has no valid pixel in any area. Check its extent and CRS.'
        )
    cells, hosts = _cells(shapes, request.plot_side_m)
    numbers = np.arange(len(cells))
    codes = summarise(pixels(cells), layers, np.zeros_like(numbers), numbers)[land_cover].values
    order = np.argsort(position_along_curve(*shapely.get_coordinates(shapely.centroid(cells)).T), kind="stable")

    shares = (weights / weights.sum()).to_numpy()
    names = [labels.get(int(code), f"{code:.15g}") for code in weights.index]
    possible = [order[codes[order] == code] for code in weights.index]
    counts = apportion(wanted, shares, np.array([len(of_class) for of_class in possible]))
    categories = np.full(len(cells), None, dtype=object)
    for code, name, of_class, count in zip(weights.index, names, possible, counts, strict=True):
        rng = generator(request.seed, "aOCP", f"{code:.15g}")
        categories[of_class[systematic_positions(len(of_class), count, rng)]] = name

    is_picked = pd.notna(categories)
    plots = areas.loc[hosts[is_picked], ["area_id", "stratum"]].reset_index(drop=True)
    plots = plots.assign(category=categories[is_picked], geometry=cells[is_picked])
    plots["plot_id"] = [
        f"{plot.area_id}-A{number + 1}-{place_code(plot.geometry)}"
        for plot, number in zip(plots.itertuples(), plots.groupby("area_id").cumcount(), strict=True)
    ]
    classes = pd.DataFrame(
        {"class_code": weights.index, "land_cover": names, "area_ha": shares * total_ha, "area_share": shares}
    ).assign(n_proportional=shares * wanted, n_possible=[len(of_class) for of_class in possible], n_plots=counts)
    classes["plot_area_ha"] = classes["n_plots"] * plot_ha
    boundaries = areas[["area_id", "geometry"]].rename(columns={"area_id": "name"})
    notes = list(_notes(classes, wanted, unmapped=all_ids - set(areas["area_id"][pd.notna(of_areas.values)])))
    return InventoryDesign(classes, pack_squares(plots, request.plot_side_m, boundaries), notes)


def apportion(wanted: int, shares: np.ndarray, capacities: np.ndarray) -> np.ndarray:
    """Whole numbers in proportion to the shares: at least one each, none above its capacity, `wanted` in all.

    The total is higher only when there are more classes than plots, and lower only when all classes are full.
    """
    quotas = shares * wanted
    counts = np.minimum(np.maximum(np.floor(quotas), 1), capacities).astype(np.int64)
    while counts.sum() > wanted and (counts > 1).any():
        counts[np.where(counts > 1, counts - quotas, -np.inf).argmax()] -= 1
    while (missing := wanted - counts.sum()) > 0 and (counts < capacities).any():
        # What full classes cannot take is shared among the others, in proportion again.
        has_room = counts < capacities
        quotas = np.where(has_room, shares, 0) / shares[has_room].sum() * (missing + counts[has_room].sum())
        shortfalls = np.where(has_room, quotas - counts, -np.inf)
        furthest = shortfalls.argmax()
        counts[furthest] += min(max(int(shortfalls[furthest]), 1), missing, capacities[furthest] - counts[furthest])
    return counts


def _cells(shapes: np.ndarray, side_m: float) -> tuple[np.ndarray, np.ndarray]:
    """Every square that a plot could take, and the position of its area. No two overlap."""
    rings = [_grid_inside(shape, side_m) for shape in shapes]
    cells = shapely.polygons(np.concatenate(rings))
    hosts = np.repeat(np.arange(len(shapes)), [len(of_shape) for of_shape in rings])
    cell, area = shapely.STRtree(shapes).query(cells, "intersects")
    cell, area = cell[area < hosts[cell]], area[area < hosts[cell]]
    # Land that two areas claim belongs to the first. A sliver along a shared boundary is not a claim.
    claimed = shapely.area(shapely.intersection(cells[cell], shapes[area])) / shapely.area(cells[cell])
    is_kept = ~np.isin(np.arange(len(cells)), cell[claimed > 4 * SLACK_M / side_m])
    return cells[is_kept], hosts[is_kept]


def _grid_inside(shape: shapely.Geometry, side_m: float) -> np.ndarray:
    """Corners, in longitude/latitude, of the squares inside a shape, on a centred grid along its main axis."""
    plane = Plane.around(shape)
    flat = plane.project(shape)
    angle = main_direction(flat)
    turned = turn(shapely.get_coordinates(flat), -angle)
    low, high = turned.min(axis=0), turned.max(axis=0)
    columns, rows = ((high - low + SLACK_M) // side_m).astype(int)
    steps = np.mgrid[:columns, :rows].reshape(2, -1).T - [(columns - 1) / 2, (rows - 1) / 2]
    centres = turn((low + high) / 2 + steps * side_m, angle)[:, None]
    shapely.prepare(flat)
    snug = turn(rectangle_corners(side_m - 2 * SLACK_M, side_m - 2 * SLACK_M), angle)
    inside = centres[shapely.contains(flat, shapely.polygons(centres + snug))]
    return plane.degrees((inside + turn(rectangle_corners(side_m, side_m), angle)).reshape(-1, 2)).reshape(-1, 4, 2)


def _notes(classes: pd.DataFrame, wanted: int, unmapped: set[str]) -> Iterator[Finding]:
    if unmapped:
        message = (
            f"{len(unmapped):,} area(s) get no inventory plots ({some_of(unmapped)}): they have no boundary, or no "
            "land cover, and are taken to be like the rest."
        )
        yield found("design_land_cover_unknown", message)
    for row in classes[classes["n_possible"] < np.maximum(np.floor(classes["n_proportional"]), 1)].itertuples():
        message = (
            f"Land cover {row.land_cover} is due {row.n_proportional:.1f} plots, but dominates only {row.n_possible} "
            f"of the squares that fit inside the areas."
        )
        yield found("design_land_cover_short", message)
    if (placed := classes["n_plots"].sum()) < wanted:
        message = f"Only {placed:,} of the {wanted:,} inventory plots fit inside the areas' boundaries."
        yield found("design_inventory_short", message)
