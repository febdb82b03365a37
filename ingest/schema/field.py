"""The table of measured plants."""

from ingest.schema.land import PLOT_ID, SURVEY, UTM
from ingest.schema.table import Column, Table

HABITS = ("tree", "shrub", "palm", "non_woody")
LAST = "last_"
"""Before a column's name, marks what a revisit pack shows of the previous survey."""
REMEASURED = (
    *("dbh_cm", "circumference_cm", "d10_cm", "height_m", "group_size", "cover_percent", "pruning_height_m"),
    *("coppice_height_m", "volume_m3", "merchantable_height_m", "trees_per_ha"),
)

TABLES = (
    Table(
        "plants",
        "field/plants",
        "Measured stems. Rows that share a plant_id are the stems of one plant.",
        (
            PLOT_ID,
            Column("subplot_id", "varchar", "Subplot within the plot."),
            SURVEY,
            Column("survey_date", "date", "Day of the measurement; picks the survey when none is named."),
            Column("plant_id", "varchar", "Tag of the plant; a row without one is a plant of its own."),
            Column("species", "varchar", "Scientific, genus or common name.", required=True),
            Column("habit", "varchar", "Growth form; the species' when absent.", choices=HABITS),
            Column("dbh_cm", "double", "Stem diameter at 1.3 m, in cm."),
            Column("circumference_cm", "double", "Stem circumference at 1.3 m, in cm."),
            Column("d10_cm", "double", "Stem diameter at 10 cm, in cm."),
            Column("height_m", "double", "Total height in m."),
            Column("n_stems", "integer", "Stems at the measuring height; the rows recorded when absent."),
            Column("group_id", "varchar", "Sampled group that the plant stands for (PT006 Eq 8)."),
            Column("group_size", "integer", "Plants in the whole group."),
            Column("planting_year", "integer", "Year of planting."),
            Column("pruning_height_m", "double", "Pruning height in m."),
            Column("coppice_height_m", "double", "Coppicing height in m."),
            Column("cover_percent", "double", "Share of the subplot under non-woody cover, in percent."),
            Column("latitude", "double", "Latitude of the plant, in degrees."),
            Column("longitude", "double", "Longitude of the plant, in degrees."),
            *UTM,
            Column("status", "varchar", "Alive when absent.", choices=("alive", "dead")),
            Column("wood_density_g_cm3", "double", "Basic wood density of this plant, in g/cm3."),
            Column("volume_m3", "double", "Merchantable volume in m3 (CP-AB Eq 1)."),
            Column("merchantable_height_m", "double", "Merchantable height in m, for CP-AB volume equations."),
            Column("trees_per_ha", "double", "Plants per ha that this one stands for, in place of its plot's size."),
            Column(
                "stem_number", "integer", "Position of the stem where one row of the file holds several.", derived=True
            ),
            Column("submission", "varchar", "Mark of the survey submission that the row came from.", derived=True),
        ),
    ),
)
