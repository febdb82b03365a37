"""A sheet of plants as crews keep it, converted to the tables that it holds."""

import pyarrow as pa

from ingest.findings import Finding
from ingest.tables.formats.sheet import Sheet
from ingest.tables.habits.as_above import with_places_filled, with_stems_tagged, without_dittos
from ingest.tables.habits.censuses import note_repeated_lists, refuse_repeated_columns, side_by_side, with_census_column
from ingest.tables.habits.columns import PLANTS, position_of, sources_of
from ingest.tables.habits.flat import split_land
from ingest.tables.habits.remarks import with_noted_deaths
from ingest.tables.habits.revisits import without_last_survey
from ingest.tables.habits.sums import without_sums
from ingest.tables.headings.recognise import refuse_dead_wood
from ingest.tables.records.convert import convert
from ingest.tables.values.arrays import coded


def read_plants(sheet: Sheet, is_typed: bool, findings: list[Finding]) -> list[tuple[str, pa.Table]]:
    """Rows of plants, plots and subplots. Only a sheet that `is_typed` by people has dittos, gaps and sums."""
    for position, _ in sources_of(sheet, "plot_id", "subplot_id", "survey", "species"):
        if sheet.columns[position].type == pa.string():
            sheet = sheet.with_cells(position, coded(sheet.columns[position]))
    notes: list[Finding] = []
    if is_typed:
        sheet = without_dittos(sheet, PLANTS, notes)
    if not len(sheet := without_last_survey(sheet, notes)):
        return []
    tables = []
    for census in side_by_side(with_places_filled(sheet, notes) if is_typed else sheet, notes):
        if position_of(census, "status") is None:
            refuse_dead_wood(census)
        if is_typed:
            census = with_stems_tagged(without_sums(census, notes), notes)
        refuse_repeated_columns(census)
        census = with_noted_deaths(with_census_column(census, notes), notes)
        note_repeated_lists(census, notes)
        census, land = split_land(census, notes)
        tables += [("plants", convert(census, PLANTS, notes)), *land.items()]
    findings += dict.fromkeys(notes)
    return tables
