import hashlib
import os

import pytest

from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import changes, take_snapshot
from dagster_project.project.memory import database_limits
from dagster_project.project.opened import open_project
from ingest.settings.project import RunSettings
from tests.projects import write_files

FILES = {"areas.csv": "area_id,area_ha\nA,1\n", "treeledger.toml": '[project]\nname = "Test"\n'}
DIGESTS = {name: hashlib.sha256(text.encode()).hexdigest() for name, text in FILES.items()}


@pytest.mark.parametrize(("cores", "limit_mb", "threads"), [(2, 1000, 2), (64, 1000, 4), (64, 256, 1), (64, 8000, 32)])
def test_duckdb_gets_no_more_threads_than_its_memory_can_feed(monkeypatch, cores, limit_mb, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores), raising=False)
    assert database_limits(RunSettings(memory_limit_mb=limit_mb))["threads"] == str(threads)


@pytest.fixture
def folder(tmp_path):
    write_files(tmp_path, FILES)
    return ProjectFolder(tmp_path)


def test_hashing_shows_progress(folder):
    events = []
    with open_project(folder, lambda _, *counts: events.append(counts)) as project:
        assert project.snapshot.inputs == DIGESTS
    assert events == [(0, 2), (1, 2), (2, 2)]


@pytest.mark.parametrize(
    ("edit", "changed"),
    [
        ({"areas.csv": "area_id,area_ha\nA,2\n"}, {"project.files", "project.tables"}),
        ({"treeledger.toml": FILES["treeledger.toml"] + "# A remark\n"}, {"project.files"}),
        ({"models/mine.sql": "select 1"}, {"project.files"}),
        (
            {"treeledger.toml": FILES["treeledger.toml"] + "[carbon]\nbuffer_fraction = 0.2\n"},
            {"project.files", "raw.settings", "settings.carbon"},
        ),
    ],
)
def test_an_edit_changes_only_the_versions_that_it_concerns(folder, edit, changed):
    before = take_snapshot(folder).versions
    write_files(folder.root, edit)
    assert set(changes(before, take_snapshot(folder).versions)) == changed
