"""Retries, limits and redirects."""

import pytest

from ingest.fetch.addresses import followable, shown
from ingest.fetch.errors import FetchError, RefusedError, UnusableError
from ingest.fetch.files import size_text
from ingest.fetch.web import Web
from ingest.fetch.windows.remote import Link, RemoteFile
from tests.ingest.fetch.servers import CUT, FileServer

CONTENT = bytes(range(256)) * 4096


@pytest.fixture
def web():
    with Web(retries=2, first_wait_s=0) as web:
        yield web


@pytest.fixture
def url(server):
    (server.folder / "file").write_bytes(CONTENT)
    return f"{server.url}/file"


def in_turn(*answers):
    answers = iter(answers)
    return lambda request: next(answers, None)


def test_waits_double_and_heed_the_server(server, url, monkeypatch):
    server.answer, waits = in_turn((503, {}, b""), CUT, (429, {"Retry-After": 30}, b"")), []
    with Web(first_wait_s=1) as web:
        monkeypatch.setattr(web, "wait", waits.append)
        assert web.request(url).content == CONTENT
    assert [wait for wait in waits if wait] == [pytest.approx(1, rel=0.26), pytest.approx(2, rel=0.26), 30]


def test_a_refusal_is_not_tried_again_and_shows_no_token(server, web, url):
    server.answer = lambda request: (403, {}, b"SECRET")
    with pytest.raises(RefusedError, match="/file was refused with HTTP status 403") as refusal:
        web.request(f"{url}?sig=SECRET")
    assert "SECRET" not in str(refusal.value) and len(server.requests) == 1


@pytest.mark.parametrize("download", [Web.download, Web.download_in_parts])
def test_a_download_that_is_always_cut_leaves_nothing(server, web, url, tmp_path, download):
    server.answer = lambda request: CUT
    with pytest.raises(FetchError, match=r"connection was cut.*3 tries"):
        download(web, url, tmp_path / "file", 2**30)
    assert list(tmp_path.iterdir()) == []


def test_a_large_download_goes_on_where_it_was_cut(server, web, url, tmp_path):
    server.answer = in_turn(CUT)
    web.download_in_parts(url, tmp_path / "file", 2**30)
    assert (tmp_path / "file").read_bytes() == CONTENT and server.sent < 1.1 * len(CONTENT)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_the_part_that_a_kill_left_is_dropped_if_the_file_has_changed_since(web, url, tmp_path):
    (tmp_path / ".file.part").write_bytes(b"older")
    (tmp_path / ".file.version").write_text('"older"')
    web.download_in_parts(url, tmp_path / "file", 2**30)
    assert (tmp_path / "file").read_bytes() == CONTENT


def test_sizes_have_limits(web, url):
    with pytest.raises(UnusableError, match="larger than the 1 kB allowed"):
        web.request(url, limit=1000)
    with Web(max_bytes=100_000) as small, pytest.raises(FetchError, match="max_download_gb"):
        small.request(url)


def test_a_redirect_to_another_server_takes_no_secret_along(server, web, url, tmp_path):
    with FileServer(tmp_path) as first:
        first.answer = lambda request: (307, {"Location": url}, b"")
        web.request(first.url, headers={"Authorization": "SECRET", "X-Key": "SECRET"})
        with pytest.raises(FetchError, match="has moved"):
            web.request(first.url, "POST", body={"password": "SECRET"})
    [request] = server.requests
    assert "SECRET" not in str(request.headers)


def test_no_cookie_is_kept_and_no_proxy_sees_a_request_to_this_machine(server, web, url, tmp_path, monkeypatch):
    server.answer = in_turn((200, {"Set-Cookie": "session=SECRET"}, b""))
    with FileServer(tmp_path) as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        web.request(url)
        web.request(url)
    assert proxy.requests == [] and "Cookie" not in server.requests[1].headers


def test_a_server_without_ranges_is_read_once(server, web, url):
    server.sends_ranges = False
    assert RemoteFile(web, Link(url)).read(500_000, 500_010) == CONTENT[500_000:500_010]
    assert len(server.requests) == 1


def test_parts_of_two_versions_are_never_joined(server, web, url):
    file = RemoteFile(web, Link(url))
    (server.folder / "file").write_bytes(CONTENT + b"more")
    with pytest.raises(FetchError, match="changed while"):
        file.read(500_000, 500_010)


@pytest.mark.parametrize(
    "address",
    ["file:///a.tif", "/vsizip/a.zip", "a.tif", "http://files.example/a", "https://127.0.0.1/a", "https://localhost/a"],
)
def test_a_public_server_cannot_name_a_local_or_unencrypted_address(address):
    with pytest.raises(UnusableError, match="not read"):
        followable(address, "https://catalogue.example")


def test_an_address_is_shown_without_its_secrets():
    assert shown("https://me:word@files.example/a.tif?sig=1#x") == "https://files.example/a.tif"


def test_a_small_size_is_not_shown_as_nothing():
    assert list(map(size_text, (312, 4_200, 2_500_000, 3e9))) == ["312 bytes", "4 kB", "2.5 MB", "3.0 GB"]
