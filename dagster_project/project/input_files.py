"""Which files a result depends on, and their digests."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from pathlib import Path

from dagster_project.project.dbt_workspace import PACKAGED_PROJECT, project_files
from dagster_project.project.folder import ProjectFolder
from ingest.digests import Digests
from ingest.errors import InputError
from ingest.settings import SETTINGS_FILE, Settings
from ingest.tables.walk import table_files
from ingest.threads import spare_cores

_CODE = Path(__file__).resolve().parents[2]


def input_paths(folder: ProjectFolder, settings: Settings) -> dict[str, Path]:
    """Every file that a run may read, by its name: relative inside the project folder, absolute outside it."""
    named = {}
    for path in _candidates(folder, settings):
        if path.is_file():
            named[(path.relative_to(folder.root) if path.is_relative_to(folder.root) else path).as_posix()] = path
    return dict(sorted(named.items()))


class Hashing:
    """New imagery takes a while to hash, so `pool` starts on it at once."""

    def __init__(self, folder: ProjectFolder, settings: Settings, pool: Executor) -> None:
        self._paths, self._digests = input_paths(folder, settings), Digests(folder.cache)
        self._jobs = {name: pool.submit(self._digests.of, path) for name, path in self._paths.items()}

    def finish(self, progress: Callable[[str, int, int], None] = lambda *_: None) -> dict[str, str]:
        """Each file's digest, by name. This thread takes on the files that `pool` has not begun."""
        taken_on = {}
        with self._digests:
            for number, (name, job) in enumerate(self._jobs.items()):
                progress("Hashing the input files", number, len(self._jobs))
                if job.cancel():
                    taken_on[name] = self._digests.of(self._paths[name])
            return {name: taken_on.get(name) or job.result() for name, job in self._jobs.items()}


def input_digests(folder: ProjectFolder, settings: Settings) -> dict[str, str]:
    with spare_cores() as pool:
        return Hashing(folder, settings, pool).finish()


def require_inputs(folder: ProjectFolder, settings: Settings, expected: Mapping[str, str], otherwise: str) -> None:
    """Raises InputError for the first file that differs from `expected`. `otherwise` follows "it was changed"."""
    for name, change in changes(expected, input_digests(folder, settings)).items():
        raise InputError(f"it was {change} {otherwise}", name)


def changes(before: Mapping[str, str], after: Mapping[str, str]) -> dict[str, str]:
    """Each name whose value differs, and whether it was added, removed or changed."""
    return {
        name: "added" if name not in before else "removed" if name not in after else "changed"
        for name in sorted({*before, *after})
        if before.get(name) != after.get(name)
    }


def code_digest() -> str:
    """Tells one state of treeledger's own Python and SQL from another, between releases too."""
    modules = [path for package in ("dagster_project", "ingest", "ml") for path in (_CODE / package).rglob("*.*")]
    files = [path for path in sorted(modules) if path.suffix in (".py", ".html", ".css", ".toml")]
    digest = hashlib.sha256()
    for path in [*files, *project_files().values()]:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _candidates(folder: ProjectFolder, settings: Settings) -> Iterator[Path]:
    yield folder.root / SETTINGS_FILE
    yield from (path for path, _ in table_files(folder.root, settings))
    yield from (path for path in project_files(folder).values() if not path.is_relative_to(PACKAGED_PROJECT))
    if settings.rasters or settings.scenes:
        from ingest.rasters.files import raster_inputs

        yield from raster_inputs(folder.root, settings)
