import pytest

from ingest.errors import InputError
from ingest.tables.formats import delimited
from tests.input_files import cells, findings, read_plants

CLEAN = "plot_id,species,dbh_cm\nP1,Café,12.5\nP1,Limón,7\n"
EXPECTED = [("Café", 12.5), ("Limón", 7)]


@pytest.fixture(autouse=True, params=["python", "arrow"])
def parser(request, monkeypatch):
    """Every test runs through both parsers."""
    if request.param == "arrow":
        monkeypatch.setattr(delimited, "FAST_PATH_BYTES", 0)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(page) for page in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman", "cp850")),
        CLEAN.encode().replace("ó".encode(), "ó".encode("cp1252")),
        CLEAN.replace("é", "e\N{COMBINING ACUTE ACCENT}"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ", "),
        CLEAN.replace("Café", ' "Café"'),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("\n", ",\n") + ",,,\n",
        f"```csv\n{CLEAN}```\n",
        CLEAN + "Total,,19.5\n",
        CLEAN.replace("P1,Lim", "plot_id,species,dbh_cm\nP1,Lim"),
        "plot_id,species,dbh\n,,mm\nP1,Café,125\nP1,Limón,70\n",
    ],
)
def test_the_same_plants_however_saved(tmp_path, content):
    assert cells(read_plants(tmp_path, content), "species", "dbh_cm") == EXPECTED


def test_rows_are_numbered_as_a_spreadsheet_shows_them(tmp_path):
    content = 'Trees, 2025\n\nplot_id,species,dbh_cm,note\nP1,Inga,1,"two\nlines"\n\nP1,Inga,2,\n,,,\nP1,Inga,3,\n'
    assert cells(read_plants(tmp_path, content), "dbh_cm", "source_row") == [(1, 4), (2, 6), (3, 8)]


def test_another_script_needs_its_code_page(tmp_path):
    content = CLEAN.replace("Café", "Береза").replace("Limón", "Дуб").encode("cp1251")
    with pytest.raises(InputError, match=r"row 2: .*set encoding"):
        read_plants(tmp_path, content)
    assert cells(read_plants(tmp_path, content, encoding="cp1251"), "species") == ["Береза", "Дуб"]


def test_a_detected_code_page_is_recorded(tmp_path):
    assert "cp1252" in findings(read_plants(tmp_path, CLEAN.encode("cp1252")), "encoding_detected")[0].message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "P1,Inga,12,5\n", "row 4: the row has more cells"),
        ("plot_id,species,dbh_cm,height_m\nP1,Inga,7,\nP1,Inga,12,5,\n", "row 3: the row has more cells"),
        ('plot_id,dbh_cm,species\nP1,7,"Inga\nP1,8,Inga\nP1,9,Inga\n', "row 2: a quotation mark"),
        (CLEAN + "P1,In", "row 4: the file ends in the middle"),
        ("", "the file is empty"),
    ],
)
def test_rows_that_would_shift_or_vanish_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_plants(tmp_path, content)
