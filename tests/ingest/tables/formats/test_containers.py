"""What the libraries would hide or refuse: error cells, merged cells of ods, and Shapefiles in a zip file."""

import io
import struct
import zipfile
from pathlib import Path

import geopandas
import pytest
import shapely

from ingest.errors import InputError
from tests.input_files import HEADER, PLOTS, cells, read, read_plants, write_ods

CALC = 'xmlns:c="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0" c:value-type="error"'


def cell(text, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def read_ods(folder, *rows):
    rows = ["".join(map(cell, HEADER)), *rows]
    write_ods(folder / "field/team.ods", "".join(f"<table:table-row>{row}</table:table-row>" for row in rows))
    return read(folder, {"field/plots.csv": PLOTS})


@pytest.mark.parametrize(
    "attributes",
    [
        f'office:value-type="string" office:string-value="" {CALC}',
        f'office:value-type="float" office:value="0" {CALC}',
        'table:formula="of:=1/0" office:value-type="float" office:value="0"',
    ],
)
def test_an_error_in_ods_is_neither_blank_nor_zero(tmp_path, attributes):
    with pytest.raises(InputError, match='row 2: dbh_cm "#DIV/0!"'):
        read_ods(tmp_path, cell("P1") + cell("Inga") + cell("#DIV/0!", attributes))


def test_merged_cells_of_ods_fill_their_rows(tmp_path):
    species = cell("Inga", 'office:value-type="string" table:number-rows-spanned="2"')
    inputs = read_ods(tmp_path, cell("P1") + species + cell(5), cell("P1") + "<table:covered-table-cell/>" + cell(6))
    assert cells(inputs, "species", "dbh_cm") == [("Inga", 5), ("Inga", 6)]


def test_an_error_in_xls_is_not_blank(tmp_path):
    content = bytearray(Path(__file__).with_name("plants.xls").read_bytes())
    # The diameter's MULRK record, at row 2 and column 3, becomes a BOOLERR record with the code of #REF!.
    start = content.index(struct.pack("<4H", 0x00BD, 18, 2, 3))
    content[start : start + 2], content[start + 10 : start + 12] = struct.pack("<H", 0x0205), b"\x17\x01"
    with pytest.raises(InputError, match=r'row 3: .*"#REF!"'):
        read_plants(tmp_path, bytes(content), "plants.xls")


def zipped_farms(folder, without=None):
    """One farm of 100 m by 200 m, on the central meridian of UTM zone 37."""
    farms = geopandas.GeoDataFrame({"finca": ["Peña"]}, geometry=[shapely.box(500_000, 0, 500_100, 200)], crs=32637)
    (folder / "gis").mkdir()
    farms.to_file(folder / "gis/export.shp")
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for part in (folder / "gis").iterdir():
            if part.suffix != without:
                archive.write(part, f"Año 2025/{part.name}")
    return content


def test_a_zipped_shapefile(tmp_path):
    inputs = read(tmp_path, {"areas.zip": zipped_farms(tmp_path).getvalue()})
    assert cells(inputs, "area_id", "area_ha", "source_sheet", table="areas") == [
        ("Peña", pytest.approx(2 / 0.9996**2, rel=1e-4), "Año 2025/export.shp")
    ]
    assert not [note for note in inputs.findings if note.severity != "info"]


def test_a_zipped_shapefile_that_lacks_a_part(tmp_path):
    with pytest.raises(InputError, match=r"areas\.zip: a Shapefile needs export\.dbf"):
        read(tmp_path, {"areas.zip": zipped_farms(tmp_path, ".dbf").getvalue()})


def test_a_zipped_shapefile_is_held_to_the_size_limit(tmp_path):
    with zipfile.ZipFile(content := zipped_farms(tmp_path, ".dbf"), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Año 2025/export.dbf", b" " * (2 << 20))
    with pytest.raises(InputError, match="unpacks to 2 MB"):
        read(tmp_path, {"areas.zip": content.getvalue()}, max_unpacked_mb=1)
