"""A farmer's account as the words, figures and outlines of one page."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cache, cached_property
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
import shapely

from dagster_project.outputs.ledger.accounts import Account
from dagster_project.outputs.marts import Row
from dagster_project.outputs.wording import one_line
from dagster_project.project.ledger.claims import Claim
from ingest.geometry.measure import offsets_m
from ingest.settings.payments import PaymentSettings

MAX_FARMS, MAX_CHANGES, MAX_YEARS = 4, 4, 20
"""What fits on the page. The rest of each is added up in one line."""
_LINES_IN_FULL_SIZE = 13
_OUTLINE_SIZE = 100
_IN_THE_SUM = (None, "not_confirmed", "sampling_error", "pending", "before_check")
"""Reasons that concern the whole programme, and are lines of the sum instead of notes on a farm."""
_NO_BREAK = "\N{NO-BREAK SPACE}"


class Line(NamedTuple):
    text: str
    kg: int
    is_total: bool = False


@cache
def phrases(language: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(f"templates/{language}.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Page:
    """`settings` are those of the claimed result, flattened."""

    account: Account
    language: str
    claim: Claim
    terms: PaymentSettings | None
    settings: Mapping[str, str]

    def say(self, key: str, **values: object) -> str:
        return phrases(self.language)[key].format(**values)

    def short(self, text: str, width: int) -> str:
        return one_line(text, width)

    def number(self, value: Decimal | int, decimals: int = 0, sign: bool = False) -> str:
        text = f"{value:{'+' if sign and value else ''},.{decimals}f}".replace(",", _NO_BREAK)
        return text.replace(".", self.say("decimal_mark")).replace("-", "\N{MINUS SIGN}")

    def kg(self, value: Decimal | int, sign: bool = False) -> str:
        return f"{self.number(value, sign=sign)}{_NO_BREAK}kg"

    @property
    def day(self) -> str:
        day = datetime.fromisoformat(self.claim.fields["claimed_at"])
        return self.say("date", day=day.day, month=phrases(self.language)["months"][day.month - 1], year=day.year)

    @property
    def owed(self) -> tuple[str, str]:
        """The figure, and the sentence under it."""
        payable_kg, terms = self.account.total("payable_kg"), self.terms
        if not terms:
            return self.kg(payable_kg), self.say("no_price" if payable_kg else "nothing_new")
        money = f"{self.number(self.account.amount, terms.currency_decimals)} {terms.currency}"
        if not payable_kg:
            return money, self.say("nothing_new")
        price = self.number(terms.price_per_tco2e, max(terms.currency_decimals, _decimals(terms.price_per_tco2e)))
        share = self.number(100 * terms.farmer_share, _decimals(100 * terms.farmer_share))
        return money, self.say("price", kg=self.kg(payable_kg), price=f"{price} {terms.currency}", share=share)

    @property
    def paid_ahead_kg(self) -> int:
        return self.account.total("paid_kg") - self.account.total("kg")

    @cached_property
    def farms(self) -> list[Row]:
        """Those with something to explain come first."""
        return sorted(self.account.farms, key=lambda farm: farm.reason in _IN_THE_SUM)[:MAX_FARMS]

    @property
    def more_farms(self) -> str:
        kg = self.account.total("kg") - sum(farm.kg for farm in self.farms)
        rest = len(self.account.farms) - len(self.farms)
        return self.say("more_farms", count=self.number(rest), kg=self.kg(kg)) if rest else ""

    def note(self, farm: Row) -> str:
        if farm.reason in _IN_THE_SUM:
            return "" if farm.kg else self._reason("no_gain")
        return self._reason(farm.reason)

    @property
    def years(self) -> list[Line]:
        years = [Line(str(row.vintage), int(row.kg)) for row in self.account.years]
        if len(years) <= MAX_YEARS:
            return years
        early, late = years[: 1 - MAX_YEARS], years[1 - MAX_YEARS :]
        return [Line(f"≤{early[-1].text}", sum(line.kg for line in early)), *late]

    @property
    def changes(self) -> list[Line]:
        causes = phrases(self.language)["causes"]
        lines = [Line(causes.get(row.reason) or self._reason(row.reason), int(row.kg)) for row in self.account.changes]
        if len(lines) <= MAX_CHANGES:
            return lines
        return [*lines[: MAX_CHANGES - 1], Line(causes["other"], sum(line.kg for line in lines[MAX_CHANGES - 1 :]))]

    @cached_property
    def sum(self) -> list[Line]:
        """From what the imagery shows to what is paid for. What no other line explains is the field check's."""
        account, counting = self.account, [farm for farm in self.account.farms if farm.kg]
        seen, credited, buffer, payable = map(account.total, ("seen_kg", "kg", "buffer_kg", "payable_kg"))
        leakage, baseline = (
            float(self.settings[f"carbon.{key}"]) for key in ("leakage_fraction", "baseline_tco2e_ha_yr")
        )
        is_unchecked = any(farm.evidence == "unchecked" for farm in counting)
        left_out = sum(farm.seen_kg for farm in account.farms if not farm.kg and farm.reason not in _IN_THE_SUM)
        taken = {
            "not_counted" if left_out > 0 else "loss_not_counted": left_out,
            "waiting": sum(farm.waiting_kg for farm in account.farms if farm.kg or farm.reason in _IN_THE_SUM),
            "margin" if is_unchecked else "check": 0,
            "baseline": 1000 * baseline * sum(farm.ha_years or 0 for farm in counting),
            "leakage": (credited + buffer) * leakage / (1 - leakage) if counting else 0,
            "buffer": buffer,
        }
        taken = {key: round(kg) for key, kg in taken.items()}
        taken["margin" if is_unchecked else "check"] = seen - credited - sum(taken.values())
        earlier = account.total("paid_kg") - payable
        return [
            Line(self.say("seen"), seen),
            *(Line(self.say(key), -kg) for key, kg in taken.items() if kg),
            Line(self.say("credited"), credited, is_total=True),
            *[Line(self.say("paid_before"), -earlier)] * bool(earlier),
            *[Line(self.say("not_asked_back"), self.paid_ahead_kg)] * bool(self.paid_ahead_kg),
            Line(self.say("payable"), payable, is_total=True),
        ]

    @property
    def is_shared_by_hectares(self) -> bool:
        return any(farm.kg and farm.shared_by == "hectares" for farm in self.account.farms)

    @property
    def is_crowded(self) -> bool:
        """Such a page is set in smaller type."""
        lines = len(self.sum) + len(self.changes) + 2 * bool(self.paid_ahead_kg) + 3 * (len(self.farms) > 2)
        return lines > _LINES_IN_FULL_SIZE

    def outline(self, farm: Row) -> str:
        """An SVG path that fills a square of 100, with north up."""
        rings = shapely.get_rings(shapely.get_parts(shapely.from_wkt(farm.geometry)))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        if not len(points):
            return ""
        points = offsets_m(points, points[0]) * (1, -1)
        low, high = points.min(axis=0), points.max(axis=0)
        points = np.round(((points - (low + high) / 2) / (high - low).max() + 0.5) * _OUTLINE_SIZE, 1)
        return "".join(f"M{' '.join(map(str, points[ring == each].ravel()))}Z" for each in range(len(rings)))

    def _reason(self, reason: str) -> str:
        reasons = phrases(self.language)["reasons"]
        return reasons.get(reason, reasons["other"])


def _decimals(value: Decimal) -> int:
    return len(f"{value.normalize():f}".partition(".")[2])
