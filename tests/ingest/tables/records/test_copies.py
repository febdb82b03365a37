import pytest

from ingest.errors import InputError
from tests.input_files import HEADER, cells, findings, read

PLOTS = {"field/plots.csv": "plot_id,area_m2\nP1,625\nP2,625\n"}
ROWS = [["P1", "Inga", 5], ["P1", "Inga", 5], ["P1", "Inga", 6], ["P1", "Ficus", 7]]


def text(rows, header=HEADER):
    return "".join(",".join(map(str, row)) + "\n" for row in (header, *rows))


def test_a_copy_in_another_format_and_order_counts_once(tmp_path):
    inputs = read(
        tmp_path, PLOTS | {"field/plants.csv": text(ROWS), "field/sent.xlsx": {"Trees": [HEADER, *ROWS[::-1]]}}
    )
    assert cells(inputs, "dbh_cm") == [5, 5, 6, 7]
    assert findings(inputs, "copy_skipped")[0].source_file == "field/sent.xlsx"


def test_a_later_delivery_that_holds_an_earlier_one(tmp_path):
    later = [*ROWS, ["P1", "Inga", 8], ["P2", "Inga", 9]]
    inputs = read(tmp_path, PLOTS | {"field/plants 1.csv": text(ROWS), "field/plants 2.csv": text(later)})
    assert cells(inputs, "dbh_cm") == [5, 5, 6, 7, 8, 9]


def test_like_plants_in_two_files_are_both_kept(tmp_path):
    inputs = read(tmp_path, PLOTS | {"field/plants 1.csv": text(ROWS[:1]), "field/plants 2.csv": text(ROWS[1:])})
    assert cells(inputs, "dbh_cm") == [5, 5, 6, 7]


def test_stems_of_one_plant_may_be_in_two_files(tmp_path):
    header = [*HEADER, "plant_id"]
    files = {f"field/plants {size}.csv": text([["P1", "Inga", size, "a"]], header) for size in (5, 6)}
    inputs = read(tmp_path, PLOTS | files)
    assert cells(inputs, "dbh_cm") == [5, 6]
    assert findings(inputs, "possible_copy")


@pytest.mark.parametrize("header", [HEADER, [*HEADER, "plant_id"]])
def test_a_corrected_version_beside_the_old_one_is_refused(tmp_path, header):
    old = [["P1", "Inga", size, size][: len(header)] for size in range(1, 11)]
    new = [*old[:-1], ["P1", "Inga", 99, 10][: len(header)]]
    with pytest.raises(
        InputError, match=r"plants v2\.csv, row 11: this sheet and field/plants v1\.csv hold the same plants"
    ):
        read(tmp_path, PLOTS | {"field/plants v1.csv": text(old, header), "field/plants v2.csv": text(new, header)})


def test_other_tables_count_a_copy_once(tmp_path):
    plantings = "area_id,species,planting_date,planted_count\nF1,Inga,2021-03-20,100\n"
    files = {
        "areas.csv": "area_id,area_ha\nF1,1\n",
        "field/plantings.csv": plantings,
        "field/plantings (1).csv": plantings,
    }
    assert cells(read(tmp_path, files), "planted_count", table="plantings") == [100]


SIZES = [10.4, 21.7, 33.1]
ORIGINAL = text([["P1", "Inga", size] for size in SIZES])


@pytest.mark.parametrize(
    "again",
    [
        text([["P1", "Inga edulis", size] for size in SIZES]),
        text([["P1", "Inga", size, tag] for tag, size in enumerate(SIZES)], [*HEADER, "plant_id"]),
        text([["P1", "Inga", size + 0.004] for size in SIZES]),
        text([["P1", "Inga", size] for size in (32.7, 68.2, 104)], ["plot_id", "species", "girth"]),
        ORIGINAL.replace("33.1", "31.3"),
    ],
    ids=["names corrected", "tags added", "not rounded", "as girths", "one of three corrected"],
)
def test_a_version_is_known_by_its_diameters(tmp_path, again):
    with pytest.raises(InputError, match="hold the same plants"):
        read(tmp_path, PLOTS | {"field/plants.csv": ORIGINAL, "field/plants again.csv": again})


def test_a_teams_sheet_that_a_master_sheet_holds(tmp_path):
    sheets = {"Trees all": [HEADER, ROWS[0], ["P2", "Inga", 3]], "Trees A": [HEADER, ROWS[0]]}
    assert cells(read(tmp_path, PLOTS | {"field/book.xlsx": sheets}), "dbh_cm") == [5, 3]


def test_files_of_two_years_are_not_added_up(tmp_path):
    with pytest.raises(InputError, match="named for different years"):
        read(tmp_path, PLOTS | {"field/plants_2020.csv": text(ROWS), "field/plants_2025.csv": ORIGINAL})


def test_a_plot_in_two_sheets_is_never_silent(tmp_path):
    inputs = read(
        tmp_path, PLOTS | {"field/plants 2024-12-30.csv": text(ROWS), "field/plants 2025-01-02.csv": ORIGINAL}
    )
    assert len(inputs.tables["plants"]) == 7
    assert findings(inputs, "possible_copy")


@pytest.mark.parametrize(("rows", "is_reported"), [(ROWS[1:] * 2, True), (ROWS, False), (ROWS[:2], False)])
def test_rows_pasted_twice_into_one_sheet(tmp_path, rows, is_reported):
    assert bool(findings(read(tmp_path, PLOTS | {"field/plants.csv": text(rows)}), "possible_copy")) == is_reported


def test_a_corrected_planting_is_reported(tmp_path):
    header = "area_id,species,planting_date,planted_count\n"
    files = {f"field/plantings {count}.csv": f"{header}F1,Inga,2021-03-20,{count}\n" for count in (500, 550)}
    assert findings(read(tmp_path, files | {"areas.csv": "area_id,area_ha\nF1,1\n"}), "possible_copy")
