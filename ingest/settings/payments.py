"""Settings of what farmers are paid."""

from decimal import Decimal

from pydantic import Field

from ingest.settings.section import Section


class PaymentSettings(Section):
    """What farmers are paid for claimed carbon. A claim records the terms that are set when it is made."""

    price_per_tco2e: Decimal = Field(gt=0, lt=10**10, decimal_places=6)
    """Price of one tonne of CO2e, before the farmers' share is taken."""
    currency: str = Field(pattern=r"^[A-Z]{3}$")
    """Three-letter code of the price's currency, such as EUR or KES."""
    farmer_share: Decimal = Field(gt=0, le=1, decimal_places=6)
    """Share of the price that goes to the farmer, as a fraction."""
    currency_decimals: int = Field(default=2, ge=0, le=4)
    """Decimals of the smallest amount that can be paid; 0 for a currency without cents."""
