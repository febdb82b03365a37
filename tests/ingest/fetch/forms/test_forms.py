"""Fetching submissions. Every server is a mock on loopback; `elsewhere` stands for any other host."""

import errno
import io
import traceback
import zipfile

import pytest
from pydantic import TypeAdapter, ValidationError
from python_calamine import CalamineWorkbook

from ingest.errors import InputError
from ingest.fetch.errors import FetchError
from ingest.fetch.forms import fetch_form
from ingest.fetch.manifest import Manifest
from ingest.fetch.web import Web
from ingest.settings.forms import Forms, FormSettings
from tests.ingest.fetch.forms import mocks
from tests.ingest.fetch.forms.mocks import EMAIL, KEY, PASSPHRASE, PASSWORD, SESSION, Answer, content, problem
from tests.ingest.surveys.servers import plot, tree
from tests.input_files import cells, read

SECRETS = (PASSWORD, PASSPHRASE, SESSION, KEY)
ZIP, XLSX = "submissions.csv.zip", "export.xlsx"


@pytest.fixture(autouse=True)
def _credentials(monkeypatch):
    for name, value in {"ODK_EMAIL": EMAIL, "ODK_PASSWORD": PASSWORD, "KOBO_TOKEN": f"{KEY}\n"}.items():
        monkeypatch.setenv(name, value)
    for name in ("ODK_TOKEN", "ODK_PASSPHRASE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def central():
    with mocks.Central() as mock:
        yield mock


@pytest.fixture
def kobo():
    with mocks.Kobo() as mock:
        yield mock


@pytest.fixture
def elsewhere():
    with mocks.Mock() as mock:
        yield mock


@pytest.fixture(params=["central", "kobo"])
def either(request):
    mock = request.getfixturevalue(request.param)
    mock.export = ZIP if request.param == "central" else XLSX
    return mock


class HastyWeb(Web):
    def wait(self, seconds):
        super().wait(0)


@pytest.fixture
def fetch(tmp_path):
    def fetcher(mock, dry_run=False, **changes):
        own = {"service": "central", "project": 3, "form": "trees"}
        own = own if isinstance(mock, mocks.Central) else {"service": "kobo", "form": "aB3"}
        with HastyWeb(retries=1) as web:
            return fetch_form(
                tmp_path, FormSettings(server=mock.url, **own | changes), web, Manifest(tmp_path), dry_run
            )

    return fetcher


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def refusal(fetch, mock, **changes):
    """The message, once its whole traceback is seen to be free of secrets."""
    with pytest.raises(FetchError) as raised:
        fetch(mock, **changes)
    assert raised.value.__context__ is None
    assert not any(secret in "".join(traceback.format_exception(raised.value)) for secret in SECRETS)
    return str(raised.value)


def test_what_is_fetched_is_read_and_an_edit_replaces_it(either, fetch, tmp_path):
    fetch(either, name="survey")
    (before,) = cells(read(tmp_path, {}), "plant_id", "dbh_cm")
    either.submissions = [plot(tree(25), _uuid="edited") if either.export == XLSX else plot(tree(25), Edits=1)]
    fetch(either, name="survey")
    assert cells(read(tmp_path, {}), "plant_id", "dbh_cm") == [(before[0], 25)]
    (entry,) = Manifest(tmp_path).entries("forms")
    assert files(tmp_path).keys() == {"fetched/manifest.json", entry.file}
    assert entry.file.startswith("field/fetched/survey.")
    assert not any(secret.encode() in held for secret in (*SECRETS, EMAIL) for held in files(tmp_path).values())


def test_nothing_is_downloaded_twice(central, kobo, fetch, tmp_path):
    kobo.submissions = [plot(name=f"K{at}") for at in range(5)]
    fetch(central), fetch(kobo)
    held = files(tmp_path)
    assert [fetch(central), fetch(kobo)] == [f"field/fetched/{name}: unchanged" for name in ("trees.zip", "aB3.xlsx")]
    assert (central.zips_sent, len(kobo.asked("exports/", "POST")), files(tmp_path)) == (1, 1, held)
    kobo.submissions[-1] |= {"_validation_status": "validation_status_not_approved"}
    fetch(kobo)
    assert "K4" not in cells(read(tmp_path, {}), "plot_id")


def test_a_file_that_was_changed_here_is_fetched_again(either, fetch, tmp_path):
    fetch(either)
    next(tmp_path.glob("field/fetched/*")).write_bytes(b"oops")
    fetch(either)
    assert cells(read(tmp_path, {}), "dbh_cm") == [20]


def test_a_form_under_a_new_name_is_not_kept_twice(either, fetch, tmp_path):
    fetch(either), fetch(either, name="renamed")
    assert [path.stem for path in tmp_path.glob("field/fetched/*")] == ["renamed"]


def test_a_dry_run_counts_and_writes_nothing(either, fetch, tmp_path):
    assert "1 submission(s)" in fetch(either, dry_run=True)
    assert not files(tmp_path)
    assert not either.asked(either.export) + either.asked("exports/", "POST")


def test_central_is_asked_for_old_questions_and_no_photos_and_is_logged_out_of(central, fetch):
    fetch(central)
    assert central.asked(ZIP)[0].query == {"attachments": "false", "deletedFields": "true"}
    assert central.asked("sessions/current", "DELETE")


def test_the_same_tables_in_a_new_zip_leave_the_file_alone(central, fetch):
    central.has_etag = False
    fetch(central)
    assert fetch(central).endswith("unchanged")
    assert central.zips_sent == 2


def test_a_token_in_place_of_a_password(central, fetch, monkeypatch):
    central.faults["sessions"] = [problem("404.1")]
    assert "ODK_TOKEN" in refusal(fetch, central)
    monkeypatch.setenv("ODK_TOKEN_SSO", SESSION)
    fetch(central, account="sso")
    assert (len(central.asked("sessions", "POST")), central.asked("current", "DELETE")) == (1, [])


def test_an_encrypted_form(central, fetch, monkeypatch, tmp_path):
    central.keys = [{"id": 7, "managed": True, "public": "x"}]
    with pytest.raises(InputError, match="ODK_PASSPHRASE"):
        fetch(central)
    monkeypatch.setenv("ODK_PASSPHRASE", "wrong guess")
    assert "could not decrypt" in refusal(fetch, central)
    assert not files(tmp_path)
    monkeypatch.setenv("ODK_PASSPHRASE", PASSPHRASE)
    fetch(central), fetch(central)
    assert cells(read(tmp_path, {}), "dbh_cm") == [20]
    assert len(central.asked(ZIP, "POST")) == 2
    assert not any(PASSPHRASE in repr((sent.path, sent.query, sent.headers)) for sent in central.requests)


def test_a_key_that_central_does_not_hold(central, fetch):
    central.keys = [{"id": 7, "managed": None, "public": "x"}]
    assert "a key of your own" in fetch(central)


@pytest.mark.parametrize(
    ("code", "advice"),
    [("401.2", "ODK_PASSWORD"), ("401.3", "https"), ("403.1", "web user"), ("404.1", "project 3"), ("500.1", "later")],
)
def test_centrals_refusals(central, fetch, code, advice):
    central.faults[ZIP] = [problem(code)] * 2
    assert advice in refusal(fetch, central)


def test_missing_and_wrong_credentials(either, fetch, monkeypatch):
    variable = "ODK_PASSWORD" if either.export == ZIP else "KOBO_TOKEN"
    for wrong in ("mistyped", "two\nlinés"):
        monkeypatch.setenv(variable, wrong)
        assert variable in (message := refusal(fetch, either))
        assert wrong not in message
    monkeypatch.delenv(variable)
    with pytest.raises(InputError, match=variable):
        fetch(either)


def zipped(name, text):
    with zipfile.ZipFile(made := io.BytesIO(), "w") as archive:
        archive.writestr(name, text)
    return made.getvalue()


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (Answer(body=b"x" * 1000, is_cut=True), "connection was cut"),
        (Answer(body=zipped("form.csv", "KEY\n1\n")[:-30]), "damaged"),
        (Answer(body=b"<html>Log in</html>"), "damaged"),
        (Answer(body=zipped("readme.txt", "Log in")), "damaged"),
        (Answer(body=b"x" * 1_000_001), "larger than the 1.0 MB"),
        (Answer(503), "503"),
    ],
)
def test_a_failed_download_leaves_the_earlier_file(either, fetch, tmp_path, answer, cause):
    fetch(either)
    held, either.submissions = files(tmp_path), [plot(), plot(name="P2")]
    either.faults[either.export] = [answer] * 2
    assert cause in refusal(fetch, either, max_mb=1)
    assert files(tmp_path) == held


