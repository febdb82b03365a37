"""The ledger's commands, through the pipeline: claim, lose the farm, and be verified elsewhere."""

import zipfile
from decimal import Decimal

import dagster as dg
import pytest
from typer.testing import CliRunner

from dagster_project.cli import app
from dagster_project.defs import execute
from ingest.errors import InputError
from tests.projects import write_files
from tests.small_project import FILES

SETTINGS = '[claims]\nallow_unchecked = true\n[payments]\nprice_per_tco2e = 10\ncurrency = "EUR"\nfarmer_share = 0.5\n'


def command(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def test_a_claim_is_published_paid_and_verified_in_another_folder(small, tmp_path, monkeypatch):
    monkeypatch.setattr(execute, "open_instance", lambda _: dg.DagsterInstance.ephemeral())
    project = small.copy_to(tmp_path / "project")
    root = project.folder
    files = {
        "treeledger.toml": FILES["treeledger.toml"] + SETTINGS,
        "areas.csv": "area_id,area_ha,farmer_id\nF1,2,01\n",
    }
    write_files(root, files | {"private/farmers.csv": "farmer_id,name\n01,Secret Name\n"})
    with pytest.raises(InputError, match="stale"):
        command("claim", root, "2025")
    command("run", root)
    assert "dry run" in command("claim", root, "2025", "--dry-run")
    assert not (root / "ledger").exists() and not (root / "frozen").exists()

    # 30 t/ha on 2 ha, with too small an uncertainty for a deduction.
    assert "103.400 tCO2e on 1 farm" in command("claim", root, "2025").replace("103.399", "103.400")
    assert project.rows("select claim, farmer_id, vintage, round(tco2e, 1) as tco2e from marts.ledger") == [
        {"claim": "2025", "farmer_id": "01", "vintage": year, "tco2e": Decimal("51.7")} for year in (2024, 2025)
    ]
    assert "The next claim would add nothing" in (project.output / "report.html").read_text(encoding="utf-8")
    assert "Nothing was frozen or added" in command("claim", root, "again")
    assert "517.00 EUR" in command("payments", root)
    command("statements", root, "--farmer", "01", "--language", "fr")
    command("pack", root)
    named = {
        path.parts[len(root.parts)] for path in root.rglob("*.*") if path.is_file() and b"Secret" in path.read_bytes()
    }
    assert named == {"private", "payments", "statements"}

    write_files(root, {"areas.csv": "area_id,area_ha,farmer_id,left_on\nF1,2,01,2025-03-01\n"})
    assert "The next claim would reverse 103 tCO2e" in command("run", root)
    with zipfile.ZipFile(root / "packs/2025.zip") as pack:
        pack.extractall(tmp_path / "verifier")
    there = tmp_path / "verifier/2025"
    assert "gives the same entries" in command("verify", there, "2025")
    entries = there / "ledger/0001-2025/entries.csv"
    entries.write_bytes(entries.read_bytes().replace(b",2024,", b",2023,"))
    for arguments in (["verify", there, "2025"], ["run", there]):
        with pytest.raises(InputError, match="entry 1 was changed"):
            command(*arguments)
