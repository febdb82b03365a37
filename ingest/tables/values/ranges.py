"""Numbers that their column cannot hold."""

import math

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema.table import SOURCE_COLUMNS, Table
from ingest.tables.records.rows import record, row_found
from ingest.tables.values.arrays import first_true, flags
from ingest.tables.values.unusable import MAX_CELLS, refuse_unusable, unusable

# The geometry checks reject a plot of negative size, and no other.
_LAYOUT = ("latitude", "longitude", "easting", "northing", "slope_deg", "slope_percent", "azimuth_deg")
_SIGNED = (*_LAYOUT, "radius_m", "length_m", "width_m", "stress_e", "value", "predicted_t_ha", "a", "b")
_LARGEST = {"cover_percent": 100, "carbon_fraction": 1, "wood_density_g_cm3": 2, "stress_e": 100}
_NO_DATA_CODES = pa.array([-999.0, -9999.0, -99999.0, -32768.0])
_REMEDY = 'Correct the cell. If the number stands for "no value", add it to missing_values under [reading].'


def check_ranges(rows: pa.Table, table: Table, findings: list[Finding]) -> None:
    """Refuses what is impossible. What is merely unlikely is for the checks of the method."""
    note_ranges(rows, table, findings)
    refuse_unusable(findings)


def note_ranges(rows: pa.Table, table: Table, findings: list[Finding]) -> None:
    """Adds each impossible number to the unusable cells."""
    for column in table.own_columns:
        name, values = column.name, rows[column.name]
        if column.type not in ("double", "integer") or values.null_count == len(values):
            continue
        least = -math.inf if name in _SIGNED or name.endswith("_tco2e") else 0
        most = _LARGEST.get(name, math.inf)
        low, high = (bound.as_py() for bound in pc.min_max(values).values())
        if low < least or high > most or math.isinf(low) or math.isinf(high):
            numbers = values.to_numpy()
            positions = np.flatnonzero((numbers < least) | (numbers > most) | np.isinf(numbers))[:MAX_CELLS]
            for row in rows.select([name, *(source.name for source in SOURCE_COLUMNS)]).take(positions).to_pylist():
                number = row.pop(name)
                findings.append(unusable(f"{name} {_fault(number, most)} {_REMEDY}", name, f"{number:g}", **row))
        if name == "value" and (position := first_true(flags(pc.is_in(values, _NO_DATA_CODES)))) is not None:
            row = record(rows, position)
            message = (
                f"Predictor {row['predictor']} is {row[name]:g}, a usual code for no data, and is used as a number."
            )
            findings.append(row_found(row, "no_data_code", message))


def _fault(number: float, most: float) -> str:
    if math.isinf(number):
        return "is infinite."
    return f"is {number:g}, and cannot be " + (f"over {most}. Check the unit." if number > most else "negative.")
