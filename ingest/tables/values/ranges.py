"""Numbers that their column cannot hold."""

import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema.table import Table
from ingest.tables.records.rows import record, row_error, row_found
from ingest.tables.values.arrays import first_true, flags

# The geometry checks reject a plot of negative size, and no other.
_LAYOUT = ("latitude", "longitude", "easting", "northing", "slope_deg", "slope_percent", "azimuth_deg")
_SIGNED = (*_LAYOUT, "radius_m", "length_m", "width_m", "stress_e", "value", "predicted_t_ha", "a", "b")
_LARGEST = {"cover_percent": 100, "carbon_fraction": 1, "wood_density_g_cm3": 2, "stress_e": 100}
_NO_DATA_CODES = pa.array([-999.0, -9999.0, -99999.0, -32768.0])
_REMEDY = 'Correct the cell. If the number stands for "no value", add it to missing_values under [reading].'


def check_ranges(rows: pa.Table, table: Table, findings: list[Finding]) -> None:
    """Refuses what is impossible. What is merely unlikely is for the checks of the method."""
    for column in table.own_columns:
        name, values = column.name, rows[column.name]
        if column.type not in ("double", "integer") or values.null_count == len(values):
            continue
        low, high = (bound.as_py() for bound in pc.min_max(values).values())
        if low == -float("inf") or high == float("inf"):
            raise row_error(record(rows, pc.index(pc.is_inf(values), True).as_py()), f"{name} is infinite. {_REMEDY}")
        if low < 0 and name not in _SIGNED and not name.endswith("_tco2e"):
            row = record(rows, pc.index(pc.less(values, 0), True).as_py())
            raise row_error(row, f"{name} is {row[name]:g}, and cannot be negative. {_REMEDY}")
        if name in _LARGEST and high > _LARGEST[name]:
            row = record(rows, pc.index(pc.greater(values, _LARGEST[name]), True).as_py())
            raise row_error(
                row, f"{name} is {row[name]:g}, and cannot be over {_LARGEST[name]}. Check the unit. {_REMEDY}"
            )
        if name == "value" and (position := first_true(flags(pc.is_in(values, _NO_DATA_CODES)))) is not None:
            row = record(rows, position)
            message = (
                f"Predictor {row['predictor']} is {row[name]:g}, a usual code for no data, and is used as a number."
            )
            findings.append(row_found(row, "no_data_code", message))
