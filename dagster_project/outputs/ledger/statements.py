"""One printable page for each farmer."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from itertools import count, islice
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from dagster_project.outputs.ledger.accounts import Account, accounts
from dagster_project.outputs.ledger.money import make_amounts, terms_of
from dagster_project.outputs.ledger.names import offer_names, private_folder
from dagster_project.outputs.ledger.page import Page
from dagster_project.outputs.marts import open_marts
from dagster_project.project.folder import WAREHOUSE_FILE, ProjectFolder
from dagster_project.project.frozen import intact_record
from dagster_project.project.ledger.claiming import claimed_result
from dagster_project.project.ledger.claims import find_claim, read_ledger
from dagster_project.project.ledger.planning import offer_ledger
from ingest.settings.load import load_settings

PAGES_PER_FILE = 500


def write_statements(
    folder: ProjectFolder,
    name: str | None,
    farmers: Sequence[str] = (),
    language: str | None = None,
    apart: bool = False,
) -> tuple[list[Path], int]:
    """Writes into statements/NAME, and returns the files and the number of pages.

    Named `farmers` get a file each, and so does everybody with `apart`. `language` overrules the one that a farmer
    has in the table of names.
    """
    settings, claims = load_settings(folder.root), read_ledger(folder)
    claim = find_claim(claims, name)
    result, terms = claimed_result(folder, claim), terms_of(folder, claim, settings)
    intact_record(result)
    templates = Environment(
        loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    template, page_count = templates.get_template("statements.html"), 0
    parent = private_folder(folder.root / "statements")
    with open_marts(result / WAREHOUSE_FILE) as marts, tempfile.TemporaryDirectory(dir=parent, prefix=".") as drafts:
        offer_ledger(marts.connection, claims[: claim.number])
        offer_names(marts.connection, folder.root, settings)
        make_amounts(marts.connection, claim.number, terms)
        carbon = marts.settings
        everybody = accounts(marts, claim, farmers)
        for stem, batch in _one_by_one(everybody) if farmers or apart else _in_batches(everybody):
            pages = [Page(each, language or each.language or "en", claim, terms, carbon) for each in batch]
            Path(drafts, f"{stem}.html").write_text(template.render(pages=pages), encoding="utf-8")
            page_count += len(pages)
        (target := parent / claim.name).mkdir(exist_ok=True)
        return [Path(shutil.move(file, target / file.name)) for file in sorted(Path(drafts).iterdir())], page_count


def _in_batches(everybody: Iterator[Account]) -> Iterator[tuple[str, list[Account]]]:
    for number in count(1):
        if not (batch := list(islice(everybody, PAGES_PER_FILE))):
            return
        yield f"all-{number:04}", batch


def _one_by_one(everybody: Iterator[Account]) -> Iterator[tuple[str, list[Account]]]:
    """An id that a file name cannot hold, or that differs from another only in case, gets a digest after it."""
    taken = set()
    for account in everybody:
        stem = re.sub(r"[^\w.-]", "_", account.payee)[:50]
        if stem != account.payee or stem.casefold() in taken:
            stem += f"-{hashlib.sha256(account.payee.encode()).hexdigest()[:10]}"
        taken.add(stem.casefold())
        yield f"{'farmer' if account.is_farmer else 'farm'}-{stem}", [account]
