"""Finds swapped latitude and longitude where both readings are places on Earth."""

from collections import Counter
from collections.abc import Collection

import numpy as np
import shapely

from ingest.geometry.parcels import Parcels
from ingest.geometry.validity import SWAPPED

Cell = complex
"""A square of one degree, with its western edge as the real part and its southern edge as the imaginary."""
# Where latitude and longitude are closer than this, a programme can really lie at both readings.
_MIN_JUMP_DEGREES = 3
_NO_SHAPES = np.empty(0, dtype=object)


def discard_swapped(parcels: Parcels, *trusted: Parcels, landmarks: np.ndarray = _NO_SHAPES) -> None:
    """Discards each shape that is far from the project as written, and within it when swapped."""
    discard_in_cells(parcels, swapped_cells(count_cells(parcels), landmarks, *(other.shapes for other in trusted)))


def count_cells(parcels: Parcels) -> Counter[Cell]:
    """How many parcels lie in each cell, of those whose swap could be told."""
    cells, counts = np.unique(_cells(parcels)[1], return_counts=True)
    return Counter(dict(zip(cells.tolist(), counts.tolist(), strict=True)))


def swapped_cells(counted: Counter[Cell], *trusted: np.ndarray) -> set[Cell]:
    """The project is where the `trusted` shapes are. Where they do not decide, it is where most of the counted are."""
    if not counted:
        return set()
    cells, counts = np.array([(cell.real, cell.imag) for cell in counted]), np.array(list(counted.values()))
    written, swapped = _surroundings(cells), _surroundings(cells[:, ::-1])

    known = shapely.STRtree(np.concatenate([_NO_SHAPES, *trusted]))
    known_as_written, known_swapped = (
        np.bincount(known.query(boxes)[0], minlength=len(cells)) > 0 for boxes in (written, swapped)
    )
    peers = shapely.STRtree(shapely.points(cells + 0.5))
    peers_as_written, peers_swapped = (
        np.bincount(box, counts[cell], len(cells)) for box, cell in (peers.query(written), peers.query(swapped))
    )
    is_swapped = ~known_as_written & (known_swapped | (peers_swapped > peers_as_written))
    return {cell for cell, verdict in zip(counted, is_swapped, strict=True) if verdict}


def discard_in_cells(parcels: Parcels, swapped: Collection[Cell]) -> None:
    rows, cells = _cells(parcels)
    for row in rows[np.isin(cells, list(swapped))]:
        parcels.discard_shape(row, SWAPPED)


def landmarks_among(shapes: np.ndarray) -> np.ndarray:
    """A few of the shapes, which reach into every cell that any of them does."""
    shapes = shapes[~shapely.is_missing(shapes)]
    west, south, east, north = shapely.bounds(shapes).T
    reach = (np.ceil(west) * 1000 + np.ceil(south)) + 1j * (np.floor(east) * 1000 + np.floor(north))
    return shapes[np.unique(reach, return_index=True)[1]]


def _cells(parcels: Parcels) -> tuple[np.ndarray, np.ndarray]:
    rows = np.flatnonzero(np.abs(parcels["longitude"] - parcels["latitude"]) > _MIN_JUMP_DEGREES)
    return rows, np.floor(parcels["longitude"][rows]) + 1j * np.floor(parcels["latitude"][rows])


def _surroundings(cells: np.ndarray) -> np.ndarray:
    """Each one-degree cell with its eight neighbours."""
    return shapely.box(*(cells - 1).T, *(cells + 2).T)
