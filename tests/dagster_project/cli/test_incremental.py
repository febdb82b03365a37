"""A run rebuilds only what an edit concerns, and still gives what a rebuild from nothing does."""

import random
import signal

import duckdb
import pytest

from dagster_project.cli.diff import verify
from dagster_project.cli.pipeline import run_project
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.publish.record import Record
from tests.dagster_project.cli.test_faults import in_child, run_until_killed
from tests.projects import write_files
from tests.small_project import FILES, PLANTS, tree_kg

PYTHON_ASSETS = {"Read inputs", "Extract rasters", "Fit models", "Compute benefits", "Propagate errors"}


def run(project):
    """What was built, by the labels of its progress."""
    labels = set()
    assert run_project(ProjectFolder(project.folder), progress=lambda label, *_: labels.add(label))
    return labels


def new_buffer(project):
    write_files(project.folder, {"treeledger.toml": FILES["treeledger.toml"] + "[carbon]\nbuffer_fraction = 0.25\n"})
    before = project.row("select gross_tco2e, net_tco2e from marts.area_benefits")
    (project.output / "exports/parquet/plots.parquet").write_text("spoilt")  # is exported again, though unchanged
    built = run(project)
    assert built & PYTHON_ASSETS == {"Compute benefits"}
    assert not built & {"dbt: plants", "dbt: areas", "dbt: area_predictions"}
    assert project.value("select net_tco2e from marts.area_benefits") == pytest.approx(0.75 * before["net_tco2e"])
    assert duckdb.read_parquet(str(project.output / "exports/parquet/plots.parquet")).fetchall()


def taller_tree(project):
    write_files(project.folder, {"field/plants.csv": PLANTS.replace("10,8,0.6", "10,9,0.6")})
    built = run(project)
    assert {"Read inputs", "dbt: plants"} <= built
    assert not built & {"Extract rasters", "dbt: areas", "Compute benefits"}
    exported = duckdb.read_parquet(str(project.output / "exports/parquet/plants.parquet")).filter("plot_id = 'P2'")
    assert exported["agb_kg"].fetchall() == [(pytest.approx(tree_kg(0.6, 10, 9)),)]


def own_model(project):
    write_files(project.folder, {"models/hectares.sql": "select sum(area_ha) as ha from {{ ref('areas') }}"})
    unchanged = project.output / "exports/parquet/plants.parquet"
    before = unchanged.stat().st_ino
    built = run(project)
    assert unchanged.stat().st_ino == before  # the very same file
    assert not built & PYTHON_ASSETS
    assert "dbt: hectares" in built
    assert not built & {"dbt: areas", "dbt: plants", "dbt: area_benefits"}
    assert project.value("select ha from marts.hectares") == 2


def killed_then_undone(project):
    """The edit reaches some tables, and is then taken back: none of them may pass for fresh."""
    write_files(project.folder, {"areas.csv": "area_id,area_ha\nF1,7\n"})
    assert in_child(run_until_killed, project.folder, "Compute benefits") == -signal.SIGKILL
    write_files(project.folder, {"areas.csv": FILES["areas.csv"]})


def rebuilt_by_plain_dbt(project):
    with duckdb.connect(str(ProjectFolder(project.folder).database)) as working:
        working.execute("create or replace table marts.strata as from marts.strata limit 0")


def test_edits_deletions_and_a_killed_run_end_where_a_rebuild_does(small, tmp_path):
    project = small.copy_to(tmp_path)
    folder = ProjectFolder(project.folder)
    for edit in random.Random(16).sample([new_buffer, taller_tree, own_model], 3):
        edit(project)
    killed_then_undone(project)
    rebuilt_by_plain_dbt(project)
    (project.folder / "models/hectares.sql").unlink()
    (project.folder / "predictions/validation.csv").unlink()
    with (project.folder / "treeledger.toml").open("a") as settings:
        settings.write('[run]\nskip_outputs = ["map", "star"]\n')
    run(project)

    assert "hectares" not in str(project.rows("select table_name from duckdb_tables()"))
    files = set(Record.read(folder.output).files)
    assert not files & {"exports/parquet/hectares.parquet", "exports/csv/area_benefits.csv"}
    assert not (project.output / "map.html").exists() and not list(project.output.glob("exports/star/*"))
    assert 'href="map.html"' not in (project.output / "report.html").read_text()
    found = verify(folder, "current", lambda *_: None)
    assert (found.figures_agree, found.lines) == (True, [])
