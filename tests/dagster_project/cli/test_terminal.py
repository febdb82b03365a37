import os
import subprocess
import sys

import pytest

from dagster_project.cli.terminal import Estimator


def described(*reports):
    """Each report is its time in seconds, then its label, how many are done, and the total."""
    estimator = Estimator(iter([report[0] for report in reports]).__next__)
    return [estimator.describe(*report[1:]) for report in reports]


def test_the_time_left_follows_the_pace_so_far():
    assert described(
        (0, "Shapes", 0, 100), (1, "Shapes", 1, 100), (20, "Shapes", 10, 100), (90, "Shapes", 90, 100)
    ) == [
        "Shapes (0 of 100)",
        "Shapes (1 of 100)",
        "Shapes (10 of 100, about 3 min left)",
        "Shapes (90 of 100, about 10 s left)",
    ]


def test_each_stage_has_its_own_pace_whatever_item_its_label_names():
    lines = described((0, "Start", 0, 1), (500, "dbt: plants", 0, 4), (520, "dbt: plots", 1, 4))
    assert lines == ["Start", "dbt: plants (0 of 4)", "dbt: plots (1 of 4, about 60 s left)"]


def test_work_that_was_done_before_does_not_count_as_pace():
    lines = described((0, "Rows", 500_000, 1_000_000), (100, "Rows", 510_000, 1_000_000))
    assert lines[-1] == "Rows (51%, about 1 h 22 min left)"


def test_output_bound_for_a_file_gets_there_while_a_terminal_shows_progress():
    script = "from dagster_project.cli.terminal import progress_display\nwith progress_display(): print('fetched')"
    reader, terminal = pytest.importorskip("pty").openpty()
    with os.fdopen(reader, "rb"), os.fdopen(terminal, "wb") as stderr:
        environment = os.environ | {"TERM": "xterm"}
        assert subprocess.check_output([sys.executable, "-c", script], stderr=stderr, env=environment) == b"fetched\n"
