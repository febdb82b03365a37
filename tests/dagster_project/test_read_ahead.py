import os
import sys
from contextlib import closing

import psutil
import pytest

from dagster_project import read_ahead
from dagster_project.assets import ends
from dagster_project.pipeline import run_project
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_tables import input_tables
from dagster_project.read_ahead import ReadAhead
from ingest.settings.load import load_settings
from ingest.threads import spare_cores
from tests.projects import write_files
from tests.small_project import PLANTS, tree_kg

AREAS = """area_id,geometry
=A,"POLYGON ((34 1, 34.001 1, 34.001 1.001, 34 1.001, 34 1))"
Bé,"POLYGON ((34.0005 1, 34.002 1, 34.002 1.001, 34.0005 1.001, 34.0005 1))"
"""


@pytest.fixture
def project(tmp_path):
    (tmp_path / "treeledger.toml").write_text('[project]\nname = "Test"\n')
    (tmp_path / "areas.csv").write_text(AREAS, encoding="utf-8")
    return tmp_path


@pytest.fixture
def always_worthwhile(monkeypatch):
    monkeypatch.setattr(read_ahead, "WORTHWHILE_BYTES", range(1_000_000))
    monkeypatch.setattr(read_ahead, "thread_count", lambda: 2)


@pytest.fixture
def ahead(project, always_worthwhile):
    with spare_cores() as pool, closing(ReadAhead(project, pool)) as reader:
        yield reader


def children():
    return set(psutil.Process().children())


def test_it_gives_what_reading_in_place_gives_and_only_once(project, ahead):
    settings, before = load_settings(project), children()
    ahead.start()
    tables = ahead.take(settings)
    assert tables == input_tables(project, settings)
    assert tables["areas"]["area_id"].to_pylist() == ["=A", "Bé"]
    assert "area_overlap" in tables["input_findings"]["code"].to_pylist()
    assert children() <= before
    assert ahead.take(settings) is None


def test_a_module_in_the_working_folder_is_not_run(project, ahead, monkeypatch):
    (project / "pickle.py").write_text("raise SystemExit")
    monkeypatch.chdir(project)
    monkeypatch.setattr(sys, "path", [path for path in sys.path if path not in ("", os.curdir)])
    ahead.start()
    assert len(ahead.take(load_settings(project))["areas"]) == 2


@pytest.mark.parametrize("name", ["areas.csv", "strata.csv"])
def test_it_gives_nothing_once_a_table_is_changed_or_added(project, ahead, name):
    ahead.start()
    (project / name).write_text(AREAS.replace("area_id", "stratum") if name == "strata.csv" else "area_id\nC\n")
    assert ahead.take(load_settings(project)) is None


def test_it_gives_nothing_for_other_settings(project, ahead):
    settings = load_settings(project)
    (project / "treeledger.toml").write_text('[project]\nname = "Other"\n')
    ahead.start()
    assert ahead.take(settings) is None


def test_bad_input_is_left_for_the_run_to_report(project, ahead, capfd):
    (project / "areas.csv").write_text("area_id,area_ha\nA,plenty\n")
    ahead.start()
    assert ahead.take(load_settings(project)) is None
    assert capfd.readouterr() == ("", "")


def test_a_killed_reader_gives_nothing(project, ahead):
    before = children()
    ahead.start()
    [reader] = children() - before
    reader.kill()
    assert ahead.take(load_settings(project)) is None


def test_closing_stops_the_reader(ahead):
    before = children()
    ahead.start()
    assert children() - before
    ahead.close()
    assert children() <= before


def test_small_tables_start_no_process(project):
    before = children()
    with spare_cores() as pool, closing(ReadAhead(project, pool)) as reader:
        reader.start()
        assert children() <= before


def test_a_run_builds_on_what_was_read_ahead(small, tmp_path, always_worthwhile, monkeypatch):
    moved = small.copy_to(tmp_path / """Côte d'Ivoire "2025" [a]""")
    write_files(moved.folder, {"field/plants.csv": PLANTS.replace("10,8,0.6", "10,9,0.6")})
    monkeypatch.delattr(ends, "input_tables")

    assert run_project(ProjectFolder(moved.folder))
    assert moved.value("select agb_kg from marts.plants where plot_id = 'P2'") == pytest.approx(tree_kg(0.6, 10, 9))
