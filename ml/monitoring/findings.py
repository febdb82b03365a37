"""What the comparison of NDVI has to say about each planted area."""

from collections.abc import Iterable, Iterator

import pandas as pd

from ml.findings import Finding, found

_LEAST_FALL = 0.05


def ndvi_findings(area_ids: Iterable[str], changes: pd.DataFrame) -> Iterator[Finding]:
    for area_id in sorted(set(area_ids) - set(changes.get("area_id", ()))):
        message = "NDVI cannot be compared: this area needs a clear image after planting, and an earlier one."
        yield found("ndvi_not_compared", message, area_id=area_id)
    for change in changes.to_dict("records"):
        area_id, gain = change["area_id"], change["later_ndvi"] - change["earlier_ndvi"]
        if change["earlier_date"] >= change["planting_date"]:
            message = "No clear image dates from the 24 months before planting, so the first ones after it stand in."
            yield found("ndvi_no_image_before", message, area_id=area_id)
        if not change["is_same_season"]:
            message = "The images compared are of different calendar months, so the NDVI change includes the season."
            yield found("ndvi_seasons_differ", message, area_id=area_id)
        elif gain < -_LEAST_FALL:
            yield found("ndvi_fell", f"NDVI has fallen by {-gain:.2f} since {change['earlier_date']}.", area_id=area_id)
        if change["lagging_pixel_count"]:
            message = (
                f"{change['lagging_pixel_count']} of {change['compared_pixel_count']} pixels gained less NDVI than "
                "their neighbours."
            )
            yield found("ndvi_pixels_lag", message, area_id=area_id)
