"""Where things are in a project folder."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dagster_project.project.errors import RunError

WAREHOUSE_FILE = "warehouse.duckdb"


class ProjectFolder:
    """Everything under `state` is private and can be rebuilt; `output`, `frozen` and `ledger` are the user's.

    With `scratch`, a run reads the project's inputs but keeps its state and output there. With `claim_count`, it
    reads the ledger as it stood after that many claims.
    """

    def __init__(self, root: Path, scratch: Path | None = None, claim_count: int | None = None) -> None:
        self.root = root.resolve()
        self.output = (scratch or self.root) / "output"
        self.warehouse = self.output / WAREHOUSE_FILE
        self.frozen = self.root / "frozen"
        self.ledger, self.claim_count = self.root / "ledger", claim_count
        self.state = (scratch or self.root) / ".treeledger"
        self.database = self.state / "working.duckdb"
        self.cache = self.state / "cache"
        self.files = self.state / "files"
        self.dbt = self.state / "dbt"
        self.dagster_home = self.state / "dagster"
        self.next_output = self.state / "next_output"
        self.previous_output = self.state / "previous_output"

    def discard_working_data(self) -> None:
        """Nothing of an earlier run can reach the next, but for the raster cache, which checks itself."""
        for path in self.state.glob(f"{self.database.name}*"):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        shutil.rmtree(self.files, ignore_errors=True)

    @contextmanager
    def lock(self) -> Iterator[None]:
        """Hold the project for one run. The system frees the lock when its process dies."""
        from filelock import FileLock, Timeout

        self.state.mkdir(exist_ok=True)
        lock = FileLock(self.state / "run.lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise RunError(f"Another run is using {self.root}. Wait for it to end, then try again.") from None
        try:
            yield
        finally:
            lock.release()
