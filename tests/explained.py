"""`explain`, with its arithmetic checked."""

import math
import re

import pytest

from dagster_project.outputs.explain import explain

FUNCTIONS = {"exp": math.exp, "ln": math.log, "log10": math.log10, "sqrt": math.sqrt, "pi": math.pi}
WORKED = re.compile(r"^ {4}\w+ = .+\n +=(.+)\n += (\S+)", re.MULTILINE)


def explained(built, *arguments, **options):
    """The text, once each of its equations has been checked as a reader with a calculator would."""
    text = explain(built.output / "warehouse.duckdb", *arguments, **options)
    for filled, result in WORKED.findall(text):
        numbers = [abs(float(number)) for number in re.findall(r"\d+\.?\d*", filled)]
        rounding = 1e-5 * sum(numbers) if re.search(" [-+] ", filled) else 0
        worked_out = eval(filled.replace("^", "**"), dict(FUNCTIONS))
        assert worked_out == pytest.approx(float(result.replace(",", "")), rel=2e-4, abs=rounding), text
    return text
