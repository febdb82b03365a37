"""What `treeledger fetch` prints. It stands here for the servers and the guard of this folder."""

import pytest

from dagster_project.cli.fetch import fetch
from dagster_project.project.errors import RunError
from ingest.errors import InputError
from tests.ingest.fetch.forms import mocks
from tests.ingest.fetch.world import write_project


def test_a_dry_run_gives_sizes_and_leaves_the_folder_as_it_was(world, tmp_path, capsys):
    fetch(write_project(tmp_path, world, ["rainfall", "soil"]), dry_run=True)

    assert "rainfall: about" in capsys.readouterr().out
    assert sorted(path.name for path in tmp_path.iterdir()) == ["areas.csv", "treeledger.toml"]


def test_a_failure_is_named_after_the_other_layers_have_come(world, tmp_path, capsys):
    world.answer = lambda request: (403, {}, b"") if "rain" in request.path else None
    with pytest.raises(RunError, match="rainfall could not be fetched"):
        fetch(write_project(tmp_path, world, ["rainfall", "soil"]))

    printed = capsys.readouterr()
    assert "HTTP status 403" in printed.err and "soil: 2 file(s)" in printed.out


def test_forms_need_neither_years_nor_boundaries(tmp_path, monkeypatch):
    monkeypatch.setenv("ODK_EMAIL", mocks.EMAIL)
    monkeypatch.setenv("ODK_PASSWORD", mocks.PASSWORD)
    with mocks.Central() as central:
        form = f'service = "central"\nserver = "{central.url}"\nproject = 3\nform = "trees"'
        (tmp_path / "treeledger.toml").write_text(f'[project]\nname = "p"\n[[fetch.forms]]\n{form}')
        fetch(tmp_path)
    assert (tmp_path / "field/fetched/trees.zip").is_file()


def test_a_project_without_boundaries_or_without_fetch_is_told_what_to_add(server, tmp_path):
    (write_project(tmp_path, server, ["soil"]) / "areas.csv").unlink()
    with pytest.raises(InputError, match="no area, plot or stratum has a shape"):
        fetch(tmp_path)
    (tmp_path / "treeledger.toml").write_text('[project]\nname = "p"')
    with pytest.raises(InputError, match=r"Add \[fetch\]"):
        fetch(tmp_path)
