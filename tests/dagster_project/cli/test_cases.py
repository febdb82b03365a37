"""The example projects, compared with their answers by the checker that comes with them."""

import runpy

import pytest

from tests.paths import CASES, SHARED, needs_shared


@needs_shared
@pytest.mark.parametrize("name", sorted(path.name for path in CASES.glob("*")))
def test_case_matches_its_answers(case, name):
    compare = runpy.run_path(str(SHARED / "check_case.py"))["compare"]
    assert compare(case(name).folder) == []
