from collections import Counter

from dagster_project.project.check import check_project
from dagster_project.project.folder import ProjectFolder
from ingest.findings import catalogue
from tests.projects import treeledger, write_files
from tests.small_project import PLANTS, write_small_project


def test_check_gives_every_finding_of_a_run_that_names_a_field_sheet(demo):
    checked = Counter(
        (f.severity, f.code, f.message, f.source_row) for f in check_project(ProjectFolder(demo.folder)).findings
    )
    columns = "select severity, code, message, source_row from marts.findings"
    published = Counter(tuple(row.values()) for row in demo.rows(columns))
    of_sheets = Counter(tuple(row.values()) for row in demo.rows(f"{columns} where source_file like 'field/%'"))
    later = {"models", "claims", "rasters"}  # these need the imagery, and only point at a plot's row
    missed = [found for found in of_sheets - checked if catalogue()[found[1]].subject not in later]
    assert (missed, list(checked - published)) == ([], [])
    assert len(checked) > 20


def test_a_crew_is_told_of_an_impossible_height_and_a_misspelt_name(tmp_path):
    write_small_project(tmp_path)
    write_files(
        tmp_path, {"field/plants.csv": PLANTS.replace("30,20", "30,240").replace("Inga edulis", "Inga edullis")}
    )
    before = sorted(tmp_path.rglob("*"))
    lines = treeledger("check", tmp_path).stdout.splitlines()
    serious = [line for line in lines if line.startswith(("error", "warning"))]
    assert any("field/plants.csv, row 3" in line and "240" in line for line in serious), lines
    assert any("Inga edullis" in line for line in serious), lines
    assert sorted(tmp_path.rglob("*")) == before
