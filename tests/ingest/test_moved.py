import importlib

import pytest

from ingest.moved import MOVED


@pytest.mark.parametrize(
    ("old", "new"), [*MOVED.items(), ("dagster_project.report.maps", "dagster_project.outputs.report.maps")]
)
def test_an_old_import_path_gives_the_module_itself(old, new):
    assert importlib.import_module(old) is importlib.import_module(new)


def test_an_unknown_module_is_still_an_import_error():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("dagster_project.report.nothing")
