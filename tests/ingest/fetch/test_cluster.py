"""Downloads on a real Dask scheduler and two workers, all on loopback."""

import json

from tests.cluster import dask_cluster
from tests.ingest.fetch.world import FARMS, fetch, write_project

S2 = "sentinel-2"


def stored(project):
    files = (path for path in (project / "fetched").rglob("*") if path.is_file())
    return {path.relative_to(project): path.read_bytes() for path in files}


def test_a_cluster_that_loses_a_worker_stores_the_same_bytes(world, tmp_path_factory, monkeypatch):
    issued, workers = [], []

    def answer(request):
        """The first token serves for the header alone, so it is a worker that is refused."""
        is_header = "=0-" in request.headers.get("Range", "")
        if request.path == "/token/account/container":
            issued.append(f"sig={len(issued)}")
            return 200, {}, json.dumps({"token": issued[-1], "msft:expiry": "2200-01-01T00:00:00Z"}).encode()
        if request.path == "/container/red.tif":
            return (302, {"Location": "/red.tif"}, b"") if is_header or request.query != "sig=0" else (403, {}, b"")
        if workers and request.path == "/nir.tif" and not is_header:
            workers[0].kill()
        return None

    def grown(more=""):
        """One farm, and then another, which extends each file."""
        project = tmp_path_factory.mktemp("project")
        for farms in ({"near": FARMS["near"]}, FARMS):
            issued.clear()
            outcome = fetch(write_project(project, world, [S2], [2019], farms, more=more))[S2]
            assert len(issued) == 2, outcome
        return stored(project), outcome.size_bytes

    world.answer = answer
    expected, size = grown()
    monkeypatch.setattr("ingest.fetch.job.copied", None)  # so that nothing is cut in this process
    with dask_cluster(tmp_path_factory.mktemp("cluster")) as (address, processes):
        workers += processes
        assert grown(f'[extraction]\nscheduler = "{address}"') == (expected, size)
        assert workers[0].wait(10) != 0
