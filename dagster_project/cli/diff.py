"""`treeledger diff` and `verify`: what differs between two results, in words."""

import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from dagster_project.cli.pipeline import run_project
from dagster_project.outputs.compare import Comparison, compare_warehouses
from dagster_project.outputs.headlines import programme_total
from dagster_project.outputs.marts import open_marts
from dagster_project.project.folder import WAREHOUSE_FILE, ProjectFolder
from dagster_project.project.frozen import find_result, intact_record
from dagster_project.project.input_files import changes
from dagster_project.project.ledger.append import settle_claim
from dagster_project.project.ledger.claims import Claim, is_ledger_input, read_ledger
from dagster_project.project.publish.record import Record
from ingest.errors import InputError
from ingest.progress import Progress
from ingest.settings.load import load_settings
from ingest.settings.project import RunSettings

_LISTED = 20


@dataclass(frozen=True)
class Difference:
    """Marts and columns that a later release adds are mentioned, but are no difference in the figures."""

    lines: list[str]
    figures_agree: bool
    rows_compared: int


def diff(folder: ProjectFolder, before: str, after: str) -> Difference:
    result = find_result(folder, before)
    return _difference(folder, result, intact_record(result), find_result(folder, after))


def verify(folder: ProjectFolder, name: str, progress: Progress) -> Difference:
    """Rebuild from the input files with no cache, apart from `output/`, and compare with the result `name`.

    The rebuild sees the ledger as it stood when that result was published.
    """
    load_settings(folder.root)
    scratch = folder.state / "verifying"
    with folder.lock():
        settle_claim(folder)
        claims, result = read_ledger(folder), find_result(folder, name)
        record = intact_record(result)
        on_the_ledger, is_claim_sound = _repeat_claim(folder, claims, name)
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        try:
            rebuilt = ProjectFolder(folder.root, scratch, claim_count=sum(map(is_ledger_input, record.inputs)))
            run_project(rebuilt, progress=progress)
            found = _difference(folder, result, record, rebuilt.output)
            return Difference(found.lines + on_the_ledger, found.figures_agree and is_claim_sound, found.rows_compared)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _repeat_claim(folder: ProjectFolder, claims: list[Claim], name: str) -> tuple[list[str], bool]:
    """What there is to say of the ledger, and whether the claim `name`, if there is one, follows from its result."""
    from dagster_project.project.ledger.claiming import files_that_differ

    if not claims:
        return [], True
    lines = ["Ledger", f"  intact up to {claims[-1].folder_name}, whose digest is {claims[-1].digest}"]
    if not (claim := next((claim for claim in claims if claim.name == name), None)):
        return lines, True
    differing = files_that_differ(folder, claims, claim, _run_settings(folder))
    outcome = f"another {' and '.join(differing)}" if differing else "the same entries"
    return [*lines, f"  making the claim {name} again from its result gives {outcome}"], not differing


def _difference(folder: ProjectFolder, before: Path, old: Record, after: Path) -> Difference:
    new = intact_record(after)
    comparison = Comparison()
    if before != after:
        warehouses = (before / WAREHOUSE_FILE, after / WAREHOUSE_FILE)
        comparison = compare_warehouses(*warehouses, new.grains, folder.state / "compare.tmp", _run_settings(folder))
    sections = {
        "Net tCO2e (PU008)": _headline(before, after),
        "Input files": _some([f"{name}: {change}" for name, change in changes(old.inputs, new.inputs).items()]),
        "Settings": _some(_values(old.settings, new.settings)),
        "Software": _software(old, new),
        "Marts": list(_mart_lines(comparison)),
    }
    lines = [line for title, body in sections.items() if body for line in (title, *(f"  {text}" for text in body))]
    return Difference(lines, not comparison.marts and not comparison.gone, comparison.rows_compared)


def _run_settings(folder: ProjectFolder) -> RunSettings:
    """Stored results can be compared whatever state the settings file is in."""
    try:
        return load_settings(folder.root).run
    except InputError:
        return RunSettings()


def _headline(*results: Path) -> list[str]:
    totals = []
    for result in results:
        with open_marts(result / WAREHOUSE_FILE) as marts:
            programme = programme_total(marts)
        total = programme.net_tco2e if programme else None
        totals.append("no figure" if total is None else f"{total:,.2f}")
    return [" -> ".join(totals)] if totals[0] != totals[1] else []


def _values(old: Mapping[str, str], new: Mapping[str, str]) -> list[str]:
    return [f"{key}: {old.get(key, 'not set')} -> {new.get(key, 'not set')}" for key in changes(old, new)]


def _software(old: Record, new: Record) -> list[str]:
    is_unmarked_change = old.code != new.code and old.versions["treeledger"] == new.versions["treeledger"]
    return _values(old.versions, new.versions) + ["treeledger: same version, different code"] * is_unmarked_change


def _some(lines: list[str]) -> list[str]:
    return lines[:_LISTED] + [f"and {len(lines) - _LISTED:,} more"] * (len(lines) > _LISTED)


def _mart_lines(comparison: Comparison) -> Iterator[str]:
    for mart in comparison.marts:
        rows = [f"{count:,} {word}" for word, count in (("added", mart.added), ("removed", mart.removed)) if count]
        columns = [f"{column} changed in {count:,}" for column, count in mart.changed.items()]
        yield f"{mart.mart}: {', '.join(rows + columns)}"
        yield from (f"  {example}" for example in mart.examples)
    if comparison.new:
        yield f"only in the second result: {', '.join(comparison.new)}"
    if comparison.gone:
        yield f"only in the first result: {', '.join(comparison.gone)}"
