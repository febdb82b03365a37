"""No test here can reach anything but loopback, nor touch the user's cache."""

import os
import socket

import pytest

from tests.ingest.fetch.servers import FileServer, stac_server
from tests.ingest.fetch.world import write_world


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch, tmp_path_factory):
    """Python makes every connection of a fetch, since GDAL is given no address."""
    look_up, connect = socket.getaddrinfo, socket.socket.connect

    def require_loopback(host):
        if host not in ("127.0.0.1", "localhost", "::1"):
            pytest.fail(f"A test tried to reach {host}")

    monkeypatch.setattr(
        socket, "getaddrinfo", lambda host, *more, **options: require_loopback(host) or look_up(host, *more, **options)
    )
    monkeypatch.setattr(socket.socket, "connect", lambda self, to: require_loopback(to[0]) or connect(self, to))
    for name in [name for name in os.environ if name.lower().endswith("_proxy") or name.startswith("PC_SDK_")]:
        monkeypatch.delenv(name)
    cache = tmp_path_factory.mktemp("cache")
    monkeypatch.setattr("ingest.fetch.job.user_cache_path", lambda name: cache)


@pytest.fixture(scope="session")
def _world(tmp_path_factory):
    folder = tmp_path_factory.mktemp("world")
    with FileServer(folder) as files, stac_server(folder, write_world(folder, files.url)) as catalog:
        files.catalog = catalog
        yield files


@pytest.fixture
def world(_world):
    """The file server of world.py, with the address of its STAC API as `catalog`."""
    _world.reset()
    return _world


@pytest.fixture
def server(tmp_path_factory):
    """A file server of an empty folder."""
    with FileServer(tmp_path_factory.mktemp("served")) as files:
        yield files
