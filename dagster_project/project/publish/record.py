"""`result.json`: what a published result was made from, and the digest of each of its files."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path

from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import code_digest
from ingest.digests import Digests, file_digest
from ingest.progress import Progress, paced, unreported
from ingest.threads import map_on_threads

RECORD_FILE = "result.json"
FORMAT_VERSION = 1
_PACKAGES = (
    *("treeledger", "dbt-core", "dbt-duckdb", "duckdb", "ibis-framework", "numpy", "pandas", "pyarrow", "scipy"),
    *("scikit-learn", "statsmodels", "shapely", "pyproj", "rasterio", "python-calamine"),
)


@dataclass(frozen=True)
class Record:
    """`inputs` and `files` map names to SHA-256 digests."""

    format_version: int
    published_at: str
    code: str
    versions: dict[str, str]
    settings: dict[str, str]
    inputs: dict[str, str]
    grains: dict[str, list[str]]
    files: dict[str, str]

    def write(self, result: Path) -> None:
        (result / RECORD_FILE).write_text(json.dumps(asdict(self), indent=2) + "\n", encoding="utf-8")

    def altered_files(
        self, result: Path, digest_of: Callable[[Path], str] = file_digest, progress: Progress = unreported
    ) -> list[str]:
        """The files in `result` that are missing or no longer as they were published."""
        paths = {name: result / name for name in self.files if (result / name).is_file()}
        sizes = [path.stat().st_size for path in paths.values()]
        digests = paced("Checking the result", map_on_threads(digest_of, paths.values()), sizes, progress)
        found = dict(zip(paths, digests, strict=True))
        return [name for name, digest in self.files.items() if found.get(name) != digest]

    @classmethod
    def read(cls, result: Path) -> Record:
        path = result / RECORD_FILE
        try:
            fields = json.loads(path.read_bytes())
            if fields["format_version"] > FORMAT_VERSION:
                raise RunError(f"{path} was written by a later treeledger. Upgrade to open it.")
            return cls(**fields)
        except (OSError, ValueError, TypeError, KeyError) as error:
            raise RunError(f"{path} is missing or damaged ({error}).") from None


def installed_versions() -> dict[str, str]:
    """The packages that can change a figure."""
    return {name: version(name) for name in _PACKAGES}


def is_current(folder: ProjectFolder, inputs: dict[str, str]) -> bool:
    """Whether `output/` is intact and was made from these inputs by this code."""
    record = last_record(folder)
    if not record or (record.inputs, record.code, record.versions) != (inputs, code_digest(), installed_versions()):
        return False
    with Digests(folder.cache) as digests:
        return not record.altered_files(folder.output, digests.of)


def last_record(folder: ProjectFolder) -> Record | None:
    try:
        return Record.read(folder.output)
    except RunError:
        return None
