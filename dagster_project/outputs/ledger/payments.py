"""The payment list of one claim."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import duckdb
import xlsxwriter

from dagster_project.outputs.exports.flat_files import EXCEL_MAX_ROWS
from dagster_project.outputs.exports.workbook import Workbook
from dagster_project.outputs.ledger.money import make_amounts, terms_file, terms_of
from dagster_project.outputs.ledger.names import offer_names, private_folder
from dagster_project.outputs.wording import SYNTHETIC, counted
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.ledger.claims import NOT_REGISTRY_CREDITS, Claim, find_claim, read_ledger
from dagster_project.project.ledger.planning import offer_ledger
from dagster_project.project.ledger.rows import BYTE_ORDER_MARK, as_text
from dagster_project.project.memory import database_limits
from dagster_project.project.sql import literal
from ingest.errors import InputError
from ingest.settings import SETTINGS_FILE, Settings
from ingest.settings.load import load_settings
from ingest.settings.payments import PaymentSettings

_COLUMNS = ("farmer_id", "name", "area_id", "area_count", "tco2e", "amount", "currency", "claim")
_TEXTS = ("farmer_id", "name", "area_id", "claim")


@dataclass(frozen=True)
class PaymentList:
    files: list[Path]
    total: Decimal
    notes: list[str]


def write_payments(folder: ProjectFolder, name: str | None) -> PaymentList:
    """Writes payments/NAME.csv, and NAME.xlsx while a sheet can hold it. `name` is the last claim unless given."""
    settings, claims = load_settings(folder.root), read_ledger(folder)
    claim = find_claim(claims, name)
    if not (terms := terms_of(folder, claim, settings)):
        raise InputError(
            "there is no price. Add [payments] with price_per_tco2e, currency and farmer_share.", SETTINGS_FILE
        )
    target = private_folder(folder.root / "payments")
    with (
        tempfile.TemporaryDirectory(dir=target, prefix=".") as drafts,
        duckdb.connect(config={**database_limits(settings.run), "temp_directory": f"{drafts}/spill"}) as db,
    ):
        offer_ledger(db, claims)
        has_names = offer_names(db, folder.root, settings)
        make_amounts(db, claim.number, terms)
        db.execute(f"""
            set enable_progress_bar = false;
            create temp view list as
            select *, {literal(terms.currency)} as currency, {literal(claim.name)} as claim
            from amounts left join names using (farmer_id) order by farmer_id, area_id
        """)
        count, tco2e, total, farms, unnamed = db.execute("""
            select count(*), coalesce(sum(tco2e), 0), coalesce(sum(amount), 0), count(area_id),
                count(farmer_id) - count(name) from list
        """).fetchall()[0]
        percent = (100 * terms.farmer_share).normalize()
        notes = [
            f"Claim {claim.name}: {total:,} {terms.currency} in {counted(count, 'payment')}, for {tco2e:,} tCO2e at "
            f"{terms.price_per_tco2e:,f} {terms.currency} a tonne, of which {percent:f}% goes to the farmer.",
            *_remarks(folder, claim, settings, terms, farms, unnamed * has_names),
        ]
        files = [Path(drafts, f"{claim.name}.csv")]
        _write_csv(db, files[0])
        if count <= EXCEL_MAX_ROWS:
            files.append(Path(drafts, f"{claim.name}.xlsx"))
            _write_workbook(db, files[1], terms, [settings.project.name, *notes])
        if not claim.fields["payments"]:
            (draft := Path(drafts, "terms")).write_text(terms.model_dump_json(indent=2), encoding="utf-8")
            draft.replace(terms_file(folder, claim))
        return PaymentList([file.replace(target / file.name) for file in files], total, notes)


def _remarks(
    folder: ProjectFolder, claim: Claim, settings: Settings, terms: PaymentSettings, farms: int, unnamed: int
) -> Iterator[str]:
    if not claim.fields["payments"]:
        kept = f"payments/{terms_file(folder, claim).name}"
        yield f"The claim recorded no price, so {kept} keeps that of its first list. Delete that file to price it anew."
    elif settings.payments != terms:
        yield "These are the terms that the claim recorded. Those in the settings now apply to the next claim."
    if farms:
        yield f"Listed by area_id, for want of a farmer_id: {counted(farms, 'farm')}."
    if unnamed:
        yield f"Without a name in private/farmers: {counted(unnamed, 'farmer')}."
    yield NOT_REGISTRY_CREDITS + f" {SYNTHETIC}" * claim.fields["synthetic"]


def _write_csv(db: duckdb.DuckDBPyConnection, path: Path) -> None:
    header = f"{BYTE_ORDER_MARK}{','.join(_COLUMNS)}\n"
    cells = ", ".join(as_text(column) if column in _TEXTS else column for column in _COLUMNS)
    options = f"format csv, header false, prefix {literal(header)}, suffix '\n'"
    db.execute(f"copy (select {cells} from list) to {literal(path)} ({options})")


def _write_workbook(db: duckdb.DuckDBPyConnection, path: Path, terms: PaymentSettings, notes: list[str]) -> None:
    rows = db.execute(f"select {', '.join(_COLUMNS)} from list")
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        workbook = Workbook(book)
        formats = {"tco2e": "0.000", "amount": f"{0:.{terms.currency_decimals}f}"}
        workbook.add_sheet("Payments", _COLUMNS, iter(rows.fetchone, None), number_formats=formats)
        workbook.add_sheet("About", [], [], notes)
