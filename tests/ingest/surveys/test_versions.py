"""Submissions that were edited, reviewed or deleted between two downloads, and the ids that outlast that."""

import numpy as np
import pyarrow as pa
import pytest

from ingest.errors import InputError
from ingest.settings.reading import FileSettings
from ingest.surveys import entries
from ingest.tables.formats.sheet import Sheet
from tests.ingest.surveys.servers import central, central_files, kobo, plot, tree
from tests.input_files import PLOTS, cells, findings, read

EITHER_ORDER = pytest.mark.parametrize(("old", "new"), ["ab", "ba"])


@EITHER_ORDER
def test_an_edit_in_kobo_replaces_the_submission(tmp_path, old, new):
    edited = plot(tree(25), name="P7", _uuid="edited")
    inputs = read(tmp_path, {f"field/{old}.xlsx": kobo(plot(tree(20), tree(30))), f"field/{new}.xlsx": kobo(edited)})
    assert cells(inputs, "plot_id", "dbh_cm") == [("P7", 25)]
    assert cells(inputs, "plot_id", table="plots") == ["P7"]
    assert [note.source_file for note in findings(inputs, "submission_outdated")] == [f"field/{old}.xlsx"]


@pytest.mark.parametrize("has_root_uuid", [True, False])
def test_two_edits_in_kobo_cannot_be_ordered(tmp_path, has_root_uuid):
    files = {f"field/{at}.xlsx": kobo(plot(name=f"P{at}", _uuid=f"e{at}"), has_root_uuid=has_root_uuid) for at in "12"}
    with pytest.raises(InputError, match="edited between the two exports"):
        read(tmp_path, files)


def test_an_export_from_before_kobo_had_root_uuids(tmp_path):
    old, new = kobo(plot(), has_root_uuid=False), kobo(plot(name="P7", _uuid="edited"))
    assert cells(read(tmp_path, {"field/a.xlsx": old, "field/b.xlsx": new}), "plot_id") == ["P7"]


def test_a_submission_that_kobo_holds_twice_counts_once(tmp_path):
    twice = kobo(plot(), plot(_uuid="u1", **{"meta/rootUuid": "uuid:u1"}))
    assert cells(read(tmp_path, {"field/a.xlsx": twice}), "dbh_cm") == [20]


@EITHER_ORDER
@pytest.mark.parametrize(("before", "after", "sizes"), [("rejected", "approved", [25]), ("approved", "rejected", [])])
def test_the_review_of_the_later_edit_decides(tmp_path, old, new, before, after, sizes):
    other = plot(tree(9), name="P2")
    files = {
        f"field/{old}.zip": central(plot(ReviewState=before), other),
        f"field/{new}.zip": central(plot(tree(25), ReviewState=after, Edits=1), other),
    }
    assert sorted(cells(read(tmp_path, files), "dbh_cm")) == [9, *sizes]


def test_two_reviews_of_one_version_are_refused_unless_an_edit_dates_the_downloads(tmp_path):
    files = {
        "field/a.zip": central(plot(ReviewState="rejected"), plot(name="P2")),
        "field/b.zip": central(plot(ReviewState="approved"), plot(name="P2")),
    }
    with pytest.raises(InputError, match=r"approved here and rejected at field/a\.zip"):
        read(tmp_path, files)
    files["field/b.zip"] = central(plot(ReviewState="approved"), plot(name="P2", Edits=1))
    assert sorted(cells(read(tmp_path, files), "plot_id")) == ["P1", "P2"]


def test_a_rejection_comes_after_no_review(tmp_path):
    other = plot(name="P2")
    files = {"field/a.zip": central(plot(ReviewState="rejected"), other), "field/b.zip": central(plot(), other)}
    assert cells(read(tmp_path, files), "plot_id") == ["P2"]


def loose(folder, submission, suffix=""):
    return {f"{folder}/{name[:-4]}{suffix}.csv": text for name, text in central_files(submission).items()}


def test_loose_files_of_two_downloads_are_told_apart_by_their_folders(tmp_path):
    edited = plot(tree(25), Edits=1)
    assert cells(read(tmp_path / "1", loose("field/a", plot()) | loose("field/b", edited)), "dbh_cm") == [25]
    with pytest.raises(InputError, match="in another version"):
        read(tmp_path / "2", loose("field", plot()) | loose("field", edited, " (1)"))


