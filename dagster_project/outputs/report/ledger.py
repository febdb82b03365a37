"""The claims so far, and what the next would add or reverse."""

from dagster_project.outputs.ledger.wording import cause_label, next_claim, shortfall
from dagster_project.outputs.marts import Marts
from dagster_project.outputs.report import blocks
from dagster_project.outputs.report.blocks import Column, Section, bar, code, number, table, text, words
from dagster_project.outputs.wording import amount, counted
from dagster_project.project.ledger.claims import NOT_REGISTRY_CREDITS

_LATEST_CLAIMS = 5
_CAUSE = Column("cause", "Cause", cause_label, "text")


def section(marts: Marts) -> Section | None:
    if not marts.count("ledger_claims"):
        return None
    last = marts.one("from ledger_claims order by claim_number desc limit 1")
    paid_ahead = marts.value("select sum(paid_ahead_tco2e) from ledger_areas")
    sentences = [
        f"After {counted(last.claim_number, 'claim')}, the ledger holds {amount(last.balance_tco2e)} tCO2e, and its "
        f"buffer {amount(last.buffer_balance_tco2e)}.",
        last.unchecked_tco2e and f"Nothing checked {amount(last.unchecked_tco2e)} tCO2e of what was claimable.",
        shortfall(last.buffer_covers_tco2e, last.to_make_good_tco2e),
        last.remembered_tco2e
        and f"It takes off {amount(last.remembered_tco2e)} tCO2e for felled farms that are now deleted or unseen.",
        paid_ahead and f"Farmers keep the pay for {amount(paid_ahead)} tCO2e that were since reversed.",
        next_claim(marts),
        NOT_REGISTRY_CREDITS,
    ]
    claims = table(
        marts,
        "Claims, latest first, in tCO2e",
        "ledger_claims",
        """
        select * replace (
            nullif(buffer_covers_tco2e, 0) as buffer_covers_tco2e, nullif(to_make_good_tco2e, 0) as to_make_good_tco2e
        ) from ledger_claims order by claim_number desc
        """,
        [
            text("claim", "Claim"),
            text("claimed_on", "Date"),
            number("credited_tco2e", "Credited", 1),
            number("reversed_tco2e", "Reversed", 1),
            number("balance_tco2e", "Balance", 1),
            number("buffer_balance_tco2e", "Buffer", 1),
            number("buffer_covers_tco2e", "Buffer covers", 1),
            number("to_make_good_tco2e", "To make good", 1),
            number("payable_tco2e", "Made payable", 1),
        ],
        limit=_LATEST_CLAIMS,
    )
    return blocks.section_of("ledger", "The ledger", " ".join(filter(None, sentences)), [claims])


def details(marts: Marts) -> Section | None:
    if not marts.count("ledger_claims"):
        return None
    by_cause = [words("kind", "Kind"), _CAUSE, number("area_count", "Farms")]
    by_cause += [number("tco2e", "tCO2e", 1), number("buffer_tco2e", "Buffer", 1)]
    entries = """
        select claim, kind, cause, count(distinct area_id) as area_count, sum(tco2e) as tco2e,
            sum(buffer_tco2e) as buffer_tco2e
        from ledger where kind != 'transfer_out' group by claim_number, claim, kind, cause
        order by claim_number desc, kind, abs(sum(tco2e)) desc, cause
    """
    vintages = [text("vintage", "Vintage"), number("credited_tco2e", "Credited", 1)]
    vintages += [number("reversed_tco2e", "Reversed", 1), number("buffer_balance_tco2e", "Buffer", 1)]
    return blocks.section_of(
        "ledger-entries",
        "The ledger's entries",
        "The past is never edited. Each claim adds what brings every farm to its claimable carbon, with the cause.",
        [
            table(
                marts,
                "What the next claim would add",
                "ledger_next_claim",
                "from ledger_next_claim where kind != 'transfer_out' order by kind, abs(tco2e) desc, cause",
                by_cause,
            ),
            table(marts, "What each claim added", "ledger", entries, [text("claim", "Claim"), *by_cause]),
            table(
                marts,
                "By vintage, in tCO2e",
                "ledger_vintages",
                "from ledger_vintages order by vintage",
                [*vintages, bar(number("balance_tco2e", "Balance", 1))],
            ),
            table(
                marts,
                "Digests, each of which covers the ledger up to its claim",
                "ledger_claims",
                "from ledger_claims order by claim_number desc",
                [text("claim", "Claim"), code("sha256", "SHA-256")],
            ),
        ],
    )
