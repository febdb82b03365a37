"""Built projects, each run once for the whole test session and all its workers."""

import os

import pytest
from filelock import FileLock
from hypothesis import settings

from dagster_project.cli.pipeline import run_project
from dagster_project.project.folder import ProjectFolder
from tests.paths import CASES
from tests.projects import Built, copy_files
from tests.small_project import write_small_project

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """`build(name, write)` lets `write(folder)` fill a project folder, runs it, and returns it as `Built`."""
    base = tmp_path_factory.getbasetemp()
    root = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "built"
    root.mkdir(exist_ok=True)

    def build_once(name, write):
        import dagster as dg

        from dagster_project.defs import execute

        built = Built(root / name)
        with FileLock(root / f"{name}.lock"):
            if not built.output.exists():
                if not built.folder.exists():
                    built.folder.mkdir()
                    write(built.folder)
                with pytest.MonkeyPatch.context() as patch:
                    if name != "small":  # a history on disk takes a third of a small run, and one is enough
                        patch.setattr(execute, "open_instance", lambda _: dg.DagsterInstance.ephemeral())
                    run_project(ProjectFolder(built.folder))
        return built

    return build_once


@pytest.fixture(scope="session")
def case(build):
    """`case(name)` is that example of ../shared/cases, built."""

    def build_case(name):
        if not (CASES / name).is_dir():
            pytest.skip("the example projects in ../shared/cases are absent")
        return build(name, lambda folder: copy_files(CASES / name, folder))

    return build_case


@pytest.fixture(scope="session")
def demo(build):
    """The synthetic demo at its usual size, built."""
    from dagster_project.cli.demo import generate_demo

    return build("demo", generate_demo)


@pytest.fixture(scope="session")
def small(build):
    """The project of tests/small_project.py, built."""
    return build("small", write_small_project)
