"""The project's layers against the data that PT006 Table 1 requires."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from ml.findings import Finding, found

VEGETATION_INDEX = "vegetation_index"
LAND_COVER = "land_cover"
# Table 1 rounds the cells of its own example sources: 0.05 degrees is 5.57 km, not 5 km.
RESOLUTION_ALLOWANCE = 1.12


class _Parameter(NamedTuple):
    resolution_m: float
    names: str


# A name is tried against these in order, so anomalies come before temperature, and both before soil.
_TABLE_1 = {
    "temperature_anomalies": _Parameter(11_000, r"(t|temp|temperature|era5) ?anom\w*"),
    "temperature": _Parameter(11_000, r"temperatur\w*|temp|t ?(min|max|mean|avg)|t2m"),
    "precipitation": _Parameter(5_000, r"precip\w*|rain|rainfall|chirps"),
    "soil_type": _Parameter(250, r"soils?$|soil ?(type|class|group)\w*|soilgrids|wrb"),
    "elevation": _Parameter(30, r"elev|elevation|altitude|dem|srtm"),
    LAND_COVER: _Parameter(30, r"land ?(cover|use)|world ?cover|lulc"),
    VEGETATION_INDEX: _Parameter(10, r"ndvi|rvi"),
}
_DERIVED = re.compile(r"\b(slope|aspect|seasonality)\b")


def parameter_of(layer: str, declared: Mapping[str, str]) -> str | None:
    """The parameter that a layer stands for: as declared, else as its name tells."""
    if layer in declared:
        return declared[layer]
    words = re.sub(r"[\W_]+", " ", unicodedata.normalize("NFKD", layer).encode("ascii", "ignore").decode().lower())
    if _DERIVED.search(words):
        return None
    return next((name for name, row in _TABLE_1.items() if re.search(rf"\b({row.names})\d*\b", words)), None)


def check_layers(layers: pd.DataFrame, survey_year: int | None) -> tuple[pd.DataFrame, list[Finding]]:
    """Judge layers (layer, year, kind, resolution_m, parameter), and add a row for each parameter that has none."""
    missing = [{"parameter": name} for name in _TABLE_1 if name not in set(layers["parameter"])]
    table = pd.DataFrame([*layers.to_dict("records"), *missing], columns=layers.columns).astype({"year": "Int64"})
    table["required_resolution_m"] = table["parameter"].map({name: row.resolution_m for name, row in _TABLE_1.items()})
    is_coarse = table["resolution_m"].astype(float) > table["required_resolution_m"] * RESOLUTION_ALLOWANCE
    table["status"] = pd.Series("meets", index=table.index).case_when(
        [(table["parameter"].isna(), "additional"), (table["layer"].isna(), "missing"), (is_coarse, "coarser")]
    )
    is_index = (table["parameter"] == VEGETATION_INDEX) & table["layer"].notna()
    required_year = None if survey_year is None else survey_year - 1
    table["required_year"] = pd.Series(required_year, index=table.index, dtype="Int64").where(is_index)

    warnings = [
        (
            "design_layer_missing",
            f"No layer of the sample design gives {row['parameter'].replace('_', ' ')}, which PT006 Table 1 requires.",
        )
        for row in missing
    ]
    warnings += [
        (
            "design_layer_coarse",
            f'Layer "{row.layer}" has cells of {row.resolution_m:,.0f} m; PT006 Table 1 requires '
            f"{row.required_resolution_m:,.0f} m or finer.",
        )
        for row in table[is_coarse].itertuples()
    ]
    for row in table[is_index].itertuples():
        if problem := _year_problem(None if pd.isna(row.year) else row.year, survey_year):
            rule = "PT006 requires the vegetation index of the year before the campaign."
            warnings.append(("design_index_year", f'{rule} Layer "{row.layer}" {problem}'))
    return table, [found(code, message) for code, message in warnings]


def _year_problem(year: int | None, survey_year: int | None) -> str | None:
    if year is None:
        return "has no date. Give it one under [[rasters]]."
    if survey_year is None:
        return f"is from {year}, but the campaign's year is unknown. Set [sampling] survey_year."
    if year != survey_year - 1:
        return f"is from {year} and the campaign is in {survey_year}. Add the index of {survey_year - 1}."
    return None
