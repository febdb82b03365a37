"""freeze, diff and verify."""

import json
import random

import duckdb
import pytest

from dagster_project.cli.diff import diff, verify
from dagster_project.cli.pipeline import run_project
from dagster_project.outputs.compare import compare_warehouses
from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.frozen import freeze
from dagster_project.project.input_files import input_digests
from dagster_project.project.publish.record import Record, is_current
from ingest.errors import InputError
from ingest.settings.load import load_settings
from tests.projects import treeledger, write_files
from tests.small_project import FILES, PLANTS


@pytest.fixture
def folder(small, tmp_path):
    return ProjectFolder(small.copy_to(tmp_path / "project").folder)


def test_nothing_changed_means_no_run(folder):
    write_files(folder.root, {"run.log": "not an input"})
    assert not run_project(folder)


@pytest.mark.parametrize("seed", range(12))
def test_any_edit_or_deletion_makes_the_output_stale_until_it_is_undone(folder, seed):
    draw = random.Random(seed)
    inputs = sorted(folder.root / name for name in FILES)
    path = draw.choice([*inputs, folder.warehouse, folder.output / "report.html"])
    content = path.read_bytes()
    if path.name == "treeledger.toml":
        path.write_bytes(content + b"seed = 2\n")
    elif seed % 3 == 0:
        path.unlink()
    else:
        at = draw.randrange(len(content))
        path.write_bytes(content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :])
    assert not is_current(folder, input_digests(folder, load_settings(folder.root)))
    path.write_bytes(content)
    assert is_current(folder, input_digests(folder, load_settings(folder.root)))


def test_a_sheet_in_a_linked_folder_is_an_input(folder, tmp_path):
    (folder.root / "field" / "team_b").symlink_to(write_files(tmp_path / "elsewhere", {"plants.csv": PLANTS}))
    assert "field/team_b/plants.csv" in input_digests(folder, load_settings(folder.root))


def test_diff_and_verify_name_what_changed(folder):
    assert treeledger("freeze", "audit", cwd=folder.root).returncode == 0
    changed = {
        "field/plants.csv": PLANTS.replace("10,8,0.6", "10,9,0.6"),
        "treeledger.toml": FILES["treeledger.toml"] + "[carbon]\nbuffer_fraction = 0.2\n",
    }
    write_files(folder.root, changed)
    assert run_project(folder)

    lines = [line.strip() for line in diff(folder, "audit", "current").lines]
    gross = (40 - 10) * 2 * 0.47 * 44 / 12
    assert f"{gross:.2f} -> {gross * 0.8:.2f}" in lines
    assert "field/plants.csv: changed" in lines
    assert "carbon.buffer_fraction: 0.0 -> 0.2" in lines
    assert any(line.startswith("plants: ") and "height_m changed in 1" in line for line in lines)

    published = folder.warehouse.read_bytes()
    done = treeledger("verify", folder.root, "audit")
    assert done.returncode == 1
    assert "field/plants.csv: changed" in done.stdout
    assert "NOT confirmed" in done.stdout
    assert folder.warehouse.read_bytes() == published


def test_the_demo_is_deterministic(demo, tmp_path):
    found = verify(ProjectFolder(demo.copy_to(tmp_path).folder), "current", lambda *_: None)
    assert found.lines == []
    assert found.figures_agree
    assert found.rows_compared > demo.value("select count(*) from marts.plants")


