"""What a farmer's page says, and that it is one page."""

import html
import re
import shutil
import subprocess

import pytest

from dagster_project.outputs.ledger.names import LANGUAGES
from dagster_project.outputs.ledger.page import phrases
from dagster_project.outputs.ledger.statements import write_statements
from ingest.errors import InputError
from ml.change.reasons import Reason
from ml.ledger.entries import OWN_CAUSES
from tests.ledgers import Ledger, farm, strip
from tests.projects import write_files

SETTINGS = """synthetic = true
[carbon]
leakage_fraction = 0.2
baseline_tco2e_ha_yr = 0.1
[payments]
price_per_tco2e = 12.5
currency = "EUR"
farmer_share = 0.8
"""
NAMES = "farmer_id,name,language\nana,<b>Ana</b> & Co,\n../ben,Ben,Español\n"


@pytest.fixture(scope="module")
def ledger(tmp_path_factory):
    """Ana's farm grows. Ben's is felled. `many` has more of everything than a page holds."""
    ledger = Ledger(tmp_path_factory.mktemp("statements"), SETTINGS)
    write_files(ledger.folder.root, {"private/farmers.csv": NAMES})
    ana, ben = farm("A", 8, "ana", geometry=strip(0, 2)), farm("B", 5, "../ben", geometry=strip(2, 3))
    reasons = ["felled", "unsupported_prediction", "overlap", "unsupported_jump", "left", None]
    many = [farm(f"a-long-id-of-a-farm-{n}", 9000, "many", geometry=strip(n + 5, n + 6)) for n in range(len(reasons))]
    ledger.make("first", ana, ben, *many, farm("N", 1), year=2022)
    many = [
        each | {"withheld_reason": why, "claimable_tco2e": 0 if why else 30000}
        for each, why in zip(many, reasons, strict=True)
    ]
    many[0]["felling_tco2e"] = 500.0
    ben |= {"claimable_tco2e": 0, "withheld_reason": "felled", "felling_tco2e": 40.0}
    ledger.make("second", ana | {"claimable_tco2e": 20}, ben, *many, farm("N", 1), year=2045)
    return ledger


def page(ledger, farmer, name=None, **options):
    [file], count = write_statements(ledger.folder, name, [farmer], **options)
    assert (file.parent.parent.name, count) == ("statements", 1)
    return file.read_text(encoding="utf-8")


def words(markup):
    return " ".join(html.unescape(re.sub(r"(?s)<style>.*</style>|<[^>]+>", " ", markup)).replace("−", "-").split())


def test_the_sum_leads_from_the_imagery_to_the_money(ledger):
    markup = page(ledger, "ana")
    assert (
        "since the start 30 000 kg Correction after checking the images, with a safety margin +3 750 kg "
        "Growth that would have happened without the programme -2 500 kg "
        "Allowance for trees that may be cut elsewhere instead -6 250 kg "
        "Kept in a shared reserve, in case trees are lost -5 000 kg Your carbon so far 20 000 kg "
        "Already counted in earlier payments for this land -8 000 kg To be paid for now 12 000 kg"
    ) in words(markup)
    assert "120.00 EUR For 12 000 kg, at 12.50 EUR a tonne (1 000 kg). Your share is 80%." in words(markup)
    assert "<b>Ana</b> & Co" in words(markup) and "not registry credits" in words(markup)
    # Twice as wide as it is high, in the middle of the square.
    assert 'd="M0.0 74.8 100.0 74.8 100.0 25.2 0.0 25.2 0.0 74.8Z"' in markup


def test_an_earlier_claim_s_statement_stays_as_it_was(ledger):
    assert "80.00 EUR" in (text := words(page(ledger, "ana", "first")))
    assert "4 000 2021 4 000 2022 How" in text


def test_a_felled_farm_is_explained_and_nothing_is_asked_back(ledger):
    text = words(page(ledger, "../ben", language="en"))
    assert "0.00 EUR" in text and "You do not have to pay anything back. 5 000 kg" in text
    assert "most of the trees were cut or lost. -5 000 kg" in text
    assert "Usted no tiene que devolver nada" in page(ledger, "../ben")


def test_everybody_gets_a_page_and_a_stranger_none(ledger):
    [file], count = write_statements(ledger.folder, None)
    assert count == file.read_text(encoding="utf-8").count("<article") == 4
    assert len(write_statements(ledger.folder, None, apart=True)[0]) == 4
    with pytest.raises(InputError, match="no farmer eva"):
        write_statements(ledger.folder, None, ["ana", "eva"])


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_has_every_phrase_and_reason(language):
    def fields(table):
        return {
            key: fields(text) if isinstance(text, dict) else sorted(re.findall(r"{(\w+)}", str(text)))
            for key, text in table.items()
        }

    assert fields(phrases(language)) == fields(phrases("en"))
    in_the_sum = {"none", "control", "not_confirmed", "sampling_error", "pending", "before_check"}
    assert {reason.name.lower() for reason in Reason} - in_the_sum | {*OWN_CAUSES} <= phrases(language)[
        "reasons"
    ].keys()


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_the_fullest_statement_prints_on_one_page_in_every_language(ledger, tmp_path):
    pages = [page(ledger, "many", language=language) for language in LANGUAGES]
    articles = "".join(re.search(r"(?s)<article.*</article>", each)[0] for each in pages)
    (tmp_path / "all.html").write_text(pages[0].partition("<article")[0] + articles, encoding="utf-8")
    browser = [
        "chromium",
        "--headless",
        "--no-sandbox",
        f"--user-data-dir={tmp_path}/profile",
        "--no-pdf-header-footer",
    ]
    subprocess.run(
        [*browser, f"--print-to-pdf={tmp_path}/all.pdf", tmp_path / "all.html"],
        check=True,
        capture_output=True,
        timeout=300,
    )
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "all.pdf").read_bytes())) == len(LANGUAGES)