def test_a_submission_that_a_later_download_lacks(tmp_path):
    first, last = plot(), plot(name="P3", KEY="uuid:3", SubmissionDate="2025-04-01T10:00:00.000Z")
    inputs = read(tmp_path, {"field/a.zip": central(first, plot(name="P2")), "field/b.zip": central(first, last)})
    assert [(note.source_file, note.source_row) for note in findings(inputs, "submission_withdrawn")] == [
        ("field/a.zip", 3)
    ]


def test_encrypted_submissions(tmp_path):
    locked = {"Status": "not decrypted"}
    inputs = read(tmp_path, {"field/a.zip": central(plot(), locked)})
    assert [(note.severity, note.source_row) for note in findings(inputs, "submission_encrypted")] == [("error", 3)]
    with pytest.raises(InputError, match="every submission is encrypted"):
        read(tmp_path, {"field/a.zip": central(locked)})


@EITHER_ORDER
def test_two_downloads_of_a_form_with_one_tree_to_a_submission(tmp_path, old, new):
    first, second, third = (tree(size, plot_id="P1") for size in (10, 20, 30))
    files = {
        "field/plots.csv": PLOTS,
        f"field/trees_{old}.zip": central(first, second),
        f"field/trees_{new}.zip": central(first, second | {"dbh": 21, "Edits": 1}, third),
    }
    assert cells(read(tmp_path, files), "dbh_cm") == [10, 21, 30]


def test_a_download_that_was_changed_by_hand_is_refused_beside_its_original(tmp_path):
    files = {f"field/trees_{size}.zip": central(tree(size, plot_id="P1")) for size in (10, 11)}
    with pytest.raises(InputError, match='another answer to "dbh"'):
        read(tmp_path, files | {"field/plots.csv": PLOTS})


def ids_by_height(folder, export):
    inputs = read(folder, {"field/plots.csv": "plot_id\nP1\n", "field/trees.xlsx": export})
    return dict(cells(inputs, "height_m", "plant_id"))


@pytest.mark.parametrize("has_root_uuid", [True, False])
def test_ids_outlast_an_edit_that_adds_to_another_repeat(tmp_path, has_root_uuid):
    before = plot(tree(20, height=9), sapling=[tree(3, height=2), tree(4, height=3)])
    after = before | {"tree": [tree(21, height=9), tree(30, height=12)], "_uuid": "edited"}
    first, second = (
        ids_by_height(tmp_path / str(at), kobo(one, has_root_uuid=has_root_uuid))
        for at, one in enumerate((before, after))
    )
    assert len(set(second.values())) == 4
    assert first.items() < second.items()


def test_ids_outlast_the_deletion_of_another_subplot(tmp_path):
    subplots = [{"subplot_id": name, "area_m2": 625, "tree": [tree(height=at)]} for at, name in enumerate("AB", 5)]
    first, second = (
        ids_by_height(tmp_path / str(at), kobo({"plot_id": "P1", "subplot": subplots[at:]})) for at in (0, 1)
    )
    assert second == {6: first[6]}


def test_a_tree_with_its_own_submission_keeps_its_id_in_any_row(tmp_path):
    one = tree(plot_id="P1", height=9, tag="", **{"meta/rootUuid": "uuid:one"})
    first = ids_by_height(tmp_path / "1", kobo(one))
    second = ids_by_height(tmp_path / "2", kobo(tree(plot_id="P1", height=5, tag="T1"), one))
    assert second == {5: "T1", 9: first[9]}
    assert first[9].startswith("entry:")


def test_the_reviews_of_one_download_by_their_released_names():
    columns = [pa.array(["a", "b", "c"]), pa.array(["approved", "rejected", "hasIssues"])]
    sheet = Sheet("field/a.csv", None, ["KEY", "ReviewState"], columns, np.arange(2, 5), FileSettings(path="*"))
    notes = []
    assert entries.review_states(sheet) == ([False, True, False], [False, False, True])
    assert entries.note_reviews(sheet, notes) == [1]
    assert [note.code for note in notes] == ["submission_rejected", "submission_in_doubt"]