def test_row_order_and_file_splitting_change_no_figure(demo, tmp_path):
    folder = ProjectFolder(demo.copy_to(tmp_path).folder)
    for sheet in sorted((folder.root / "field").glob("*.csv")):
        header, *rows = sheet.read_bytes().splitlines(keepends=True)
        random.Random(1).shuffle(rows)
        sheet.write_bytes(b"".join([header, *rows[::2]]))
        sheet.with_stem(f"{sheet.stem}_more").write_bytes(b"".join([header, *rows[1::2]]))
    run_project(folder)
    warehouses = (demo.output / "warehouse.duckdb", folder.warehouse)
    found = compare_warehouses(*warehouses, Record.read(folder.output).grains, tmp_path / "spill")
    figures = {"subplots", "plots", "sample_candidates", "model_validation", "area_benefits", "stratum_estimates"}
    figures |= {"stratum_stocks", "stratum_stock_changes", "planting_stocks", "plot_errors", "compliance"}
    for mart in found.marts:
        if mart.mart in figures:
            assert (mart.added, mart.removed) == (0, 0), mart
            assert set(mart.changed) <= {"source_file", "source_sheet", "source_row"}, mart
    assert "plots" in [mart.mart for mart in found.marts]  # the rows did move


def test_a_frozen_result_is_never_replaced_and_tampering_shows(folder):
    frozen = freeze(folder, "audit")
    assert (frozen / "settings_used.toml").read_text() == FILES["treeledger.toml"]
    assert not any(path.stat().st_mode & 0o222 for path in frozen.rglob("*") if path.is_file())
    with pytest.raises(InputError, match="already frozen"):
        freeze(folder, "audit")
    (frozen / "warehouse.duckdb").chmod(0o644)
    with duckdb.connect(str(frozen / "warehouse.duckdb")) as warehouse:
        warehouse.execute("update marts.area_benefits set net_tco2e = 999")
    with pytest.raises(RunError, match=r"Changed or missing: warehouse\.duckdb"):
        verify(folder, "audit", lambda *_: None)


def test_a_stale_output_is_not_frozen(folder):
    write_files(folder.root, {"field/plants_b.csv": PLANTS})
    with pytest.raises(InputError, match=r"plants_b\.csv: it was added after"):
        freeze(folder, "audit")


@pytest.mark.parametrize("name", ["current", "../out", "a/b", ".hidden", ""])
def test_a_name_is_one_plain_word(tmp_path, name):
    with pytest.raises(InputError, match="cannot name a result"):
        freeze(ProjectFolder(tmp_path), name)


def test_format_1_opens_and_a_later_one_is_refused(tmp_path):
    format_1 = {
        "format_version": 1,
        "published_at": "2026-12-21T00:00:00+00:00",
        "code": "0" * 64,
        "versions": {"treeledger": "0.1.0"},
        "settings": {"project.name": "Old"},
        "inputs": {"treeledger.toml": "1" * 64},
        "grains": {"plots": ["survey", "plot_id"]},
        "files": {},
    }
    assert Record.read(write_files(tmp_path, {"result.json": json.dumps(format_1)})).settings["project.name"] == "Old"
    with pytest.raises(RunError, match="later treeledger"):
        Record.read(write_files(tmp_path, {"result.json": json.dumps(format_1 | {"format_version": 99})}))


def test_rows_are_matched_on_their_grain_within_rounding(tmp_path):
    tables = {
        "a": "(values ('same', 1), ('rounded', 1), ('moved', 1), ('nulled', 1), ('gone', 1), (null, 1))",
        "b": "(values ('same', 1), ('rounded', 1 + 1e-12), ('moved', 1.0001), ('nulled', null), ('new', 1), (null, 1))",
    }
    for name, rows in tables.items():
        with duckdb.connect(str(tmp_path / f"{name}.duckdb")) as db:
            db.execute(f"create schema marts; create table marts.keyed as select k, v::double v from {rows} t(k, v)")
            db.execute(f"create table marts.bag as select *, 1 as only_{name} from marts.keyed")
    found = compare_warehouses(tmp_path / "a.duckdb", tmp_path / "b.duckdb", {"keyed": ["k"]}, tmp_path / "spill")
    assert [(m.mart, m.added, m.removed, m.changed) for m in found.marts] == [
        ("bag", 3, 3, {}),
        ("keyed", 1, 1, {"v": 2}),
    ]
    assert (found.new, found.gone) == (["bag.only_b"], ["bag.only_a"])
