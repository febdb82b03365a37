"""One row for each stem, where a file has one for each plant."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.tables.values.arrays import Array, flags, plain, present, whole, with_column


def split_stems(columns: dict[str, Array], sizes: dict[str, list[Array]], length: int) -> dict[str, Array]:
    """`sizes` holds, for each kind of diameter, columns of numbers or of lists. The other columns are repeated."""
    if all(len(parts) == 1 and not pa.types.is_list(parts[0].type) for parts in sizes.values()):
        return columns | {name: parts[0] for name, parts in sizes.items()}
    stems = {name: _by_row(parts) for name, parts in sizes.items()}
    counts = np.max(
        [np.ones(length, int), *(np.bincount(rows, minlength=length) for rows, _ in stems.values())], axis=0
    )
    starts = counts.cumsum() - counts
    origin = np.repeat(np.arange(length), counts)
    number = np.arange(len(origin)) - starts[origin] + 1
    split = {name: values.take(origin) for name, values in columns.items()}
    split["stem_number"] = pa.array(number, mask=counts[origin] == 1)
    for name, (rows, values) in stems.items():
        spread = np.full(len(origin), np.nan)
        spread[starts[rows] + np.arange(len(rows)) - np.searchsorted(rows, rows)] = values
        split[name] = pa.array(spread, mask=np.isnan(spread))
    if "volume_m3" in split:  # It is the plant's, and stems' volumes are summed.
        split["volume_m3"] = pc.if_else(number == 1, split["volume_m3"], None)
    return split


def _by_row(parts: list[Array]) -> tuple[np.ndarray, np.ndarray]:
    """Row and size of each stem, in order. A zero in a numbered column fills the place of a stem that is not there."""
    rows, values = [], []
    for part in map(whole, parts):
        is_list = pa.types.is_list(part.type)
        rows.append(pc.list_parent_indices(part).to_numpy() if is_list else np.flatnonzero(present(part)))
        values.append((part.flatten() if is_list else part.drop_null()).to_numpy())
    row, value = np.concatenate(rows), np.concatenate(values)
    order = np.argsort(row, kind="stable")
    order = order[value[order] != 0] if len(parts) > 1 else order
    return row[order], value[order]


def name_counted_rows(plants: pa.Table) -> pa.Table:
    """A row that counts several plants and names no group is a group of its own, such as `plants.csv:41`."""
    needs_name = flags(pc.greater(plants["group_size"], 1)) & ~present(plants["group_id"])
    if not needs_name.any():
        return plants
    place = [plain(plants[name]).cast(pa.string()) for name in ("source_file", "source_sheet", "source_row")]
    names = pc.coalesce(plants["plant_id"], pc.binary_join_element_wise(*place, ":", null_handling="skip"))
    return with_column(plants, "group_id", pc.if_else(needs_name, names, plain(plants["group_id"])))
