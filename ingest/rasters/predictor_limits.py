"""The values that each column of the `predictors/` tables can take, as a raw table by which SQL screens them."""

from collections.abc import Iterable

import pyarrow as pa

from ingest.rasters.quantities import FILL_CODES, LEAST_FILL_SIZE, quantity_of

# People type these too. In a raster they could be one pixel's true value.
_TYPED_CODES = (-999, -999.9, -9999.9)


def predictor_limits(names: Iterable[str]) -> pa.Table:
    rows = []
    for name in sorted(set(names)):
        quantity = quantity_of(name)
        rows.append(
            {
                "predictor": name,
                "quantity": quantity.name if quantity.is_bounded else None,
                "least_value": float(max(quantity.least, -LEAST_FILL_SIZE)),
                "greatest_value": float(min(quantity.greatest, LEAST_FILL_SIZE)),
                "stored_scale": float(quantity.stored_scale),
                "fill_codes": [float(code) for code in (*FILL_CODES, *_TYPED_CODES, *[0] * quantity.zero_is_fill)],
            }
        )
    return pa.Table.from_pylist(rows)
