"""ForestGEO's tables: the stem and tree tables of its R format, ViewFullTable, and their lists of species."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ingest.findings import Finding
from ingest.schema.table import Column
from ingest.tables.formats.sheet import Sheet, matching
from ingest.tables.habits.columns import PLANTS, codes, numbers, texts_at
from ingest.tables.headings.headers import IGNORE, Match, mapped_to, match_header
from ingest.tables.values.arrays import CODED_TEXT, constant, first_true, plain, present
from ingest.tables.values.text import key

QUADRAT_SIDE_M = 20
_SMALLEST_MM = 10
_COLUMNS = {
    "plot_id": ("quadratname", "quadrat"),
    "plant_id": ("treeid",),
    "survey": ("plotcensusnumber", "censusid"),
    "survey_date": ("exactdate",),
    "status": ("status", "dfstatus"),
}
_OWN_COLUMNS = (
    *("dbhid", "measureid", "plotname", "plotid", "family", "subspecies", "speciesid", "subspeciesid", "quadratid"),
    *("px", "py", "qx", "qy", "gx", "gy", "lx", "ly", "tag", "stemid", "stemnumber", "stemtag", "primarystem"),
    *("censusid", "hom", "pom", "countpom", "date", "listoftsm", "codes", "highhom", "largestem", "dfstatus"),
    *("nostems", "agb", "ba"),
)
_DEAD = dict.fromkeys(("G", "gone", "stem_gone", "lost_stem", "stem dead", "broken below"), "dead")
_ALIVE = dict.fromkeys(("AB", "AR", "AS", "alive-not measured"), "alive")


def as_forestgeo(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """The sheet with the settings that its format needs. The user's own outrank them, and a map of plots ends them."""
    at = {key(header): position for position, header in enumerate(sheet.headers)}
    targets = {mapped_to(header, sheet.settings.columns) for header in sheet.headers}
    if sheet.settings.table not in (None, "plants", "species") or "plot_id" in targets:
        return sheet
    if (
        "dbh" not in at
        and "idlevel" in at
        and (at.keys() >= {"sp", "latin"} or at.keys() >= {"mnemonic", "speciesname"})
    ):
        names = {"sp": "name", "mnemonic": "name", "latin": "scientific_name", "speciesname": "scientific_name"}
        sheet = _with_binomial(sheet, at)
        return _mapped(sheet, {header: names.get(key(header), IGNORE) for header in sheet.headers}, "species")
    marks = ({"treeid"}, {"dbh"}, {"quadrat", "quadratname"}, {"sp", "mnemonic"}, {"exactdate", "dfstatus"})
    if not all(at.keys() & names for names in marks) or not sheet.file.startswith("field/"):
        return sheet
    column_map = {header: IGNORE for header in sheet.headers if key(header) in _OWN_COLUMNS}
    chosen = {name: next((at[own] for own in keys if own in at), None) for name, keys in _COLUMNS.items()}
    column_map |= {
        sheet.headers[place]: name for name, place in chosen.items() if place is not None and name not in targets
    }
    if "speciesname" in at and "genus" in at:
        column_map |= {sheet.headers[at["speciesname"]]: "species", sheet.headers[at["genus"]]: IGNORE}
    sheet = _measured_stems(_with_binomial(sheet, at), at, chosen, findings)
    unit = _unit(sheet, at["dbh"])
    sheet = _mapped(sheet, column_map | {sheet.headers[at["dbh"]]: f"dbh_{unit}"}, "plants")
    sheet = _with_census(_with_site(sheet, at, chosen["plot_id"]), chosen["survey"], chosen["survey_date"])
    unit = (sheet.settings.columns.get(sheet.headers[at["dbh"]]) or unit).removeprefix("dbh_")
    message = f"The sheet is read as a ForestGEO table: each quadrat is a plot, and diameters are in {unit}."
    if _has_usual_quadrats(sheet, at, chosen["plot_id"]) and not any("area" in (target or "") for target in targets):
        sheet = sheet.with_column("plot_area_m2", constant(str(QUADRAT_SIDE_M**2), len(sheet), CODED_TEXT))
        message += f" Quadrats that field/plots gives no size are {QUADRAT_SIDE_M} m square, as the positions suggest."
    findings.append(sheet.found("forestgeo_table", message))
    if "nostems" in at and matching(plain(sheet.columns[at["nostems"]]).cast(pa.string()), r"^([2-9]|[0-9]{2})").any():
        message = "This table of trees has the diameter of one stem of each, so their other stems are left out."
        findings.append(sheet.found("main_stems_only", message))
    return sheet


def _mapped(sheet: Sheet, column_map: dict[str, str], table: str) -> Sheet:
    own = sheet.settings
    columns = {header: mapped_to(header, own.columns) or target for header, target in column_map.items()}
    values = own.values | {"status": _DEAD | _ALIVE | own.values.get("status", {})} if table == "plants" else own.values
    return replace(sheet, settings=own.model_copy(update={"table": table, "values": values})).mapping(columns)


