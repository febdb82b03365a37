"""Which years of a layer are whole, and whether its years must be compared month by month."""

import datetime
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from ingest.findings import Finding, found
from ingest.rasters.layers.layer import Layer
from ingest.rasters.quantities import UNKNOWN

_LONGEST_MONTH_DAYS = 31
# Months, dekads and pentads vary in length by less than this. A missing one doubles a step.
_LONGEST_STEP = 1.5


def without_part_years(layers: Sequence[Layer], findings: list[Finding]) -> Iterator[Layer]:
    """The dates of one name, in order. Those of a sum whose year has a gap are no longer chosen."""
    dates = [layer.date for layer in layers if layer.date]
    if layers[0].yearly != "sum" or not dates:
        yield from layers
        return
    steps = [(later - earlier).days for earlier, later in pairwise(dates) if earlier.year == later.year]
    step = statistics.median_low(steps or [366])
    step = min(step, _LONGEST_MONTH_DAYS) if layers[0].is_month else step
    for year, group in groupby(layers, key=lambda layer: layer.date and layer.date.year):
        days = [day for day in dates if day.year == year]
        year_days = (datetime.date(days[0].year + 1, 1, 1) - datetime.date(days[0].year, 1, 1)).days
        gaps = [*((later - earlier).days for earlier, later in pairwise(days)), year_days - (days[-1] - days[0]).days]
        if is_part := max(gaps) > _LONGEST_STEP * step:
            message = (
                f'Layer "{layers[0].name}" has {len(days)} date(s) in {year}, from {days[0]} to {days[-1]}, where a '
                f"whole year has about {round(365 / step)}. Their sum is not the year's, so {year} gets no predictor."
            )
            findings.append(found("incomplete_year", message, source_file=layers[0].source))
        yield from (replace(layer, is_chosen=not is_part) for layer in group)


def follows_seasons(layers: Sequence[Layer]) -> bool:
    """Of the dates of one name. A quantity that is not known is taken to, if some year has it in several months."""
    first = layers[0]
    if first.is_categorical or first.yearly == "sum" or not first.date:
        return False
    if first.sensor or first.quantity.name != UNKNOWN.name:
        return bool(first.sensor) or first.quantity.is_seasonal
    months = {(layer.date.year, layer.date.month) for layer in layers if layer.date}
    return len(months) > len({year for year, _ in months})
