"""Settings of the checked change and of what may be claimed."""

from pydantic import Field, PositiveInt

from ingest.settings.section import Section


class ClaimSettings(Section):
    """The check of the predicted change, and what may be claimed."""

    allow_unchecked: bool = False
    """Let a stratum that nothing checks claim PU008's net. Its figures are labelled `unchecked`."""
    min_plots: int = Field(default=10, ge=5)
    """Fewest farms with plots, or fewest control areas, that can check a change."""
    max_growth_t_ha_yr: float = Field(default=30, gt=0)
    """A plot that gained aboveground biomass faster is no evidence. The default is an assumption."""
    revisits: list[PositiveInt] = Field(default=[20, 40, 80], min_length=1)
    """Sizes of the next campaign, in revisited plots per stratum, whose worth in tCO2e is estimated."""
