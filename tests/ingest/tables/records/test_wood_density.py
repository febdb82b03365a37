import csv

import pytest

from ingest.tables.records.wood_density import BASIC_PER_AIR_DRY
from tests.input_files import cells, findings, read
from tests.paths import DATA, needs_shared


def densities(inputs):
    return cells(inputs, "scientific_name", "wood_density_g_cm3", "region", table="wood_density")


def published(name):
    with (DATA / "wood_density" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@needs_shared
@pytest.mark.parametrize(
    ("name", "expect"),
    [
        ("wdData.csv", lambda row: (f"{row['genus']} {row['species']}", row["wd"], row["region"])),
        ("gwdd_v2_wsg_estimates.csv", lambda row: (row["species"] or row["genus"], row["wsg"], None)),
        ("Cirad-wood-density-database.csv", lambda row: (row["Taxa"], row["Db"], row["Continent"])),
    ],
)
def test_published_tables_under_their_own_names(tmp_path, name, expect):
    inputs = read(tmp_path, {f"reference/{name}": (DATA / "wood_density" / name).read_bytes()})
    expected = [
        (" ".join(taxon.split()), float(density), region)
        for taxon, density, region in map(expect, published(name))
        if taxon
    ]
    assert densities(inputs) == expected


@needs_shared
def test_the_air_dry_factor_is_the_slope_in_the_cirad_data():
    pairs = [(float(row["D12"]), float(row["Db"])) for row in published("Cirad-wood-density-database.csv")]
    assert sum(x * y for x, y in pairs) / sum(x * x for x, _ in pairs) == pytest.approx(BASIC_PER_AIR_DRY, abs=1e-3)


# The values below are made up; only the layouts follow the sources.
def test_the_2009_workbook(tmp_path):
    header = [
        "Number",
        "Family",
        "Binomial",
        "Wood density (g/cm^3), oven dry mass/fresh volume",
        "Region",
        "Reference Number",
    ]
    workbook = {
        "Information": [["Global wood density database"], ["Please cite"]],
        "Data": [
            header,
            [1, "Fabaceae", "Inga edulis", 0.5, "Mexico", 7],
            [2, "Fabaceae", "Inga vera", "", "Mexico", 7],
        ],
        "References": [["Reference Number", "Reference"], [7, "A book"]],
    }
    inputs = read(tmp_path, {"reference/GlobalWoodDensityDatabase.xlsx": workbook})
    assert densities(inputs) == [("Inga edulis", 0.5, "Mexico")]
    assert findings(inputs, "densities_left_out")[0].source_row == 3


def test_version_2_records_without_bark(tmp_path):
    content = (
        "id,species,genus,wsg,value_reference,type_tissue\n1,Inga edulis,Inga,0.5,0.6,\n2,Inga "
        "edulis,Inga,0.3,0.3,bark\n"
    )
    assert densities(read(tmp_path, {"reference/gwdd_v2.2.csv": content})) == [("Inga edulis", 0.5, None)]


def test_version_2_estimates(tmp_path):
    content = "binomial,genus,nb,wsg_est,wsg_est_trunk,wsg_raw\nInga edulis,Inga,4,0.5,0.52,0.55\n"
    assert densities(read(tmp_path, {"reference/gwddagg_v2.2_binomial.csv": content})) == [("Inga edulis", 0.5, None)]


def test_air_dry_ranges_become_basic_density(tmp_path):
    content = (
        "Species,Low,Medium,High,Moisture content\nInga edulis,400,500,900,15%\nInga vera,500,,700,\nInga "
        "alba,,900,,green\n"
    )
    inputs = read(tmp_path, {"reference/icraf.csv": content})
    assert densities(inputs) == [
        ("Inga edulis", pytest.approx(0.414), None),
        ("Inga vera", pytest.approx(0.4968), None),
    ]
    assert findings(inputs, "air_dry_density_converted")


def test_an_impossible_density_is_left_out(tmp_path):
    inputs = read(tmp_path, {"reference/wood_density.csv": "scientific_name,wd\nInga,0.5\nFicus,0.4\nAcer,5.6\n"})
    assert len(densities(inputs)) == 2
    assert findings(inputs, "implausible_density")[0].source_row == 4
