import csv
import shutil

import duckdb
import openpyxl
import pyarrow.parquet as pq
import pyogrio
import pytest

from dagster_project.outputs.exports import findings, geopackage, results, write_exports
from ingest.inputs import read_inputs
from ingest.settings.load import load_settings
from tests.projects import write_files
from tests.warehouses import make_warehouse

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@A1", "\t=1+1", " =1+1", "{=1+1}", '=HYPERLINK("x","y")']
PLAIN = ["01", "-5.5", 'Café, "El Alto"', "two\nlines", "mailto:x", "<r><t>x</t>", "TRUE"]
SQUARE = "POLYGON ((30 1, 30.001 1, 30.001 1.001, 30 1.001, 30 1))"


@pytest.fixture
def export(tmp_path):
    def write(**contents):
        folder = tmp_path / "Finca d'été [2025]"
        folder.mkdir()
        write_exports(make_warehouse(folder / "warehouse.duckdb", **contents), folder / "exports")
        return folder / "exports"

    return write


def sheets(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def words(rows):
    return " ".join(str(cell) for row in rows for cell in row)


def test_text_that_looks_like_a_formula_stays_text(export):
    ids = FORMULAS + PLAIN
    folder = export(
        settings={"project.name": "=2+2"},
        areas=[{"area_id": text, "latitude": -1.5} for text in ids],
        findings=[{"severity": "error", "code": "c", "message": text, "collector": text} for text in ids],
    )

    with (folder / "csv/areas.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["area_id"] for row in rows] == [f"'{text}" if text[0] != "{" else text for text in FORMULAS] + PLAIN
    assert {row["latitude"] for row in rows} == {"-1.5"}
    assert (folder / "csv/areas.csv").read_bytes().startswith(b"\xef\xbb\xbfarea_id,")
    assert pq.read_table(folder / "parquet/areas.parquet")["area_id"].to_pylist() == ids
    assert [row[0] for row in sheets(folder / "results.xlsx")["areas"][1:]] == ids
    for name in ("results.xlsx", "findings.xlsx"):
        cells = [cell for sheet in openpyxl.load_workbook(folder / name) for row in sheet.rows for cell in row]
        assert not [cell.value for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_text_that_looks_like_rich_text_or_overflows_a_cell_leaves_a_readable_workbook(export):
    folder = export(areas=[{"area_id": "<r><b></r>"}, {"area_id": "x" * 40_000}])

    markup, long = (row[0] for row in sheets(folder / "results.xlsx")["areas"][1:])
    assert markup.strip() == "<r><b></r>"
    assert len(long) == 32_767
    assert "cut at Excel's limit" in long


def test_empty_marts_get_nothing_and_other_files_stay(tmp_path):
    folder = write_files(tmp_path / "exports", {"field_pack/notes.txt": "kept"})

    write_exports(make_warehouse(tmp_path / "warehouse.duckdb"), folder)

    files = {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")}
    assert files == {"field_pack/notes.txt", "parquet/settings.parquet", "csv/settings.csv", "results.xlsx"}


def test_a_users_own_mart_is_exported_with_its_shapes(export):
    folder = export(
        settings={"project.synthetic": "true"},
        sql=f"""
        create table "roads/2025" as select * from (values
            (1, 2.5::decimal(4, 1), [1, 2], 'LINESTRING (30 1, 31 2)'),
            (2, 1, [], '{SQUARE}'), (3, 1, [], 'POLYGON (oops')
        ) as rows (fid, width_m, tags, geometry)
        """,
    )

    table = pq.ParquetFile(folder / "parquet/roads%2F2025.parquet")
    assert table.metadata.num_rows == 3
    assert table.metadata.metadata[b"synthetic"] == b"True"
    lines = pyogrio.read_dataframe(folder / "results.gpkg", layer="roads/2025_lines")
    assert lines.drop(columns="geometry").to_dict("records") == [{"fid": 1, "width_m": 2.5, "tags": "[1, 2]"}]
    assert list(pyogrio.read_dataframe(folder / "results.gpkg", layer="roads/2025").geometry.isna()) == [False, True]


def test_each_layer_holds_flat_collections_whatever_the_shapes_were(export):
    written = {
        "": ("POLYGON Z ((0 0 5, 1 0 5, 1 1 5, 0 0 5))", "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)))"),
        "_lines": ("LINESTRING (0 0, 1 1)", "MULTILINESTRING ((0 0, 1 1))"),
        "_points": ("POINT M (1 2 3)", "MULTIPOINT ((1 2))"),
    }
    rows = ", ".join(f"('{wkt}')" for shapes in written.values() for wkt in shapes)
    folder = export(sql=f"create table own as from (values {rows}) as rows (geometry)")

    for suffix, (_, collected) in written.items():
        assert (
            list(pyogrio.read_dataframe(folder / "results.gpkg", layer="own" + suffix).geometry.to_wkt())
            == [collected] * 2
        )


def test_areas_carry_their_latest_biomass_and_the_benefit_of_all_periods(export):
    folder = export(
        areas=[{"area_id": "01", "geometry": SQUARE}, {"area_id": "02", "longitude": 31, "latitude": -2}],
        area_predictions=[{"area_id": "01", "year": year, "agb_t_ha": year - 2000} for year in (2024, 2025, 2023)],
        area_benefits=[
            {"area_id": "01", "start_year": year, "net_tco2e": net} for year, net in ((2023, 7), (2024, -2))
        ],
    )

    shapes = pyogrio.read_dataframe(folder / "results.gpkg", layer="areas")
    points = pyogrio.read_dataframe(folder / "results.gpkg", layer="areas_points")
    assert shapes.crs.to_epsg() == 4326
    assert shapes[["area_id", "agb_year", "agb_t_ha", "pu008_net_tco2e"]].values.tolist() == [["01", 2025, 25, 5]]
    assert list(shapes.total_bounds) == [30, 1, 30.001, 1.001]
    assert list(points.total_bounds) == [31, -2, 31, -2]
    assert points.pu008_net_tco2e.isna().all()


def test_every_shape_is_written_once_across_batches(export, monkeypatch):
    monkeypatch.setattr(geopackage, "_BATCH_ROWS", 4)
    shape = f"if(i between 4 and 7, null, '{SQUARE}')"

    folder = export(
        sql=f"insert into areas (area_id, geometry) select chr(65 + i::int), {shape} from range(10) as t (i)"
    )

    assert "".join(pyogrio.read_dataframe(folder / "results.gpkg", layer="areas").area_id) == "ABCDIJ"


def test_a_mart_too_long_for_its_sheet_is_left_out_whole_and_says_so(export, monkeypatch):
    monkeypatch.setattr(results, "MAX_SHEET_ROWS", 20)

    folder = export(sql="insert into areas (area_id) from range(21); insert into strata (stratum) from range(20)")

    book = sheets(folder / "results.xlsx")
    assert len(book["areas"]) == 1
    assert "areas has 21 rows" in words(book["areas"])
    assert "areas has 21 rows" in words(book["About"])
    assert len(book["strata"]) == 21
    assert len((folder / "csv/areas.csv").read_text(encoding="utf-8").splitlines()) == 22


def test_each_collector_gets_a_sheet_whatever_the_name(export):
    names = ["Team A", "team a", "North/East: [2]?", "History", "'", "By kind", "x" * 40, "x" * 41, None]

    folder = export(findings=[{"severity": "warning", "code": "c", "message": "m", "collector": n} for n in names])

    own_sheets = list(sheets(folder / "findings.xlsx").values())[2:]
    assert [len(rows) for rows in own_sheets] == [2] * len(names)
    assert {rows[1][0] for rows in own_sheets} == set(names)


def test_too_many_findings_keep_the_most_severe_and_say_so(export, monkeypatch):
    monkeypatch.setattr(findings, "MAX_FINDINGS", 3)
    severities = ["info", "warning", "info", "error", "warning"]

    folder = export(findings=[{"severity": severity, "code": "c", "message": "m"} for severity in severities])

    book = sheets(folder / "findings.xlsx")
    assert "the 3 most severe of 5 findings" in words(book["Findings"][:1])
    assert [row[1] for row in book["Findings"][-3:]] == ["error", "warning", "warning"]
    assert [row[1:3] for row in book["By kind"][1:]] == [("error", 1), ("warning", 2), ("info", 2)]


def test_the_completed_names_file_is_read_as_reference_species(export, tmp_path):
    names = [{"name": name, "match_method": "unknown", "plant_row_count": 1} for name in ("=laurel", "Ñame 01", "")]
    folder = export(unresolved_names=names)
    book = openpyxl.load_workbook(folder / "species_to_complete.xlsx")
    book["species"]["B2"], book["species"]["B3"] = "Cordia alliodora", "Dioscorea alata"
    project = write_files(
        tmp_path / "project",
        {"treeledger.toml": '[project]\nname = "x"', "reference/species.csv": "name,scientific_name\nTeca,Tectona\n"},
    )
    book.save(project / "reference/species_to_complete.xlsx")

    inputs = read_inputs(project, load_settings(project))

    read = {row["name"]: row["scientific_name"] for row in inputs.tables["species"].to_pylist()}
    assert read == {"=laurel": "Cordia alliodora", "Ñame 01": "Dioscorea alata", "Teca": "Tectona"}
    assert [finding for finding in inputs.findings if finding.severity != "info"] == []


def test_the_same_warehouse_gives_the_same_files(export):
    first = export(areas=[{"area_id": "A", "geometry": SQUARE}], findings=[{"severity": "info", "code": "c"}])
    second = shutil.copytree(first, first.with_name("again"))

    write_exports(first.with_name("warehouse.duckdb"), second)

    files = [path.relative_to(first) for path in first.rglob("*.*")]
    assert len(files) == 9
    assert [name for name in files if (first / name).read_bytes() != (second / name).read_bytes()] == []


def test_the_demo_is_exported_in_full(demo):
    folder = demo.output / "exports"
    marts = demo.rows("select table_name from duckdb_tables() where schema_name = 'marts'")
    counts = {row["table_name"]: demo.value(f"select count(*) from marts.{row['table_name']}") for row in marts}
    net_tco2e = demo.value("select net_tco2e from marts.programme_totals where level = 'programme'")

    exported = {path.stem: pq.ParquetFile(path).metadata.num_rows for path in (folder / "parquet").iterdir()}
    assert exported == {mart: count for mart, count in counts.items() if count}
    assert pyogrio.read_dataframe(folder / "results.gpkg", layer="areas").pu008_net_tco2e.sum() == pytest.approx(
        net_tco2e
    )
    from_csv = duckdb.read_csv(str(folder / "csv/area_benefits.csv")).sum("net_tco2e").fetchall()
    assert from_csv == [(pytest.approx(net_tco2e),)]
    *by_collector, _corrections = list(sheets(folder / "findings.xlsx").values())[2:]
    assert sum(len(rows) - 1 for rows in by_collector) == counts["findings"]
