"""A ledger notices every edit, survives git and Excel, and takes a claim whole or not at all."""

import csv
import errno
import hashlib
import io
import os
import re
import shutil
from pathlib import Path

import pytest

from dagster_project.project.errors import RunError
from dagster_project.project.input_files import take_snapshot
from dagster_project.project.ledger import claiming
from dagster_project.project.ledger.claiming import files_that_differ, make_claim
from dagster_project.project.opened import open_project
from ingest.errors import InputError
from tests.ledgers import Ledger, farm, strip
from tests.projects import write_files

IDS = ["007", "1e5", "=SUM(A1)", "'quoted", 'a,"b";c', "Finca Ñ", "MAR1", "12", "123456789012", "3-4", "TRUE", "NULL"]
ENTRIES = "ledger/0001-one/entries.csv"


def farms(tco2e):
    return [farm(name, tco2e, name, geometry=strip(n, n + 1)) for n, name in enumerate(IDS)]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    ledger = Ledger(tmp_path_factory.mktemp("safety"))
    ledger.make("one", *farms(1.5))
    ledger.make("two", *farms(2), year=2022)
    ledger.publish(*farms(3), year=2023)
    return ledger


@pytest.fixture
def ledger(original, tmp_path):
    return Ledger(shutil.copytree(original.folder.root, tmp_path / "a [copy] it's"))


def edit(ledger, file, change):
    path = ledger.folder.root / file
    path.write_bytes(b"".join(change(path.read_bytes().splitlines(keepends=True))))


def kept(ledger):
    root = ledger.folder.root
    return sorted(path.relative_to(root).as_posix() for path in root.glob("[lf]*/*"))


def test_ids_come_back_as_they_were_and_no_spreadsheet_would_touch_them(ledger):
    assert ledger.entries("area_id, farmer_id") == [(name, name) for name in sorted(IDS)]
    with (ledger.folder.root / ENTRIES).open(encoding="utf-8-sig", newline="") as file:
        cells = {row["area_id"] for row in csv.DictReader(file)}
    assert cells & set(IDS) == {'a,"b";c', "Finca Ñ", "12", "NULL"}


def test_the_format_is_as_documented(ledger):
    first, second = ledger.claims
    assert (
        second.fields["previous"]
        == hashlib.sha256((first.paths["land"].parent / "claim.json").read_bytes()).hexdigest()
    )
    line, _, check = second.paths["entries"].read_text(encoding="utf-8").splitlines()[1].rpartition(",")
    assert line == "1,''quoted,''quoted,2022,credit,growth,0.500,0.125,"
    assert check == "x" + hashlib.md5(f"{first.digest},two,entries.csv,{line}".encode()).hexdigest()[:10]


def as_european_excel(lines):
    text = io.StringIO()
    for row in csv.reader(b"".join(lines).decode("utf-8-sig").splitlines()):
        cells = [f"{float(cell):g}".replace(".", ",") if re.fullmatch(r"-?\d+\.\d+", cell) else cell for cell in row]
        csv.writer(text, delimiter=";").writerow(cells)
    return [text.getvalue().encode(), b";;;;\r\n"]


def test_line_ends_from_git_and_a_save_in_excel_change_nothing(ledger, original):
    for path in ledger.folder.ledger.glob("*/*"):
        edit(ledger, path, lambda lines: [line.replace(b"\n", b"\r\n") for line in lines])
    for path in ledger.folder.ledger.glob("0002*/*.csv"):
        edit(ledger, path, as_european_excel)
    assert take_snapshot(ledger.folder).inputs == take_snapshot(original.folder).inputs
    assert ledger.rows("from past_land") == original.rows("from past_land")
    assert ledger.make("three").fields["payable_tco2e"] == "12.000"


EDITS = {
    "row 4: entry 3 was changed": lambda rows: [*rows[:3], rows[3].replace(b"1.500", b"1.501"), *rows[4:]],
    "row 5: entry 4 was changed": lambda rows: [*rows[:4], rows[4].replace(b"1.500", b"1.5004"), *rows[5:]],
    "row 4: entry 3 is missing": lambda rows: rows[:3] + rows[4:],
    "row 3: entry 3 is out of order: entry 2 belongs here": lambda rows: [*rows[:2], rows[3], rows[2], *rows[4:]],
    "row 4: entry 2 is there twice": lambda rows: rows[:3] + rows[2:],
    "row 14: this row was added": lambda rows: [*rows, rows[1]],
    "ends early, and entries 11 to 12 are missing": lambda rows: rows[:-2],
    "row 12: the file is cut off, and entries 11 to 12": lambda rows: [*rows[:-2], rows[-2][:9]],
    "the file is empty": lambda rows: [],
    "not the header": lambda rows: [b"\x00\xff" * 9, *rows[1:]],
}


@pytest.mark.parametrize("message", EDITS)
def test_an_edited_entry_is_named(ledger, message):
    edit(ledger, ENTRIES, EDITS[message])
    with pytest.raises(InputError, match=f"^{ENTRIES}.*{message}"):
        take_snapshot(ledger.folder)


