"""Settings for cleaning and allometry."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ingest.settings.section import Section

_CLIMATE = ("temperature_seasonality", "water_deficit", "precipitation_seasonality")


class FieldSettings(Section):
    """Cleaning and allometry (PT006 5.3)."""

    max_dbh_cm: float = Field(default=1590, gt=0)
    """A larger DBH is corrected (PT006 5.3.2). reference/species can set one per species."""
    max_height_m: float = Field(default=70, gt=1.3)
    """A larger height is corrected (PT006 5.3.2). reference/species can set one per species."""
    stress_e: float | None = Field(default=None, ge=-0.6, le=2.5)
    """Environmental stress E for plots that get none from their own row, an E layer or the climate."""
    stress_e_layer: str | None = None
    """Name of the [[rasters]] layer that holds E."""
    temperature_seasonality: float | None = Field(default=None, gt=0)
    """TS of Eq 3, for plots without a value in its layer."""
    temperature_seasonality_layer: str | None = None
    """Name of the [[rasters]] layer that holds TS."""
    temperature_seasonality_unit: Literal["sd_x1000", "sd_x100", "sd"] | None = None
    """What multiple of the SD in degrees C the TS is. Manaus is 432 in sd_x1000, and 43.2 in sd_x100."""
    water_deficit: float | None = None
    """CWD of Eq 3, for plots without a value in its layer."""
    water_deficit_layer: str | None = None
    """Name of the [[rasters]] layer that holds CWD."""
    water_deficit_unit: Literal["negative_mm_per_year", "positive_mm_per_year"] | None = None
    """The sign that a deficit has in the data. Chave's layer is negative_mm_per_year."""
    precipitation_seasonality: float | None = Field(default=None, ge=0)
    """PS of Eq 3, for plots without a value in its layer."""
    precipitation_seasonality_layer: str | None = None
    """Name of the [[rasters]] layer that holds PS."""
    precipitation_seasonality_unit: Literal["percent", "fraction"] | None = None
    """How the coefficient of variation of monthly rainfall is written."""
    min_height_fit_plants: int = Field(default=15, ge=4)
    """Plants with both DBH and height needed to fit a height curve, which stands in where there is no E."""
    published_equations: tuple[str, ...] = ()
    """Equations that ship with treeledger to use before Eq 6 and 7, by their id in marts.equations."""
    out_of_range: Literal["cap", "next", "extrapolate"] = "cap"
    """What to do with a plant outside an equation's range, where the equation does not say (PT006 5.3.3)."""
    primary_crops: tuple[str, ...] = ("Coffea", "Theobroma", "Camellia")
    """Species or genera that may be sampled as groups at a DBH of 10 cm or more (PT006 Table 3)."""
    max_plausible_agb_t_ha: float = Field(default=1500, gt=0)
    """More biomass is held until it is confirmed. A subplot's heaviest tree and a small area are allowed for."""
    max_plausible_basal_area_m2_ha: float = Field(default=200, gt=0)
    """A subplot with more basal area is held until it is confirmed, with the same allowances."""
    max_plausible_dbh_cm: float = Field(default=300, gt=0)
    """A thicker tree is held until it is confirmed, unless its height or its species' max_dbh_cm bears it out."""

    @model_validator(mode="after")
    def _climate_is_complete(self) -> Self:
        given = [name for name in _CLIMATE if getattr(self, name) is not None or getattr(self, f"{name}_layer")]
        for name in _CLIMATE if given else ():
            if name not in given:
                raise ValueError(f"Eq 3 needs all three climate variables. Set {name} or {name}_layer too")
            if getattr(self, f"{name}_unit") is None:
                raise ValueError(f"set {name}_unit: sources differ in it, and the wrong one changes every height")
        sign = -1 if self.water_deficit_unit == "negative_mm_per_year" else 1
        if self.water_deficit is not None and sign * self.water_deficit < 0:
            raise ValueError(f"water_deficit is {self.water_deficit:g}, against its unit {self.water_deficit_unit}")
        return self

    @property
    def climate_layers(self) -> tuple[str, ...]:
        """The layers that only serve to find E, and are no predictors of biomass."""
        layers = (self.stress_e_layer, *(getattr(self, f"{name}_layer") for name in _CLIMATE))
        return tuple(layer for layer in layers if layer)


class WoodDensitySettings(Section):
    """The wood-density ladder (PT006 5.3.4)."""

    region: str | None = None
    """Rows of reference/wood_density whose region is this, or starts with it, are preferred."""
    use_builtin: bool = True
    """Whether the built-in densities stand behind reference/wood_density."""
