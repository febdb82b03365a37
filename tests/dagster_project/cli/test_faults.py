"""Whatever happens to a run, the last output stays whole, the cause is named, and the next run recovers."""

import multiprocessing
import os
import resource
import signal
import sys

import duckdb
import pytest

from dagster_project.cli.pipeline import run_project
from dagster_project.defs.instance import open_instance
from dagster_project.project.errors import RunError, machine_fault
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.opened import open_project
from dagster_project.project.publish import swap
from ingest.digests import file_digest
from ingest.errors import InputError
from tests.projects import treeledger, write_files
from tests.small_project import PLANTS, tree_kg

TALLER = PLANTS.replace("10,8,0.6", "10,9,0.6")


@pytest.fixture
def project(small, tmp_path):
    """A published project, moved to an awkward path, whose field sheet has since been corrected."""
    moved = small.copy_to(tmp_path / """Côte d'Ivoire "2025" [a] 100%""")
    write_files(moved.folder, {"field/plants.csv": TALLER})
    return moved


def snapshot(project):
    return {path: file_digest(path) for path in project.output.rglob("*") if path.is_file()}


def assert_next_run_recovers(project):
    assert run_project(ProjectFolder(project.folder))
    assert project.value("select agb_kg from marts.plants where plot_id = 'P2'") == pytest.approx(tree_kg(0.6, 10, 9))


def in_child(function, *arguments):
    """Run in a process that already has the slow imports, and return its exit code."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(
        ["dagster_project.defs.execute", "dagster_project.project.warehouse", "ingest.inputs"]
    )
    child = context.Process(target=function, args=arguments)
    child.start()
    child.join()
    return child.exitcode


def run_until_killed(root, fatal_label):
    def progress(label, *_):
        if label.startswith(fatal_label):
            os.kill(os.getpid(), signal.SIGKILL)

    run_project(ProjectFolder(root), progress=progress)


def run_with_little_room(root, file_size):
    resource.setrlimit(resource.RLIMIT_FSIZE, (file_size, file_size))
    try:
        run_project(ProjectFolder(root))
    except Exception as error:
        sys.exit(42 if "The disk is full" in str(machine_fault(error) or error) else repr(error))


def test_killed_at_each_stage_then_out_of_disk(project):
    before = snapshot(project)
    for stage in ("Read inputs", "dbt: plants", "Fit models", "Writing the exports"):
        assert in_child(run_until_killed, project.folder, stage) == -signal.SIGKILL, stage
        assert snapshot(project) == before, stage
    for file_size in (20_000, 3_000_000):
        assert in_child(run_with_little_room, project.folder, file_size) == 42, file_size
        assert snapshot(project) == before
    assert_next_run_recovers(project)


def test_damaged_state_and_an_open_reader_do_not_stop_a_run(project):
    for path in ProjectFolder(project.folder).state.rglob("*"):
        if path.is_file() and path.name != "dagster.yaml":
            path.write_bytes(b"\x00damaged" * 1000)
    (project.output / "my notes.txt").write_text("mine")
    with duckdb.connect(str(project.output / "warehouse.duckdb"), read_only=True) as reader:
        done = treeledger("run", project.folder)
        assert done.returncode == 0, done.stderr
        assert reader.sql("select height_m from marts.plants where plot_id = 'P2'").fetchall() == [(8,)]
    assert project.value("select height_m from marts.plants where plot_id = 'P2'") == 9
    assert (project.output / "my notes.txt").read_text() == "mine"


def test_an_input_changed_mid_run_is_not_published(project):
    def edit(label, *_):
        if label == "Read inputs":
            write_files(project.folder, {"field/plants.csv": PLANTS})

    before = snapshot(project)
    with pytest.raises(InputError, match=r"field/plants\.csv: it was changed during the run"):
        run_project(ProjectFolder(project.folder), progress=edit)
    assert snapshot(project) == before


def test_telemetry_is_off_whatever_the_folder_is_called(tmp_path):
    folder = ProjectFolder(tmp_path / "why? [b] 50%20")
    with open_instance(folder) as instance:
        assert not instance.telemetry_enabled
    assert (folder.dagster_home / "history" / "runs.db").exists()


def test_a_second_run_is_refused(project):
    with open_project(ProjectFolder(project.folder)):
        done = treeledger("run", project.folder)
    assert (done.returncode, "Another run is using" in done.stderr) == (1, True)


def test_unusable_input_exits_2_and_names_the_cell(project):
    before = snapshot(project)
    write_files(project.folder, {"field/plants.csv": PLANTS.replace("30,20", '30,"12,5,0"')})
    for command in ("check", "run"):
        done = treeledger(command, project.folder)
        assert done.returncode == 2
        assert "field/plants.csv, row 3" in done.stderr
        assert "12,5,0" in done.stderr
        assert "Traceback" not in done.stderr
    assert snapshot(project) == before


@pytest.mark.parametrize("can_exchange", [True, False])
def test_the_swap_drops_stale_files_and_keeps_the_users(tmp_path, monkeypatch, can_exchange):
    folder = ProjectFolder(tmp_path)
    write_files(folder.output, {"a": "old", "stale": "old", "mine/b": "mine", "warehouse.duckdb.wal": "old"})
    write_files(folder.next_output, {"a": "new"})
    if not can_exchange:
        monkeypatch.setattr(swap, "_exchange", lambda *_: False)
    swap.swap_in(folder, {"a": "", "stale": ""})
    files = {path.name: path.read_text() for path in folder.output.rglob("*") if path.is_file()}
    assert files == {"a": "new", "b": "mine"}


@pytest.mark.parametrize(("has_record", "kept"), [(True, ["filled in"]), (False, ["blank", "filled in"])])
def test_the_swap_saves_a_workbook_that_was_filled_in(tmp_path, has_record, kept):
    folder = ProjectFolder(tmp_path)
    published = dict.fromkeys(["exports/a.xlsx", "exports/b.xlsx", "exports/stale.csv"], "blank")
    write_files(folder.output, published)
    digests = {name: file_digest(folder.output / name) for name in published}
    write_files(folder.output, {"exports/a.xlsx": "filled in"})
    write_files(folder.next_output, {"exports/a.xlsx": "new"})
    swap.swap_in(folder, digests if has_record else None)
    assert [path.read_text() for path in (folder.output / "exports").iterdir()] == ["new"]
    assert sorted(path.read_text() for path in (folder.output / "edited").iterdir()) == kept


def test_a_swap_that_died_between_its_renames_is_undone(tmp_path):
    folder = ProjectFolder(tmp_path)
    write_files(folder.previous_output, {"a": "old"})
    write_files(folder.next_output, {"a": "new"})
    swap.finish_interrupted_swap(folder)
    assert (folder.output / "a").read_text() == "old"


def test_a_linked_output_folder_is_not_replaced(tmp_path):
    folder = ProjectFolder(tmp_path)
    folder.output.symlink_to(write_files(tmp_path / "elsewhere", {"a": "old"}))
    with pytest.raises(RunError, match="is a link"):
        swap.swap_in(folder, {})
