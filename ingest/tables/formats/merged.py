"""Numbers in cells that are merged downwards. Each row shows the number, but it was counted or measured once."""

import numpy as np
import pyarrow as pa

from ingest.tables.formats.sheet import Sheet, filled
from ingest.tables.headings.headers import STEM_COLUMNS
from ingest.tables.headings.layout import Layout
from ingest.tables.values.arrays import Array, first_true, present

_SUMMED = (*STEM_COLUMNS, "volume_m3", "cover_percent", "planted_count", "alive_count", "area_ha")


def settle_merged_cells(sheet: Sheet, layout: Layout, columns: dict[str, Array]) -> dict[str, Array]:
    """A count that spans rows makes them the samples of one group. What would be summed twice is refused."""
    for name, matches in layout.sources.items():
        for position, _ in matches:
            if not (tops := sheet.merged_rows.get(position)):
                continue
            top = np.array([tops.get(row, row) for row in sheet.rows.tolist()])
            continues = (top != sheet.rows) & filled(sheet.columns[position])
            if name == "group_size" and "group_id" not in columns:
                names = [f"{sheet.file}:{sheet.name}:{row}" for row in top]
                columns = columns | {"group_id": pa.array(names, mask=~np.isin(top, top[continues]))}
            elif name in _SUMMED and (at := first_true(continues)) is not None:
                message = "is merged with the cell above, so it would count twice. Give each row its own number."
                raise sheet.error(f"{sheet.headers[position]} {message}", at)
            elif name == "height_m" and "group_size" not in columns:
                is_tagged = present(columns["plant_id"]) if "plant_id" in columns else np.False_
                if (at := first_true(continues & ~is_tagged)) is not None:
                    message = (
                        "is merged with the cell above. If the rows are stems of one plant, give them one plant_id; "
                        "if not, give each its own height."
                    )
                    raise sheet.error(f"{sheet.headers[position]} {message}", at)
    return columns
