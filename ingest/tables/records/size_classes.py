"""In a nested plot, a plant's diameter says in which subplot it was counted."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.tables.records.rows import record, row_found
from ingest.tables.values.arrays import find, first_true, flags, pick, plain, present, whole, with_column

_PLOT = ("plot_id", "survey")


def with_size_classes(plants: pa.Table, subplots: pa.Table, findings: list[Finding]) -> pa.Table:
    """Gives a subplot to plants that name none, where the plot has one for each size class.

    A living plant with no diameter gets none, as the classes weigh it severalfold differently.
    """
    if not present(subplots["min_dbh_cm"]).any() or present(plants["subplot_id"]).all():
        return plants
    limits_cm, plots = np.nan_to_num(_numbers(subplots["min_dbh_cm"])), find(subplots, subplots, _PLOT)
    order = np.lexsort((limits_cm, plots))
    counts = np.bincount(plots, minlength=len(subplots))
    is_nested = counts > 1
    is_nested[plots[order[1:]][(np.diff(plots[order]) == 0) & (np.diff(limits_cm[order]) == 0)]] = False
    own, dbh_cm = find(plants, subplots, _PLOT), _thickest_stems_cm(plants)
    is_dead = flags(pc.equal(plain(plants["status"]), "dead"))
    wanted = (own >= 0) & is_nested[own] & ~present(plants["subplot_id"]) & ((dbh_cm > 0) | is_dead)
    if (first := first_true(wanted)) is None:
        return plants
    own = np.where(wanted, own, own[first])
    smallest = (counts.cumsum() - counts)[own]
    chosen = order[smallest]
    for step in range(1, counts[is_nested].max()):
        larger = order[smallest + np.minimum(step, counts[own] - 1)]
        chosen = np.where(dbh_cm >= limits_cm[larger], larger, chosen)
    message = f"{wanted.sum():,} row(s) name no subplot, and are placed in that of their size class."
    findings.append(row_found(record(plants, first), "placed_by_size", message))
    placed = pick(subplots["subplot_id"], np.where(wanted, chosen, -1))
    return with_column(plants, "subplot_id", pc.coalesce(plain(plants["subplot_id"]), placed))


def _thickest_stems_cm(plants: pa.Table) -> np.ndarray:
    """For each row, the thickest stem of its plant, or of its sampled group."""
    stems_cm = np.fmax(_numbers(plants["dbh_cm"]), _numbers(plants["circumference_cm"]) / np.pi)
    owners = np.where(present(plants["plant_id"]), find(plants, plants, [*_PLOT, "plant_id"]), np.arange(len(plants)))
    owners = np.where(present(plants["group_id"]), find(plants, plants, [*_PLOT, "group_id"]), owners)
    thickest = np.full(len(plants), np.nan)
    np.fmax.at(thickest, owners, stems_cm)
    return thickest[owners]


def _numbers(column: pa.ChunkedArray) -> np.ndarray:
    return whole(column).to_numpy(zero_copy_only=False)
