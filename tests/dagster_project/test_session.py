import hashlib
import os
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from dagster_project.pipeline import run_project
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import Hashing
from dagster_project.session import database_limits, open_session
from ingest.errors import InputError
from ingest.settings.load import load_settings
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


@pytest.mark.parametrize("works_ahead", [False, True])
def test_hashing_shows_progress(folder, works_ahead):
    events = []
    with open_session(folder, lambda _, *counts: events.append(counts)) as session:
        if works_ahead:
            session.work_ahead()
        assert session.inputs == DIGESTS
    assert events == [(0, 2), (1, 2)]


def test_reading_is_not_shown_as_hashing(folder):
    write_files(folder.root, {"areas.csv": "area_ha\n1\n"})  # the run stops while it reads
    labels = []
    with pytest.raises(InputError, match="area_id"):
        run_project(folder, progress=lambda label, *_: labels.append(label))
    assert labels[-2:] == ["Hashing the input files", "Read inputs"]


def test_hashing_does_not_wait_for_a_busy_pool(folder):
    release = Event()
    with ThreadPoolExecutor(1) as pool:
        busy = pool.submit(release.wait, 60)
        assert Hashing(folder, load_settings(folder.root), pool).finish() == DIGESTS
        assert not busy.done()
        release.set()


def test_settings_that_change_before_they_are_hashed_stop_the_run(folder):
    with open_session(folder) as session:
        write_files(folder.root, {"treeledger.toml": '[project]\nname = "Other"\n'})
        with pytest.raises(InputError, match="changed while the run was starting"):
            _ = session.inputs
