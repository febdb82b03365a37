"""The rows of the reference tables that a project gets. The tables here are synthetic."""

import shutil
import zipfile

import pytest

from dagster_project.project.dbt.workspace import PACKAGED_PROJECT
from tests.ingest.fetch.world import fetch, write_project
from tests.paths import DATA

BACKBONE = [
    ("taxonID", "scientificName", "scientificNameAuthorship", "taxonRank", "taxonomicStatus", "acceptedNameUsageID"),
    ("1", "Vachellia nilotica", '"(L.) ""P."""', "species", "Accepted", ""),
    ("2", "Acacia nilotica", "Mu\xf1oz", "species", "Synonym", "1"),
    ("3", "Inga edulis", "", "species", "Accepted", ""),
    ("4", "Inga edulis", "", "species", "Synonym", "1"),
    ("5", "Inga dubia", "", "species", "Synonym", "1"),
    ("6", "Inga dubia", "", "species", "Synonym", "3"),
    ("7", "Cordia alliodora", "", "species", "Accepted", ""),
    ("8", "Cordia africana", "", "species", "Accepted", ""),
    ("9", "Quercus robur", "", "species", "Accepted", ""),
]
DENSITIES = ["Vachellia nilotica", "Vachellia seyal", "Tectona grandis", "Quercus robur", "Cordia africana"]


def write_plants(project, names):
    (project / "field").mkdir(exist_ok=True)
    (project / "field/plots.csv").write_text("plot_id,area_m2\nA,500\n")
    (project / "field/plants.csv").write_text(
        "\n".join(["plot_id,species,dbh_cm", *(f"A,{name},20" for name in names)])
    )


def rows(project, table):
    return (project / f"reference/fetched/{table}.csv").read_text().splitlines()[1:]


def test_a_project_gets_its_own_names_their_near_misses_and_the_densities_of_their_genera(server, tmp_path):
    with zipfile.ZipFile(server.folder / "names.zip", "w") as archive:
        archive.writestr("classification.csv", "\n".join(map("\t".join, BACKBONE)).encode("latin-1"))
    (server.folder / "densities.csv").write_text("\n".join(["species,wsg_est", *(f"{name},0.6" for name in DENSITIES)]))
    names = ["ACACIA NILOTICA (L.) Del.", "Guaba (Inga edulis)", "Inga cf. dubia", "Cordia aliodora", "teca"]
    write_plants(write_project(tmp_path, server, ["names", "wood_density"]), names)
    fetch(tmp_path, builtin_names=PACKAGED_PROJECT / "seeds/builtin_names.csv")

    assert rows(tmp_path, "species") == [
        "Acacia nilotica,Vachellia nilotica",
        "Cordia alliodora,Cordia alliodora",
        "Inga dubia,Inga dubia",
        "Inga edulis,Inga edulis",
    ]
    assert rows(tmp_path, "wood_density") == sorted(f"{name},0.6" for name in DENSITIES if name != "Quercus robur")

    server.reset()
    write_plants(tmp_path, ["Quercus robur"])
    fetch(tmp_path)
    assert rows(tmp_path, "wood_density") == ["Quercus robur,0.6"] and server.requests == []


def test_the_published_estimates_are_read(server, tmp_path):
    if not (estimates := DATA / "wood_density/gwdd_v2_wsg_estimates.csv").is_file():
        pytest.skip("the public data in ../shared is absent")
    shutil.copy(estimates, server.folder / "densities.csv")
    write_plants(write_project(tmp_path, server, ["wood_density"]), ["Tectona sp."])
    fetch(tmp_path)

    cells = [line.split(",") for line in estimates.read_text().splitlines()]
    expected = [row[3] for row in cells if row[1] == "Tectona" and row[2]]
    assert expected and [row.split(",")[1] for row in rows(tmp_path, "wood_density")] == expected


@pytest.mark.parametrize("layer", ["names", "wood_density"])
def test_another_table_is_refused(server, tmp_path, layer):
    server.answer = lambda request: (200, {}, b"a,b\n1,2\n")
    write_plants(write_project(tmp_path, server, [layer]), ["Inga edulis"])
    assert fetch(tmp_path)[layer].has_failed and not (tmp_path / "reference").exists()
