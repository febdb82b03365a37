"""Sampling units, predictors extracted elsewhere, and the results of a model run elsewhere."""

from ingest.schema.land import AREA_ID, GEOMETRY, PLOT_ID, STRATUM
from ingest.schema.table import Column, Table

_MELTED = (
    Column("predictor", "varchar", "Header of the file's column.", derived=True),
    Column("value", "double", "Value of the predictor.", derived=True),
)
_YEAR = Column("year", "integer", "Year that the row describes.", required=True)

TABLES = (
    Table(
        "plot_predictors",
        "predictors/plots",
        "Predictors of plots, one column each.",
        (PLOT_ID, Column("year", "integer", "Year that the row describes; every year when absent."), *_MELTED),
        melts=True,
    ),
    Table("area_predictors", "predictors/areas", "Predictors of areas.", (AREA_ID, _YEAR, *_MELTED), melts=True),
    Table(
        "pixel_predictors",
        "predictors/pixels",
        "Predictors of remote-sensing pixels, one row per pixel (VT0005).",
        (STRATUM, Column("unit_id", "varchar", "Sampling unit that holds the pixel.", required=True), *_MELTED),
        melts=True,
    ),
    Table(
        "sampling_units",
        "sampling_units",
        "Shapes of the remote-sensing sampling units, such as LiDAR strips (VT0005).",
        (
            Column("unit_id", "varchar", "Sampling unit.", required=True),
            Column("stratum", "varchar", "Stratum of the unit; when absent, it is cut along the strata's shapes."),
            GEOMETRY,
        ),
    ),
    Table(
        "validation_predictions",
        "predictions/validation",
        "Validation plots of a model run elsewhere, one row for each year in which they were measured.",
        (
            PLOT_ID,
            STRATUM,
            Column("year", "integer", "Year of the measurement. Plots given for two years check the change."),
            Column("area_id", "varchar", "Project area that the plot lies in."),
            Column("measured_t_ha", "double", "Biomass measured in the field, in t/ha.", required=True),
            Column("predicted_t_ha", "double", "Biomass that the model predicted, in t/ha.", required=True),
        ),
    ),
    Table(
        "area_predictions",
        "predictions/areas",
        "Area predictions of a model run elsewhere.",
        (AREA_ID, _YEAR, Column("agb_t_ha", "double", "Predicted aboveground biomass in t/ha.", required=True)),
    ),
)