@pytest.mark.parametrize(
    ("removed", "message"),
    [
        (["ledger/0001-one"], "0002-two: claim 1 is missing"),
        (["ledger/0002-two/land.csv"], "0002-two/land.csv: the file is missing"),
        (["ledger/0002-two", "output"], "0002-two: this claim is missing, though frozen/two records it"),
        (["ledger/0002-two", "frozen"], "0002-two: this claim is missing, though the published output records it"),
        (["ledger"], "0001-one: this claim is missing"),
    ],
)
def test_a_removed_claim_is_missed(ledger, removed, message):
    for path in (ledger.folder.root / name for name in removed):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    with pytest.raises(InputError, match=message):
        take_snapshot(ledger.folder)


@pytest.mark.parametrize(
    ("claim", "is_sealed", "message"),
    [
        ("0002-two", False, "0002-two/claim.json: the file was changed"),
        ("0001-one", True, "it was made after another claim than 0001-one"),
        ("0002-two", True, "0002-two: this is not the claim that frozen/two records"),
    ],
)
def test_a_rewritten_claim_breaks_the_chain(ledger, claim, is_sealed, message):
    folder = ledger.folder.ledger / claim
    edit(ledger, folder / "claim.json", lambda lines: [line.replace(b"Test", b"Best") for line in lines])
    if is_sealed:
        (folder / "claim.sha256").write_text(hashlib.sha256((folder / "claim.json").read_bytes()).hexdigest())
    with pytest.raises(InputError, match=message):
        take_snapshot(ledger.folder)


def test_swapped_claims_and_a_later_format_are_refused(ledger):
    edit(ledger, "ledger/0002-two/claim.json", lambda lines: [lines[0], b'"format_version": 2,', *lines[2:]])
    with pytest.raises(InputError, match="Upgrade"):
        take_snapshot(ledger.folder)
    (ledger.folder.ledger / "0001-one").rename(ledger.folder.ledger / "0002-one")
    (ledger.folder.ledger / "0002-two").rename(ledger.folder.ledger / "0001-two")
    with pytest.raises(InputError, match="0001-two"):
        take_snapshot(ledger.folder)


def test_a_claim_can_be_made_again_from_its_frozen_result(ledger):
    claims = ledger.claims
    with ledger.folder.lock():
        assert files_that_differ(ledger.folder, claims, claims[1], ledger.settings.run) == []
        claims[1].fields["files"]["payables.csv"]["sha256"] = "another"
        assert files_that_differ(ledger.folder, claims, claims[1], ledger.settings.run) == ["payables.csv"]


def test_a_stale_result_and_a_used_name_are_refused_and_a_second_claim_adds_nothing(ledger):
    before = kept(ledger)
    with pytest.raises(InputError, match="claimed already"):
        ledger.make("TWO")
    assert make_claim(ledger.folder, "declined", lambda *_: False) is None
    write_files(ledger.folder.root, {"areas.csv": "area_id\nA\n"})
    with pytest.raises(InputError, match=r"areas\.csv: it was added .* stale"):
        ledger.make("three")
    assert kept(ledger) == before
    (ledger.folder.root / "areas.csv").unlink()
    assert ledger.make("three").number == 3
    assert ledger.make("three") is ledger.make("four") is None


def test_a_result_without_any_claimable_figure_does_not_reverse_the_ledger(ledger):
    with pytest.raises(InputError, match="no claimable figure"):
        ledger.make("three", farm("A", stratum=None))


def test_a_second_claim_at_once_is_turned_away(ledger):
    def claim_meanwhile(*_):
        with pytest.raises(RunError, match="Another run"):
            ledger.make("other")
        return True

    make_claim(ledger.folder, "three", claim_meanwhile)
    assert [claim.name for claim in ledger.claims] == ["one", "two", "three"]


@pytest.mark.parametrize("step", ["shutil.copyfile", "os.fsync", "pathlib.Path.rename"])
def test_a_full_disk_leaves_no_trace(ledger, monkeypatch, step):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = kept(ledger)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(step, full)
        ledger.make("three")
    assert kept(ledger) == before


@pytest.mark.parametrize("is_committed", [False, True])
def test_after_a_kill_the_next_command_finds_the_claim_whole_or_not_at_all(ledger, monkeypatch, is_committed):
    """A killed process cleans nothing up, and may stop just before the rename that makes the claim or just after."""
    before, rename = kept(ledger), Path.rename

    def die(source, target):
        if is_committed:
            rename(source, target)
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(claiming, "settle_claim", lambda _: None)
        patch.setattr(Path, "rename", die)
        ledger.make("three")
    assert "frozen/.claiming" in kept(ledger)
    with open_project(ledger.folder):
        assert kept(ledger) == sorted(before + ["frozen/three", "ledger/0003-three"] * is_committed)