def test_a_cut_connection_is_tried_again(either, fetch, tmp_path):
    either.faults[either.export] = [Answer(body=b"x" * 1000, is_cut=True)]
    fetch(either)
    assert cells(read(tmp_path, {}), "dbh_cm") == [20]


def test_a_full_disk(either, fetch, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    fetch(either)
    held, either.submissions = files(tmp_path), [plot(), plot(name="P2")]
    monkeypatch.setattr("os.fsync", fail)
    assert "No space left on device" in refusal(fetch, either)
    assert files(tmp_path) == held


def has_no_secret(mock):
    return mock.requests and not any(secret in repr(mock.requests) for secret in SECRETS)


def test_a_redirect_to_another_host_carries_no_secret(either, elsewhere, fetch, tmp_path):
    either.faults[either.export] = [Answer(302, headers={"Location": f"{elsewhere.url}/stored"})]
    elsewhere.faults["stored"] = [Answer(body=either.workbook() if either.export == XLSX else either.zip([plot()]))]
    fetch(either)
    assert cells(read(tmp_path, {}), "dbh_cm") == [20]
    assert has_no_secret(elsewhere)


def test_a_password_is_not_sent_on_to_another_host(central, elsewhere, fetch):
    central.faults["sessions"] = [Answer(307, headers={"Location": f"{elsewhere.url}/v1/sessions"})]
    assert "has moved" in refusal(fetch, central)
    assert not elsewhere.requests


def test_kobos_result_on_another_host_gets_no_token(kobo, elsewhere, fetch, tmp_path):
    kobo.result = f"{elsewhere.url}/stored?signature=abc"
    elsewhere.faults["stored"] = [Answer(body=kobo.workbook())]
    fetch(kobo)
    assert has_no_secret(elsewhere)
    assert b"signature" not in files(tmp_path)["fetched/manifest.json"]


@pytest.mark.parametrize("uid", [{}, {"uid": "../../e1"}])
def test_kobos_export_is_not_polled_on_another_host(kobo, elsewhere, fetch, uid):
    kobo.faults["exports/"] = [Answer(201, {"url": f"{elsewhere.url}/e1/", "status": "created"} | uid)]
    assert "did not answer as KoboToolbox does" in refusal(fetch, kobo)
    assert not elsewhere.requests


def test_a_secret_that_kobo_echoes_is_not_shown(kobo, fetch):
    kobo.faults["e1/"] = [Answer(200, {"status": "error", "messages": {"error": f"\x1b[2Jbad {KEY}"}})]
    assert "could not make the export ( [2Jbad ***)" in refusal(fetch, kobo)
    kobo.result = f"{kobo.url}/gone/{KEY}"
    assert "/gone/***" in refusal(fetch, kobo)


def test_an_export_that_never_ends(kobo, fetch):
    kobo.polls_needed = 10**6
    assert "40 minutes" in refusal(fetch, kobo)


def test_an_export_that_was_already_running_is_not_taken_for_current(kobo, fetch):
    kobo.order_status = 200
    fetch(kobo), fetch(kobo)
    assert len(kobo.asked("exports/", "POST")) == 2


def test_a_kobo_form_without_submissions(kobo, fetch, tmp_path):
    kobo.faults["data/"] = [Answer(200, {"count": 0, "next": None, "results": []})]
    assert fetch(kobo).endswith("no submissions yet")
    assert not files(tmp_path)


def test_species_take_the_labels_of_the_versions_in_use_and_not_of_a_draft(kobo, fetch, tmp_path):
    languages = ("English (en)", "Latin (la)")
    kobo.versions = {
        "v1": content(("1", "Grevilea"), ("2", "Cordia africana")),
        "v2": content(("1", "Silky oak", "*Grevillea robusta*"), translations=languages),
    }
    kobo.draft = content(("1", "Pine", "Pinus patula"), translations=languages)
    kobo.submissions = [plot(tree(species="1"), tree(species="2"), __version__="v1")]
    fetch(kobo)
    assert cells(read(tmp_path, {}), "species") == ["Grevillea robusta", "Cordia africana"]
    fetch(kobo, language="English (en)")
    assert cells(read(tmp_path, {}), "species") == ["Silky oak", "Cordia africana"]
    assert "It has: English (en), Latin (la)" in refusal(fetch, kobo, language="Swahili")


def test_kobos_cells_are_kept_as_they_came(kobo, fetch, tmp_path):
    kobo.submissions = [plot(tree(20.5, note="=1+1", tag="007"))]
    fetch(kobo)
    rows = CalamineWorkbook.from_path(tmp_path / "field/fetched/aB3.xlsx").get_sheet_by_name("tree").to_python()
    assert rows[1][:4] == ["Inga edulis", 20.5, "=1+1", "007"]


def form(**changes):
    return {"service": "kobo", "server": "https://example.org", "form": "aB3"} | changes


@pytest.mark.parametrize(
    ("forms", "cause"),
    [
        ([form(server="http://example.org")], "use https"),
        ([form(server="http://127.0.0.1.example.org")], "use https"),
        ([form(server="https://me:word@example.org")], "server alone"),
        ([form(server="https://example.org/#/forms/aB3")], "server alone"),
        ([form(service="central")], "project's number"),
        ([form(name="../up")], "pattern"),
        ([form(form="..")], "pattern"),
        ([form(name="a"), form(form="c", name="A")], "two forms would be saved"),
        ([form(), form(server="https://example.net", form="c")], "would get the credentials"),
    ],
)
def test_settings_that_are_refused(forms, cause):
    with pytest.raises(ValidationError, match=cause):
        TypeAdapter(Forms).validate_python(forms)
