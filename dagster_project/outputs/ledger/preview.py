"""What a claim adds, as the terminal shows it."""

from collections.abc import Iterator
from decimal import Decimal

from dagster_project.outputs.ledger.money import total_amount
from dagster_project.outputs.ledger.wording import cause_label, shortfall
from dagster_project.outputs.summary import labelled
from dagster_project.outputs.wording import counted, one_line
from dagster_project.project.ledger.claims import NOT_REGISTRY_CREDITS, Claim
from ingest.settings import Settings
from ml.ledger.plan import Plan

_KINDS = {"credit": "Credited", "reversal": "Reversed", "transfer_in": "Moved", "buffer": "Buffer only"}


def preview(name: str, plan: Plan, earlier: list[Claim], settings: Settings) -> str:
    title = f"Claim {name} of {one_line(settings.project.name)}" + " (synthetic data)" * settings.project.synthetic
    return "\n".join([title, *(labelled(*entry) for entry in _entries(plan, earlier, settings))])


def _entries(plan: Plan, earlier: list[Claim], settings: Settings) -> Iterator[tuple[str, str]]:
    if plan.is_empty and not plan.claimable_tco2e:
        yield "Nothing", "can be claimed. `treeledger run` says why."
        return
    if plan.is_empty:
        yield "Nothing", "is new: every farm holds its claimable carbon to date."
    for kind, label in _KINDS.items():
        for position, line in enumerate(line for line in plan.lines if line.kind == kind):
            tco2e = line.buffer_tco2e if kind == "buffer" else abs(line.tco2e)
            text = f"{tco2e:,} tCO2e on {counted(line.area_count, 'farm')}: {cause_label(line.cause).lower()}"
            yield "" if position else label, text
    yield "Balance", f"{plan.balance_tco2e:,} of {plan.claimable_tco2e:,.3f} tCO2e claimable to date"
    if plan.unchecked_tco2e:
        yield "Unchecked", f"No plots or control areas check {plan.unchecked_tco2e:,.3f} tCO2e of that."
    yield "Buffer", f"{plan.buffer_balance_tco2e:,} tCO2e beside that"
    peak = max((Decimal(claim.fields["balance_tco2e"]) for claim in earlier), default=Decimal(0))
    short = max(peak - plan.balance_tco2e, Decimal(0))
    covered = min(short, plan.buffer_balance_tco2e)
    if cover := shortfall(covered, short - covered):
        yield "", cover
    elif plan.total("reversal"):
        yield "", "This claim's credits make good its reversals, so the buffer is not needed."
    if plan.remembered_tco2e:
        text = "lost on felled farms that are now deleted or unseen. The ledger still takes it off the others."
        yield "Remembered", f"{plan.remembered_tco2e:,} tCO2e was {text}"
    if plan.unmatched:
        went, came = plan.unmatched
        text = f"{counted(went, 'farm')} without a boundary went and {came:,} came, and nothing shows the same land."
        yield "Attention", f"{text} If it is, give them boundaries or the same farmer_id, or it is paid for twice."
    if not plan.is_empty:
        terms = settings.payments
        worth = f", or {total_amount(plan.payable_tco2e, terms):,} {terms.currency}" if terms else "; no price is set"
        yield "To pay for", f"{plan.payable_tco2e:,} tCO2e{worth}"
    yield "", NOT_REGISTRY_CREDITS
