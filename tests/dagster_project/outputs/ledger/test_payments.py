"""The payment list, the table of names, and the verifier's pack."""

import csv
import hashlib
import os
import shutil
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from dagster_project.outputs.ledger.pack import write_pack
from dagster_project.outputs.ledger.payments import write_payments
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import take_snapshot
from dagster_project.project.publish.record import Record
from ingest.errors import InputError
from tests.ingest.rasters.storage.bucket_server import KEY, SECRET, BucketServer
from tests.ledgers import Ledger, farm
from tests.projects import write_files

TERMS = '[payments]\nprice_per_tco2e = {}\ncurrency = "{}"\nfarmer_share = {}\n'
FARMS = (
    *(farm("A", 0.4, "=1+1"), farm("B", 0.6, "=1+1")),
    *(farm("C", 1, "007"), farm("D", 1, "12"), farm("E", 2.5)),
)


@pytest.fixture(scope="module")
def unpriced(tmp_path_factory):
    ledger = Ledger(tmp_path_factory.mktemp("payments"))
    ledger.claim(*FARMS)
    return ledger


@pytest.fixture
def ledger(unpriced, tmp_path):
    return Ledger(shutil.copytree(unpriced.folder.root, tmp_path / "copy"), TERMS.format(10.01, "EUR", 0.6))


def listed(ledger, *columns):
    with write_payments(ledger.folder, None).files[0].open(encoding="utf-8-sig", newline="") as file:
        return [tuple(row[column] for column in columns) for row in csv.DictReader(file)]


def test_the_amounts_add_up_to_the_cent_and_ids_stay_text(ledger):
    """5.5 t at 6.006 is 33.033. Rounding each of 6.006, 6.006, 6.006 and 15.015 would pay 33.05."""
    write_files(
        ledger.folder.root, {"private/farmers.csv": "Farmer ID;Nombre;phone\n007;@José;1\n12;Eva;2\n12;Eva;3\n"}
    )
    assert listed(ledger, "farmer_id", "name", "area_id", "tco2e", "amount") == [
        ("'007", "'@José", "", "1.000", "6.01"),
        ("12", "Eva", "", "1.000", "6.01"),
        ("'=1+1", "", "", "1.000", "6.00"),
        ("", "", "E", "2.500", "15.01"),
    ]
    written = write_payments(ledger.folder, "c1")
    assert written.total == Decimal("33.03")
    cells = [row[0] for row in openpyxl.load_workbook(written.files[1])["Payments"].iter_rows(min_row=2, max_row=4)]
    assert [(cell.value, cell.data_type) for cell in cells] == [("007", "s"), ("12", "s"), ("=1+1", "s")]


def test_a_currency_without_cents_is_paid_in_whole_units(ledger):
    ledger.set(TERMS.format(1001, "XOF", 0.5) + "currency_decimals = 0")
    assert listed(ledger, "amount") == [("501",), ("501",), ("500",), ("1251",)]


def test_a_claim_keeps_the_price_that_it_was_made_with(ledger, unpriced):
    ledger.claim(*FARMS[:-1], farm("E", 3.5), year=2022)
    ledger.set(TERMS.format(99, "USD", 1))
    assert listed(ledger, "area_id", "amount", "currency") == [("E", "6.01", "EUR")]
    with pytest.raises(InputError, match="no price"):
        write_payments(unpriced.folder, None)


def test_a_price_that_came_after_the_claim_stays_that_of_its_first_list(ledger):
    first = listed(ledger, "amount", "currency")
    ledger.set(TERMS.format(99, "USD", 1))
    assert listed(ledger, "amount", "currency") == first


def test_a_claim_of_reversals_pays_nobody_and_asks_nothing_back(ledger):
    ledger.claim(FARMS[0])
    assert listed(ledger, "amount") == []


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("farmer_id,name\n12,Eva\n12,Ana\n", 'farmers.csv, row 3: "12" is listed again'),
        ("farmer_id,name,language\n12,Eva,Swahili\n", 'row 2: there are no statements in "Swahili"'),
        ("farmer_id,phone\n12,1\n", "no column name"),
    ],
)
def test_an_unusable_table_of_names_is_refused(ledger, table, message):
    write_files(ledger.folder.root, {"private/farmers.csv": table})
    with pytest.raises(InputError, match=message):
        write_payments(ledger.folder, None)


def test_a_pack_holds_the_inputs_as_claimed_wherever_they_lay_and_no_names(tmp_path):
    home, root = tmp_path / "home", tmp_path / "home" / "project"
    paths = ["../shared/a.tif", f"{home}/b.tif", f"{root}/c.tif"]
    write_files(home, {"shared/a.tif": "a", "b.tif": "b", "project/c.tif": "c", "project/areas.csv": "area_id\nA\n"})
    write_files(root, dict.fromkeys(["private/farmers.csv", "members.csv"], "farmer_id,name\n12,Secret Name\n"))
    rasters = "".join(f'[[rasters]]\nname = "r{n}"\npath = "{path}"\n' for n, path in enumerate(paths))
    ledger = Ledger(root, rasters)
    ledger.make("one", farm("A", 1, "12"))
    ledger.make("two", farm("A", 2, "12"), year=2022)
    ledger.set(rasters + TERMS.format(1, "EUR", 1))
    write_payments(ledger.folder, None)
    pack, _ = write_pack(ledger.folder, "one", tmp_path / "one.zip")
    write_files(root, {"areas.csv": "area_id\nB\n"})
    with pytest.raises(InputError, match=r"since the claim: areas\.csv"):
        write_pack(ledger.folder, "one", None)

    shutil.rmtree(home)
    with zipfile.ZipFile(pack) as archive:
        assert not any(b"Secret" in archive.read(name) for name in archive.namelist())
        archive.extractall(tmp_path / "verifier")
    there = ProjectFolder(tmp_path / "verifier" / "one")
    claimed, found = Record.read(there.frozen / "one").inputs, take_snapshot(there).inputs
    assert len(claimed) == 6
    assert {name for name in found if found[name] != claimed.get(name)} == {"members.csv", "ledger/0001-one/claim.json"}
    assert claimed.keys() <= found.keys()


def test_a_pack_needs_no_bucket(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("AWS_") or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with BucketServer(tmp_path / "storage") as server:
        keys = {"AWS_ACCESS_KEY_ID": KEY, "AWS_SECRET_ACCESS_KEY": SECRET, "AWS_REGION": "dummy"}
        for name, value in (keys | {"AWS_ENDPOINT_URL": server.url}).items():
            monkeypatch.setenv(name, value)
        write_files(server.root, {"maps/x_2020.tif": "pixels"})
        ledger = Ledger(tmp_path / "project", '[[rasters]]\nname = "x"\npath = "s3://maps/x_{date}.tif"\n')
        ledger.make("one", farm("A", 1))
        shutil.unpack_archive(write_pack(ledger.folder, None, None)[0], tmp_path)
    inputs = take_snapshot(ProjectFolder(tmp_path / "one")).inputs
    assert inputs["s3://maps/x_2020.tif"] == hashlib.sha256(b"pixels").hexdigest()
