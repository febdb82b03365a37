"""Tables that only inventories (CP-AB) and plantings (aOCP) use."""

from ingest.schema.land import AREA_ID
from ingest.schema.table import Column, Table

_SPECIES = Column("species", "varchar", "Scientific or common name.", required=True)
_APPLIES_TO = Column("applies_to", "varchar", "A species, a genus or `*`.", required=True)
_TREE_ID = Column("tree_id", "varchar", "Name of the sample tree.", required=True)
_SOURCE = Column("source", "varchar", "Where it was published.")
_DBH_RANGE = (
    Column("min_dbh_cm", "double", "Smallest DBH that the equation is valid for, in cm."),
    Column("max_dbh_cm", "double", "Largest DBH that the equation is valid for, in cm."),
)

_INVENTORY_TABLES = (
    Table(
        "volume_equations",
        "reference/volume_equations",
        "Equations for merchantable volume in m3 (CP-AB Eq 1 and 8).",
        (
            Column("equation_id", "varchar", "Name of the equation.", required=True),
            _APPLIES_TO,
            Column("expression", "varchar", "Arithmetic on dbh (cm), h (m) and rho.", required=True),
            Column("height", "varchar", "What h is; total when absent.", choices=("total", "merchantable")),
            *_DBH_RANGE,
            _SOURCE,
            Column("rank", "integer", "Order among equations that apply equally; lowest first."),
            Column("expression_sql", "varchar", "The expression as SQL, with its variables in braces.", derived=True),
        ),
    ),
    Table(
        "yield_tables",
        "reference/yield_tables",
        "Tables of one tree's merchantable volume (CP-AB Eq 1 and 8), one row per cell.",
        (
            Column("table_id", "varchar", "Name of the table; taken from applies_to when absent."),
            _APPLIES_TO,
            Column("dbh_cm", "double", "Stem diameter at 1.3 m, in cm.", required=True),
            Column("height_m", "double", "Total height in m; blank in a table by DBH alone."),
            Column("merchantable_height_m", "double", "Merchantable height in m, in place of the total."),
            Column("volume_m3", "double", "Merchantable volume of one such tree, in m3.", required=True),
            _SOURCE,
            Column("rank", "integer", "Order among tables and equations that apply equally; lowest first."),
        ),
    ),
    Table(
        "expansion_factors",
        "reference/expansion_factors",
        "Factors from merchantable volume to aboveground biomass (CP-AB Eq 1).",
        (
            _APPLIES_TO,
            Column("stratum", "varchar", "Stratum that the factor is for; every stratum when absent."),
            Column("bcef_t_m3", "double", "Biomass conversion and expansion factor, in t of dry biomass per m3."),
            Column("bef", "double", "Biomass expansion factor. Without a BCEF, BCEF = wood density x BEF."),
            _SOURCE,
        ),
    ),
    Table(
        "sample_trees",
        "field/sample_trees",
        "Trees felled or measured to validate equations and expansion factors (CP-AB III).",
        (
            _TREE_ID,
            _SPECIES,
            Column("dbh_cm", "double", "Stem diameter at 1.3 m, in cm.", required=True),
            Column("stratum", "varchar", "Stratum, where expansion factors differ between strata."),
            Column("height_m", "double", "Total height in m."),
            Column("merchantable_height_m", "double", "Merchantable height in m."),
            Column("age_years", "double", "Age in years. Trees under 15 do not validate equations."),
            Column("wood_density_g_cm3", "double", "Basic wood density in g/cm3; the species' when absent."),
            Column("agb_kg", "double", "Weighed dry aboveground biomass in kg; from the wet weights when absent."),
            Column("stem_wet_kg", "double", "Wet weight of the stem, in kg."),
            Column("branch_wet_kg", "double", "Wet weight of the branches, in kg."),
            Column("stem_dry_ratio", "double", "Dry over wet weight of stem subsamples; the species' mean if absent."),
            Column("branch_dry_ratio", "double", "The same for branch subsamples."),
            Column("base_diameter_cm", "double", "Diameter at the base of the bole, in cm (limited measurements)."),
            Column("top_diameter_cm", "double", "Diameter at the top of the bole, in cm (limited measurements)."),
            Column("bole_length_m", "double", "Length between those diameters in m; the total height when absent."),
            Column("volume_m3", "double", "Measured merchantable volume in m3."),
        ),
    ),
    Table(
        "wood_samples",
        "field/wood_samples",
        "Discs or readings that validate wood densities (CP-AB III), any number per tree.",
        (
            _TREE_ID,
            _SPECIES,
            Column("wood_density_g_cm3", "double", "Measured basic density in g/cm3; from the disc when absent."),
            Column("dry_mass_g", "double", "Oven-dry mass of the disc, in g."),
            Column("diameter_cm", "double", "Green diameter of the disc, in cm."),
            Column("thickness_cm", "double", "Green thickness of the disc, in cm."),
            Column("pilodyn_mm", "double", "Depth to which a Pilodyn's pin entered the wood, in mm."),
        ),
    ),
)

