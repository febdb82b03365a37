"""fetched/manifest.json: where each fetched file came from. Every command reads it, so it imports nothing heavy."""

import datetime
import threading
from collections.abc import Iterable
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from ingest.digests import file_digest
from ingest.errors import InputError
from ingest.fetch.addresses import printable, shown
from ingest.fetch.files import write_whole

FOLDER = "fetched"
REFERENCE_FOLDER = "reference/fetched"
MANIFEST_FILE = f"{FOLDER}/manifest.json"
VERSION = 1


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Source(_Record):
    """A data set. `credit` is the line that a report should print."""

    name: str
    licence: str
    credit: str = ""


class Entry(_Record):
    """One file. `id` is the source's own name for it, and `details` is what its layer needs to remember."""

    file: str
    layer: str
    source: Source
    id: str
    address: str
    sha256: str
    size_bytes: int
    fetched_on: datetime.date
    details: dict[str, str] = Field(default_factory=dict)

    @field_validator("file")
    @classmethod
    def _is_inside(cls, file: str) -> str:
        if {"", ".."} & set(file.replace("\\", "/").split("/")) or ":" in file:
            raise ValueError("a file is outside the project")
        return file


class Note(_Record):
    """A finding, by its code in the catalogue."""

    code: str
    message: str


class Answer(_Record):
    """What came of asking for a layer, or for one month of it. `question` is a digest of all that decided it."""

    question: str
    is_final: bool
    files: list[str] = Field(default_factory=list)
    notes: list[Note] = Field(default_factory=list)


class _Version(BaseModel):
    version: int


class _Document(_Version):
    files: list[Entry] = Field(default_factory=list)
    answers: dict[str, Answer] = Field(default_factory=dict)


class Manifest:
    """Safe to share among threads. Each change is saved at once, so a kill loses nothing."""

    def __init__(self, project: Path) -> None:
        self._project, self._lock = project, threading.Lock()
        document = _read(project / MANIFEST_FILE)
        self._entries = {entry.file: entry for entry in document.files}
        self._answers = document.answers

    def entries(self, layer: str | None = None) -> list[Entry]:
        """Those whose files are still there, in order of name."""
        with self._lock:
            entries = [entry for _, entry in sorted(self._entries.items()) if layer in (None, entry.layer)]
        return [entry for entry in entries if (self._project / entry.file).is_file()]

    def entry(self, path: Path) -> Entry | None:
        return self._entries.get(self.name(path)) if path.is_file() else None

    def answers(self) -> dict[str, Answer]:
        with self._lock:
            return dict(sorted(self._answers.items()))

    def name(self, path: Path) -> str:
        return path.relative_to(self._project).as_posix()

    def describe(self, path: Path, layer: str, source: Source, id: str, address: str, **details: str) -> Entry:
        """The entry for a file in the project. It keeps its date while its content stays the same."""
        digest, known = file_digest(path), self.entry(path)
        return Entry(
            file=self.name(path),
            layer=layer,
            source=source,
            id=printable(id),
            address=shown(address),
            sha256=digest,
            size_bytes=path.stat().st_size,
            fetched_on=known.fetched_on if known and known.sha256 == digest else datetime.date.today(),
            details=details,
        )

    def record(self, *entries: Entry) -> None:
        with self._lock:
            self._entries |= {entry.file: entry for entry in entries}
            self._save()

    def answer(self, key: str, answer: Answer) -> None:
        with self._lock:
            self._answers[key] = answer
            self._save()

    def remove(self, entries: Iterable[Entry]) -> None:
        """Deletes the files too, and a folder that this leaves empty, but nothing outside the fetched folders."""
        with self._lock:
            for entry in entries:
                if FOLDER not in entry.file.split("/")[:-1]:
                    continue
                path = self._project / entry.file
                path.unlink(missing_ok=True)
                if path.parent.is_dir() and not any(path.parent.iterdir()):
                    path.parent.rmdir()
                self._entries.pop(entry.file, None)
                self._save()

    def _save(self) -> None:
        files = [entry for _, entry in sorted(self._entries.items())]
        document = _Document(version=VERSION, files=files, answers=dict(sorted(self._answers.items())))
        write_whole(self._project / MANIFEST_FILE, document.model_dump_json(indent=1).encode())


def _read(path: Path) -> _Document:
    if not path.is_file():
        return _Document(version=VERSION)
    content = path.read_bytes()
    try:
        if (version := _Version.model_validate_json(content).version) > VERSION:
            raise InputError(f"it is of version {version}, from a newer treeledger. Upgrade.", MANIFEST_FILE)
        return _Document.model_validate_json(content)
    except ValidationError as error:
        cause = error.errors()[0]["msg"]
        raise InputError(f"it is damaged ({cause}). Delete it and run `treeledger fetch`.", MANIFEST_FILE) from None
