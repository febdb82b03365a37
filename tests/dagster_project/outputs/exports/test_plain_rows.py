import datetime
import io
import zipfile

import pytest
import xlsxwriter
from hypothesis import example, given, settings
from hypothesis import strategies as st

from dagster_project.outputs.exports.plain_rows import PlainRows
from dagster_project.outputs.exports.workbook import Workbook

TEXT = st.text(max_size=5) | st.text("a_x0 \u00a0\"'é<&\n\uffff", max_size=8)
CELL = (
    st.none() | st.booleans() | st.integers(-(2**63), 2**63) | st.floats() | TEXT | st.just(datetime.date(2024, 2, 29))
)


def sheet_xml(rows):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True, "nan_inf_to_errors": True}) as book:
        Workbook(book).add_sheet("rows", ["a", "b"], rows, ["A note"])
    return zipfile.ZipFile(file).read("xl/worksheets/sheet1.xml")


@settings(max_examples=200)
@given(st.lists(st.tuples(CELL, CELL), max_size=6))
@example([("_x0041_", 1), ("plain", 1e-300), ("a\n", 0), (None, None), ("", True), ("=1+1", -0.0), (" ", 2)])
def test_the_shortcut_writes_what_xlsxwriter_would(rows):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(PlainRows, "write", lambda *_: False)
        expected = sheet_xml(rows)
    assert sheet_xml(rows) == expected


def test_ordinary_rows_take_the_shortcut(monkeypatch):
    monkeypatch.setattr(Workbook, "_write", lambda *_: pytest.fail("written cell by cell"))
    assert b"<t>Caf\xc3\xa9 (10%)</t>" in sheet_xml([("Café (10%)", 1.5), (None, True), ("area_overlap", 3)])