def _with_binomial(sheet: Sheet, at: dict[str, int]) -> Sheet:
    """SpeciesName is the epithet."""
    if not at.keys() >= {"genus", "speciesname"}:
        return sheet
    genus, epithet = (plain(texts_at(sheet, at[name])) for name in ("genus", "speciesname"))
    return sheet.with_cells(at["speciesname"], pc.coalesce(pc.binary_join_element_wise(genus, epithet, " "), genus))


def _measured_stems(sheet: Sheet, at: dict[str, int], chosen: dict[str, int | None], findings: list[Finding]) -> Sheet:
    """Every stem has a row in every census, and one for each height at which it was measured."""

    def marked(position: int | None, pattern: str) -> np.ndarray:
        return np.zeros(len(sheet), bool) if position is None else matching(texts_at(sheet, position), pattern)

    keep, has_size = np.ones(len(sheet), bool), present(texts_at(sheet, at["dbh"]))
    for code, mask, why in (
        ("rows_skipped", marked(chosen["status"], "^(P|prior)$"), "are of stems that had yet to recruit"),
        (
            "rows_skipped",
            marked(at.get("highhom"), r"^0(\.0)?$"),
            "are lower measurements of a stem that has a higher one",
        ),
        ("stems_left_out", marked(chosen["status"], "^(M|missing)$") & ~has_size, "are of stems that were not found"),
        (
            "stems_left_out",
            ~marked(chosen["plot_id"], ".") | marked(chosen["plot_id"], "^(NA|NULL)$"),
            "name no quadrat",
        ),
    ):
        if (first := first_true(mask := mask & keep)) is not None:
            findings.append(sheet.found(code, f"{mask.sum():,} row(s) {why}, and are left out.", first))
        keep &= ~mask
    if (status_at := chosen["status"]) is not None:
        was_found = marked(status_at, "^(M|missing)$")
        sheet = sheet.with_cells(status_at, pc.if_else(was_found, "", plain(sheet.columns[status_at])))
    return sheet.keep(keep)


def _unit(sheet: Sheet, position: int) -> str:
    """Most sites keep mm, and some cm. No census takes many stems under 10 mm."""
    match = match_header("dbh", PLANTS, {})
    assert match
    sizes = numbers(sheet, (position, match))
    return "cm" if (sizes < _SMALLEST_MM).sum() > 0.05 * (sizes > 0).sum() else "mm"


def _with_site(sheet: Sheet, at: dict[str, int], quadrat_at: int | None) -> Sheet:
    """Quadrats are numbered within their site."""
    if quadrat_at is None or "plotname" not in at or len((sites := texts_at(sheet, at["plotname"])).dictionary) < 2:
        return sheet
    return sheet.with_cells(
        quadrat_at, pc.binary_join_element_wise(plain(sites), plain(texts_at(sheet, quadrat_at)), "/")
    )


def _with_census(sheet: Sheet, census_at: int | None, date_at: int | None) -> Sheet:
    """A table of the R format is one census, though some of its rows, or all, do not say which."""
    if census_at is not None and len((numbers := texts_at(sheet, census_at)).dictionary):
        only = numbers.dictionary[0].as_py()
        return (
            sheet.with_cells(census_at, constant(only, len(sheet), CODED_TEXT))
            if len(numbers.dictionary) == 1
            else sheet
        )
    if date_at is None or "survey" in sheet.settings.constants or census_at is not None:
        return sheet
    years = pc.struct_field(pc.extract_regex(plain(texts_at(sheet, date_at)), "(?P<year>[0-9]{4})"), 0).drop_null()
    years = years.cast(pa.int32()).to_numpy()
    if not len(years) or np.ptp(np.percentile(years, [10, 90])) > 2:
        return sheet
    return sheet.with_column("survey", constant(str(int(np.median(years))), len(sheet), CODED_TEXT))


def _has_usual_quadrats(sheet: Sheet, at: dict[str, int], quadrat_at: int | None) -> bool:
    """Whether the stems of a quadrat spread over more than half of 20 m, and seldom over more than that."""
    axes = next((pair for pair in (("gx", "gy"), ("px", "py")) if at.keys() >= set(pair)), None)
    if axes is None or quadrat_at is None or not len(sheet):
        return False
    quadrats = codes(texts_at(sheet, quadrat_at))
    for axis in axes:
        metres = numbers(sheet, (at[axis], Match(Column(axis, "double", "Position in the site, in m."), 0)))
        low, high = np.full((2, quadrats.max() + 1), np.nan)
        np.fmin.at(low, quadrats, metres)
        np.fmax.at(high, quadrats, metres)
        spans = (high - low)[~np.isnan(low)]
        if not len(spans) or (spans > QUADRAT_SIDE_M + 1).mean() > 0.25 or spans.max() <= QUADRAT_SIDE_M / 2 + 1:
            return False
    return True
