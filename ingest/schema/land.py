"""Tables that describe land: areas, strata, plots, subplots and their corners."""

from ingest.schema.table import Column, Table

GEOMETRY = Column("geometry", "varchar", "Boundary, as WKT in longitude/latitude or an ODK geoshape.")
STRATUM = Column("stratum", "varchar", "Ecoregion or other stratum; `all` when absent.")
SURVEY = Column("survey", "varchar", "Campaign or census; when absent, the plot's, else the year of the date.")
PLOT_ID = Column("plot_id", "varchar", "Sample plot.", required=True)
AREA_ID = Column("area_id", "varchar", "Project area (farm).", required=True)
_AREA_HA = Column("area_ha", "double", "Size in ha; measured from the geometry when absent.")
_AREA_M2 = Column("area_m2", "double", "Size in m2; measured from the geometry when absent.")
_CENTROID = (
    Column("latitude", "double", "Latitude of the centroid, in degrees.", derived=True),
    Column("longitude", "double", "Longitude of the centroid, in degrees.", derived=True),
)
UTM = (
    Column("easting", "double", "Easting in m, in place of the longitude."),
    Column("northing", "double", "Northing in m, in place of the latitude."),
    Column("utm_zone", "varchar", "Zone and hemisphere, as `37 south` or `37M`; `[geometry] crs` when absent."),
)
_LAYOUT = (
    Column("latitude", "double", "Latitude of the centre, in degrees; the centroid's where there is a boundary."),
    Column("longitude", "double", "Longitude of the centre, in degrees."),
    *UTM,
    Column("radius_m", "double", "Radius of a circle, in m."),
    Column("length_m", "double", "Length of a rectangle, in m."),
    Column("width_m", "double", "Width of a rectangle, in m."),
    Column("azimuth_deg", "double", "Bearing of a rectangle's length, clockwise from north; north when absent."),
    Column("slope_deg", "double", "Slope of the ground in degrees, for `[geometry] correct_slope`."),
    Column("slope_percent", "double", "Slope of the ground in percent, in place of slope_deg."),
    Column("slope_factor", "double", "Cosine of the slope, where the size was corrected by it.", derived=True),
)
_ACCURACY = Column("gps_accuracy_m", "double", "Worst known accuracy of the fixes in use, in m.", derived=True)
_VISITED = Column(
    "visited",
    "varchar",
    "Whether the crew surveyed it; yes when absent. A field pack's rows start as planned.",
    choices=("yes", "no", "planned"),
)

TABLES = (
    Table(
        "areas",
        "areas",
        "Project areas (farms).",
        (
            AREA_ID,
            STRATUM,
            GEOMETRY,
            _AREA_HA,
            Column(
                "role",
                "varchar",
                "A control area lies outside the programme and is never credited; project when absent.",
                choices=("project", "control"),
            ),
            Column("farmer_id", "varchar", "Who farms the area. A farmer may have several."),
            Column("enrolled_on", "date", "Day on which the area joined the programme; from the start when absent."),
            Column("left_on", "date", "Day on which the area left the programme."),
            Column(
                "shared_ha", "double", "Part of its size that counts for an area that it overlaps, in ha.", derived=True
            ),
            *_CENTROID,
        ),
    ),
    Table(
        "strata",
        "strata",
        "Strata, with their size or shape.",
        (Column("stratum", "varchar", "Name of the stratum.", required=True), _AREA_HA, GEOMETRY, *_CENTROID),
    ),
    Table(
        "plots",
        "field/plots",
        "Sample plots, one row per survey.",
        (
            PLOT_ID,
            SURVEY,
            STRATUM,
            Column("area_id", "varchar", "Project area that the plot lies in."),
            Column("survey_date", "date", "Day of the measurement."),
            Column("collector", "varchar", "Who measured the plot."),
            GEOMETRY,
            _AREA_M2,
            Column("stress_e", "double", "Environmental stress E at the plot (PT006 Eq 3)."),
            Column("role", "varchar", "Side of the model's split.", choices=("calibration", "validation")),
            Column("agb_t_ha", "double", "Aboveground biomass in t/ha, for a plot measured elsewhere."),
            _VISITED,
            *_LAYOUT,
            Column("basal_area_factor", "double", "Of a prism plot: the m2/ha that each tallied stem stands for."),
            Column("is_plotless", "boolean", "A prism or trees_per_ha stands in for its size.", derived=True),
            _ACCURACY,
        ),
    ),
    Table(
        "subplots",
        "field/subplots",
        "Surveyed subplots. Without this table each plot is its own subplot.",
        (
            PLOT_ID,
            Column("subplot_id", "varchar", "Subplot within the plot.", required=True),
            SURVEY,
            GEOMETRY,
            _AREA_M2,
            _VISITED,
            *_LAYOUT,
            Column("min_dbh_cm", "double", "Smallest DBH measured in this subplot of a nested plot, in cm."),
            _ACCURACY,
        ),
    ),
    Table(
        "corners",
        "field/corners",
        "GPS fixes of plot or subplot corners, in any order. They outrank the `geometry` cell.",
        (
            PLOT_ID,
            Column("subplot_id", "varchar", "Subplot; blank for a corner of the plot."),
            SURVEY,
            Column("corner_id", "varchar", "Shared by repeated fixes of a corner; else they are told by distance."),
            Column("latitude", "double", "Latitude in degrees, unless there is a northing."),
            Column("longitude", "double", "Longitude in degrees, unless there is an easting."),
            *UTM,
            Column("accuracy_m", "double", "Accuracy that the receiver reported, in m; 0 means unknown."),
        ),
    ),
)
