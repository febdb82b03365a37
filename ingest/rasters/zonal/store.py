"""A cache of bytes by key, in one SQLite file. Damage costs time, never a wrong value."""

import hashlib
import sqlite3
import zlib
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")
_LIBRARIES = ("numpy", "pyproj", "rasterio", "scipy", "shapely")
_FAULTS_OF_THE_MACHINE = ("SQLITE_FULL", "SQLITE_BUSY", "SQLITE_IOERR_WRITE")


@cache
def code_version() -> str:
    """Changes with this package's code and the libraries that it computes with, and takes the cache with it."""
    digest = hashlib.sha256(repr([version(library) for library in _LIBRARIES]).encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


class Store:
    """Each entry carries a checksum of its key, its value and the code that made it. One that fails is absent."""

    def __init__(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        self._used: set[str] = set()
        # DuckDB draws the results from a thread of its own, after ours has finished with them.
        self._database = sqlite3.connect(path, check_same_thread=False)
        try:
            self._database.executescript(
                "pragma page_size = 32768; pragma synchronous = off; pragma secure_delete = off;"
                "create table if not exists entries (key text primary key, checksum integer, value blob)"
            )
            # With a damaged index, an entry could be put and then never found.
            if (report := self._database.execute("pragma integrity_check(1)").fetchall()) != [("ok",)]:
                raise sqlite3.DatabaseError(report)
        except BaseException:
            self._database.close()
            raise

    def get(self, key: str) -> bytes | None:
        self._used.add(key)
        row = self._database.execute("select checksum, value from entries where key = ?", [key]).fetchone()
        return row[1] if row and isinstance(row[1], bytes) and row[0] == _checksum(key, row[1]) else None

    def put(self, key: str, value: bytes) -> None:
        self._used.add(key)
        self._database.execute("insert or replace into entries values (?, ?, ?)", [key, _checksum(key, value), value])

    def remember(self, key: str, compute: Callable[[], bytes]) -> bytes:
        if (value := self.get(key)) is None:
            self.put(key, value := compute())
        return value

    def save(self) -> None:
        """What is saved survives a killed run."""
        self._database.commit()

    def forget_unused(self) -> None:
        stale = [row for row in self._database.execute("select key from entries") if row[0] not in self._used]
        self._database.executemany("delete from entries where key = ?", stale)
        self.save()

    def close(self) -> None:
        self._database.close()


def with_store(path: Path, work: Callable[[Store], Result]) -> Result:
    """Do `work`, and do it again on an empty store if this one proves damaged. `work` owns the store."""
    try:
        return _attempt(path, work)
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        if getattr(error, "sqlite_errorname", None) in _FAULTS_OF_THE_MACHINE:
            raise
    for file in (path, path.with_name(path.name + "-journal")):
        file.unlink(missing_ok=True)
    return _attempt(path, work)


def _attempt(path: Path, work: Callable[[Store], Result]) -> Result:
    store = Store(path)
    try:
        return work(store)
    except BaseException:
        store.close()
        raise


def _checksum(key: str, value: bytes) -> int:
    return zlib.crc32(value, zlib.crc32((code_version() + key).encode()))