_PLANTING_TABLES = (
    Table(
        "plantings",
        "field/plantings",
        "What was planted, one row per area, species and date.",
        (
            AREA_ID,
            _SPECIES,
            Column("planting_date", "date", "Day of planting.", required=True),
            Column("planted_count", "integer", "Plants set out.", required=True),
            Column("is_replacement", "boolean", "True when these plants take the place of dead ones."),
        ),
    ),
    Table(
        "survival",
        "field/survival",
        "Counts of living plants.",
        (
            AREA_ID,
            _SPECIES,
            Column("survey_date", "date", "Day of the count.", required=True),
            Column("alive_count", "integer", "Plants alive.", required=True),
            Column("planting_date", "date", "Cohort that was counted; all cohorts of the species when absent."),
        ),
    ),
    Table(
        "growth",
        "reference/growth",
        "Growth tables.",
        (
            _SPECIES,
            Column("age_years", "double", "Years since planting.", required=True),
            Column("biomass_kg", "double", "Dry biomass of one plant, in kg.", required=True),
            _SOURCE,
        ),
    ),
    Table(
        "component_equations",
        "reference/component_equations",
        "Power equations, dry kg = a x DBH^b with DBH in cm, for plantings from year 6 (aOCP V.2).",
        (
            _SPECIES,
            Column(
                "component",
                "varchar",
                "Part of the tree.",
                required=True,
                choices=("aboveground", "trunk", "branches_leaves", "roots"),
            ),
            Column("a", "double", "Scaling factor.", required=True),
            Column("b", "double", "Exponent.", required=True),
            *_DBH_RANGE,
            _SOURCE,
        ),
    ),
    Table(
        "pools",
        "field/pools",
        "Other carbon pools of planted areas (aOCP Table 2).",
        (
            AREA_ID,
            Column("survey_date", "date", "Day of the measurement.", required=True),
            Column(
                "pool",
                "varchar",
                "The pool. `existing_woody` is the aboveground woody biomass that stood before planting.",
                required=True,
                choices=("non_woody", "dead_wood", "litter", "existing_woody"),
            ),
            Column("biomass_t_ha", "double", "Dry biomass in t/ha.", required=True),
        ),
    ),
    Table(
        "baseline",
        "reference/baseline",
        "Changes in carbon stock that planted areas would have seen without the project (aOCP VI.1).",
        (
            AREA_ID,
            Column("year", "integer", "Calendar year.", required=True),
            Column("tree_tco2e", "double", "Change in tree biomass over the whole area and year, in t CO2e."),
            Column("shrub_tco2e", "double", "Change in shrub biomass, in t CO2e."),
            Column("dead_wood_tco2e", "double", "Change in dead wood, in t CO2e."),
            Column("litter_tco2e", "double", "Change in litter, in t CO2e."),
        ),
    ),
)

TABLES = _INVENTORY_TABLES + _PLANTING_TABLES
