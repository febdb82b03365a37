# Written by `make generated` from ingest/schema. Edit that.
sources:
- name: raw
  schema: raw
  tables:
  - name: areas
    description: Project areas (farms). From `areas`.
    columns:
    - {name: area_id, data_type: varchar, description: Project area (farm).}
    - {name: stratum, data_type: varchar, description: Ecoregion or other stratum; `all` when absent.}
    - {name: geometry, data_type: varchar, description: 'Boundary, as WKT in longitude/latitude or an ODK geoshape.'}
    - {name: area_ha, data_type: double, description: Size in ha; measured from the geometry when absent.}
    - {name: role, data_type: varchar, description: A control area lies outside the programme and is never credited; project when absent.}
    - {name: farmer_id, data_type: varchar, description: Who farms the area. A farmer may have several.}
    - {name: enrolled_on, data_type: date, description: Day on which the area joined the programme; from the start when absent.}
    - {name: left_on, data_type: date, description: Day on which the area left the programme.}
    - {name: shared_ha, data_type: double, description: 'Part of its size that counts for an area that it overlaps, in ha.'}
    - {name: latitude, data_type: double, description: 'Latitude of the centroid, in degrees.'}
    - {name: longitude, data_type: double, description: 'Longitude of the centroid, in degrees.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: strata
    description: Strata, with their size or shape. From `strata`.
    columns:
    - {name: stratum, data_type: varchar, description: Name of the stratum.}
    - {name: area_ha, data_type: double, description: Size in ha; measured from the geometry when absent.}
    - {name: geometry, data_type: varchar, description: 'Boundary, as WKT in longitude/latitude or an ODK geoshape.'}
    - {name: latitude, data_type: double, description: 'Latitude of the centroid, in degrees.'}
    - {name: longitude, data_type: double, description: 'Longitude of the centroid, in degrees.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: plots
    description: Sample plots, one row per survey. From `field/plots`.
    columns:
    - {name: plot_id, data_type: varchar, description: Sample plot.}
    - {name: survey, data_type: varchar, description: 'Campaign or census; when absent, the plot''s, else the year of the date.'}
    - {name: stratum, data_type: varchar, description: Ecoregion or other stratum; `all` when absent.}
    - {name: area_id, data_type: varchar, description: Project area that the plot lies in.}
    - {name: survey_date, data_type: date, description: Day of the measurement.}
    - {name: collector, data_type: varchar, description: Who measured the plot.}
    - {name: geometry, data_type: varchar, description: 'Boundary, as WKT in longitude/latitude or an ODK geoshape.'}
    - {name: area_m2, data_type: double, description: Size in m2; measured from the geometry when absent.}
    - {name: stress_e, data_type: double, description: Environmental stress E at the plot (PT006 Eq 3).}
    - {name: role, data_type: varchar, description: Side of the model's split.}
    - {name: agb_t_ha, data_type: double, description: 'Aboveground biomass in t/ha, for a plot measured elsewhere.'}
    - {name: visited, data_type: varchar, description: Whether the crew surveyed it; yes when absent. A field pack's rows start as planned.}
    - {name: latitude, data_type: double, description: 'Latitude of the centre, in degrees; the centroid''s where there is a boundary.'}
    - {name: longitude, data_type: double, description: 'Longitude of the centre, in degrees.'}
    - {name: easting, data_type: double, description: 'Easting in m, in place of the longitude.'}
    - {name: northing, data_type: double, description: 'Northing in m, in place of the latitude.'}
    - {name: utm_zone, data_type: varchar, description: 'Zone and hemisphere, as `37 south` or `37M`; `[geometry] crs` when absent.'}
    - {name: radius_m, data_type: double, description: 'Radius of a circle, in m.'}
    - {name: length_m, data_type: double, description: 'Length of a rectangle, in m.'}
    - {name: width_m, data_type: double, description: 'Width of a rectangle, in m.'}
    - {name: azimuth_deg, data_type: double, description: 'Bearing of a rectangle''s length, clockwise from north; north when absent.'}
    - {name: slope_deg, data_type: double, description: 'Slope of the ground in degrees, for `[geometry] correct_slope`.'}
    - {name: slope_percent, data_type: double, description: 'Slope of the ground in percent, in place of slope_deg.'}
    - {name: slope_factor, data_type: double, description: 'Cosine of the slope, where the size was corrected by it.'}
    - {name: basal_area_factor, data_type: double, description: 'Of a prism plot: the m2/ha that each tallied stem stands for.'}
    - {name: is_plotless, data_type: boolean, description: A prism or trees_per_ha stands in for its size.}
    - {name: gps_accuracy_m, data_type: double, description: 'Worst known accuracy of the fixes in use, in m.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: subplots
    description: Surveyed subplots. Without this table each plot is its own subplot. From `field/subplots`.
    columns:
    - {name: plot_id, data_type: varchar, description: Sample plot.}
    - {name: subplot_id, data_type: varchar, description: Subplot within the plot.}
    - {name: survey, data_type: varchar, description: 'Campaign or census; when absent, the plot''s, else the year of the date.'}
    - {name: geometry, data_type: varchar, description: 'Boundary, as WKT in longitude/latitude or an ODK geoshape.'}
    - {name: area_m2, data_type: double, description: Size in m2; measured from the geometry when absent.}
    - {name: visited, data_type: varchar, description: Whether the crew surveyed it; yes when absent. A field pack's rows start as planned.}
    - {name: latitude, data_type: double, description: 'Latitude of the centre, in degrees; the centroid''s where there is a boundary.'}
    - {name: longitude, data_type: double, description: 'Longitude of the centre, in degrees.'}
    - {name: easting, data_type: double, description: 'Easting in m, in place of the longitude.'}
    - {name: northing, data_type: double, description: 'Northing in m, in place of the latitude.'}
    - {name: utm_zone, data_type: varchar, description: 'Zone and hemisphere, as `37 south` or `37M`; `[geometry] crs` when absent.'}
    - {name: radius_m, data_type: double, description: 'Radius of a circle, in m.'}
    - {name: length_m, data_type: double, description: 'Length of a rectangle, in m.'}
    - {name: width_m, data_type: double, description: 'Width of a rectangle, in m.'}
    - {name: azimuth_deg, data_type: double, description: 'Bearing of a rectangle''s length, clockwise from north; north when absent.'}
    - {name: slope_deg, data_type: double, description: 'Slope of the ground in degrees, for `[geometry] correct_slope`.'}
    - {name: slope_percent, data_type: double, description: 'Slope of the ground in percent, in place of slope_deg.'}
    - {name: slope_factor, data_type: double, description: 'Cosine of the slope, where the size was corrected by it.'}
    - {name: min_dbh_cm, data_type: double, description: 'Smallest DBH measured in this subplot of a nested plot, in cm.'}
    - {name: gps_accuracy_m, data_type: double, description: 'Worst known accuracy of the fixes in use, in m.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: corners
    description: GPS fixes of plot or subplot corners, in any order. They outrank the `geometry` cell. From `field/corners`.
    columns:
    - {name: plot_id, data_type: varchar, description: Sample plot.}
    - {name: subplot_id, data_type: varchar, description: Subplot; blank for a corner of the plot.}
    - {name: survey, data_type: varchar, description: 'Campaign or census; when absent, the plot''s, else the year of the date.'}
    - {name: corner_id, data_type: varchar, description: Shared by repeated fixes of a corner; else they are told by distance.}
    - {name: latitude, data_type: double, description: 'Latitude in degrees, unless there is a northing.'}
    - {name: longitude, data_type: double, description: 'Longitude in degrees, unless there is an easting.'}
    - {name: easting, data_type: double, description: 'Easting in m, in place of the longitude.'}
    - {name: northing, data_type: double, description: 'Northing in m, in place of the latitude.'}
    - {name: utm_zone, data_type: varchar, description: 'Zone and hemisphere, as `37 south` or `37M`; `[geometry] crs` when absent.'}
    - {name: accuracy_m, data_type: double, description: 'Accuracy that the receiver reported, in m; 0 means unknown.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: plants
    description: Measured stems. Rows that share a plant_id are the stems of one plant. From `field/plants`.
    columns:
    - {name: plot_id, data_type: varchar, description: Sample plot.}
    - {name: subplot_id, data_type: varchar, description: Subplot within the plot.}
    - {name: survey, data_type: varchar, description: 'Campaign or census; when absent, the plot''s, else the year of the date.'}
    - {name: survey_date, data_type: date, description: Day of the measurement; picks the survey when none is named.}
    - {name: plant_id, data_type: varchar, description: Tag of the plant; a row without one is a plant of its own.}
    - {name: species, data_type: varchar, description: 'Scientific, genus or common name.'}
    - {name: habit, data_type: varchar, description: Growth form; the species' when absent.}
    - {name: dbh_cm, data_type: double, description: 'Stem diameter at 1.3 m, in cm.'}
    - {name: circumference_cm, data_type: double, description: 'Stem circumference at 1.3 m, in cm.'}
    - {name: d10_cm, data_type: double, description: 'Stem diameter at 10 cm, in cm.'}
    - {name: height_m, data_type: double, description: Total height in m.}
    - {name: n_stems, data_type: integer, description: Stems at the measuring height; the rows recorded when absent.}
    - {name: group_id, data_type: varchar, description: Sampled group that the plant stands for (PT006 Eq 8).}
    - {name: group_size, data_type: integer, description: Plants in the whole group.}
    - {name: planting_year, data_type: integer, description: Year of planting.}
    - {name: pruning_height_m, data_type: double, description: Pruning height in m.}
    - {name: coppice_height_m, data_type: double, description: Coppicing height in m.}
    - {name: cover_percent, data_type: double, description: 'Share of the subplot under non-woody cover, in percent.'}
    - {name: latitude, data_type: double, description: 'Latitude of the plant, in degrees.'}
    - {name: longitude, data_type: double, description: 'Longitude of the plant, in degrees.'}
    - {name: easting, data_type: double, description: 'Easting in m, in place of the longitude.'}
    - {name: northing, data_type: double, description: 'Northing in m, in place of the latitude.'}
    - {name: utm_zone, data_type: varchar, description: 'Zone and hemisphere, as `37 south` or `37M`; `[geometry] crs` when absent.'}
    - {name: status, data_type: varchar, description: Alive when absent.}
    - {name: wood_density_g_cm3, data_type: double, description: 'Basic wood density of this plant, in g/cm3.'}
    - {name: volume_m3, data_type: double, description: Merchantable volume in m3 (CP-AB Eq 1).}
    - {name: merchantable_height_m, data_type: double, description: 'Merchantable height in m, for CP-AB volume equations.'}
    - {name: trees_per_ha, data_type: double, description: 'Plants per ha that this one stands for, in place of its plot''s size.'}
    - {name: stem_number, data_type: integer, description: Position of the stem where one row of the file holds several.}
    - {name: submission, data_type: varchar, description: Mark of the survey submission that the row came from.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: species
    description: The project's own names, and what is known of each species. From `reference/species`.
    columns:
    - {name: name, data_type: varchar, description: Name as crews write it.}
    - {name: scientific_name, data_type: varchar, description: The species or genus that it means.}
    - {name: habit, data_type: varchar, description: Growth form.}
    - {name: max_dbh_cm, data_type: double, description: 'Threshold for DBH, in cm (PT006 5.3.2).'}
    - {name: max_height_m, data_type: double, description: 'Threshold for height, in m (PT006 5.3.2).'}
    - {name: carbon_fraction, data_type: double, description: t C per t of dry biomass (CP-AB).}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: wood_density
    description: Wood densities, one row per measurement. From `reference/wood_density`.
    columns:
    - {name: scientific_name, data_type: varchar, description: Species or genus.}
    - {name: wood_density_g_cm3, data_type: double, description: 'Basic density: dry mass over green volume.'}
    - {name: region, data_type: varchar, description: Where it was measured.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: equations
    description: Allometric equations for aboveground biomass. From `reference/equations`.
    columns:
    - {name: equation_id, data_type: varchar, description: Name of the equation.}
    - {name: applies_to, data_type: varchar, description: 'A species, a genus, a habit or `*`.'}
    - {name: expression, data_type: varchar, description: 'Arithmetic on dbh (cm), d10 (cm), h (m) and rho (g/cm3).'}
    - {name: unit, data_type: varchar, description: Unit of the result.}
    - {name: source, data_type: varchar, description: Where it was published.}
    - {name: rank, data_type: integer, description: Order among equations that apply equally; lowest first.}
    - {name: min_dbh_cm, data_type: double, description: 'Smallest DBH that the equation is valid for, in cm.'}
    - {name: max_dbh_cm, data_type: double, description: 'Largest DBH that the equation is valid for, in cm.'}
    - {name: min_d10_cm, data_type: double, description: 'Smallest D10 that the equation is valid for, in cm.'}
    - {name: max_d10_cm, data_type: double, description: 'Largest D10 that the equation is valid for, in cm.'}
    - {name: min_height_m, data_type: double, description: 'Smallest height that the equation is valid for, in m.'}
    - {name: max_height_m, data_type: double, description: 'Largest height that the equation is valid for, in m.'}
    - {name: out_of_range, data_type: varchar, description: 'What to do outside the range (PT006 5.3.3); `[field] out_of_range` when absent.'}
    - {name: origin, data_type: varchar, description: '`project`, or `published` for one that ships with treeledger.'}
    - {name: is_enabled, data_type: boolean, description: False for a published equation that is not switched on.}
    - {name: expression_sql, data_type: varchar, description: 'The expression as SQL, in kg, variables in braces.'}
    - {name: needs_dbh, data_type: boolean, description: Whether the expression takes DBH.}
    - {name: needs_d10, data_type: boolean, description: Whether the expression takes D10.}
    - {name: needs_height, data_type: boolean, description: Whether the expression takes height.}
    - {name: needs_wood_density, data_type: boolean, description: Whether the expression takes wood density.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: plot_predictors
    description: Predictors of plots, one column each. From `predictors/plots`.
    columns:
    - {name: plot_id, data_type: varchar, description: Sample plot.}
    - {name: year, data_type: integer, description: Year that the row describes; every year when absent.}
    - {name: predictor, data_type: varchar, description: Header of the file's column.}
    - {name: value, data_type: double, description: Value of the predictor.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: area_predictors
    description: Predictors of areas. From `predictors/areas`.
    columns:
    - {name: area_id, data_type: varchar, description: Project area (farm).}
    - {name: year, data_type: integer, description: Year that the row describes.}
    - {name: predictor, data_type: varchar, description: Header of the file's column.}
    - {name: value, data_type: double, description: Value of the predictor.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: pixel_predictors
    description: Predictors of remote-sensing pixels, one row per pixel (VT0005). From `predictors/pixels`.
    columns:
    - {name: stratum, data_type: varchar, description: Ecoregion or other stratum; `all` when absent.}
    - {name: unit_id, data_type: varchar, description: Sampling unit that holds the pixel.}
    - {name: predictor, data_type: varchar, description: Header of the file's column.}
    - {name: value, data_type: double, description: Value of the predictor.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: sampling_units
    description: Shapes of the remote-sensing sampling units, such as LiDAR strips (VT0005). From `sampling_units`.
    columns:
    - {name: unit_id, data_type: varchar, description: Sampling unit.}
    - {name: stratum, data_type: varchar, description: 'Stratum of the unit; when absent, it is cut along the strata''s shapes.'}
    - {name: geometry, data_type: varchar, description: 'Boundary, as WKT in longitude/latitude or an ODK geoshape.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: validation_predictions
    description: Validation plots of a model run elsewhere, one row for each year in which they were measured. From `predictions/validation`.
    columns:
    - {name: plot_id, data_type: varchar, description: Sample plot.}
    - {name: stratum, data_type: varchar, description: Ecoregion or other stratum; `all` when absent.}
    - {name: year, data_type: integer, description: Year of the measurement. Plots given for two years check the change.}
    - {name: area_id, data_type: varchar, description: Project area that the plot lies in.}
    - {name: measured_t_ha, data_type: double, description: 'Biomass measured in the field, in t/ha.'}
    - {name: predicted_t_ha, data_type: double, description: 'Biomass that the model predicted, in t/ha.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: area_predictions
    description: Area predictions of a model run elsewhere. From `predictions/areas`.
    columns:
    - {name: area_id, data_type: varchar, description: Project area (farm).}
    - {name: year, data_type: integer, description: Year that the row describes.}
    - {name: agb_t_ha, data_type: double, description: Predicted aboveground biomass in t/ha.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: volume_equations
    description: Equations for merchantable volume in m3 (CP-AB Eq 1 and 8). From `reference/volume_equations`.
    columns:
    - {name: equation_id, data_type: varchar, description: Name of the equation.}
    - {name: applies_to, data_type: varchar, description: 'A species, a genus or `*`.'}
    - {name: expression, data_type: varchar, description: 'Arithmetic on dbh (cm), h (m) and rho.'}
    - {name: height, data_type: varchar, description: What h is; total when absent.}
    - {name: min_dbh_cm, data_type: double, description: 'Smallest DBH that the equation is valid for, in cm.'}
    - {name: max_dbh_cm, data_type: double, description: 'Largest DBH that the equation is valid for, in cm.'}
    - {name: source, data_type: varchar, description: Where it was published.}
    - {name: rank, data_type: integer, description: Order among equations that apply equally; lowest first.}
    - {name: expression_sql, data_type: varchar, description: 'The expression as SQL, with its variables in braces.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: yield_tables
    description: Tables of one tree's merchantable volume (CP-AB Eq 1 and 8), one row per cell. From `reference/yield_tables`.
    columns:
    - {name: table_id, data_type: varchar, description: Name of the table; taken from applies_to when absent.}
    - {name: applies_to, data_type: varchar, description: 'A species, a genus or `*`.'}
    - {name: dbh_cm, data_type: double, description: 'Stem diameter at 1.3 m, in cm.'}
    - {name: height_m, data_type: double, description: Total height in m; blank in a table by DBH alone.}
    - {name: merchantable_height_m, data_type: double, description: 'Merchantable height in m, in place of the total.'}
    - {name: volume_m3, data_type: double, description: 'Merchantable volume of one such tree, in m3.'}
    - {name: source, data_type: varchar, description: Where it was published.}
    - {name: rank, data_type: integer, description: Order among tables and equations that apply equally; lowest first.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: expansion_factors
    description: Factors from merchantable volume to aboveground biomass (CP-AB Eq 1). From `reference/expansion_factors`.
    columns:
    - {name: applies_to, data_type: varchar, description: 'A species, a genus or `*`.'}
    - {name: stratum, data_type: varchar, description: Stratum that the factor is for; every stratum when absent.}
    - {name: bcef_t_m3, data_type: double, description: 'Biomass conversion and expansion factor, in t of dry biomass per m3.'}
    - {name: bef, data_type: double, description: 'Biomass expansion factor. Without a BCEF, BCEF = wood density x BEF.'}
    - {name: source, data_type: varchar, description: Where it was published.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: sample_trees
    description: Trees felled or measured to validate equations and expansion factors (CP-AB III). From `field/sample_trees`.
    columns:
    - {name: tree_id, data_type: varchar, description: Name of the sample tree.}
    - {name: species, data_type: varchar, description: Scientific or common name.}
    - {name: dbh_cm, data_type: double, description: 'Stem diameter at 1.3 m, in cm.'}
    - {name: stratum, data_type: varchar, description: 'Stratum, where expansion factors differ between strata.'}
    - {name: height_m, data_type: double, description: Total height in m.}
    - {name: merchantable_height_m, data_type: double, description: Merchantable height in m.}
    - {name: age_years, data_type: double, description: Age in years. Trees under 15 do not validate equations.}
    - {name: wood_density_g_cm3, data_type: double, description: Basic wood density in g/cm3; the species' when absent.}
    - {name: agb_kg, data_type: double, description: Weighed dry aboveground biomass in kg; from the wet weights when absent.}
    - {name: stem_wet_kg, data_type: double, description: 'Wet weight of the stem, in kg.'}
    - {name: branch_wet_kg, data_type: double, description: 'Wet weight of the branches, in kg.'}
    - {name: stem_dry_ratio, data_type: double, description: Dry over wet weight of stem subsamples; the species' mean if absent.}
    - {name: branch_dry_ratio, data_type: double, description: The same for branch subsamples.}
    - {name: base_diameter_cm, data_type: double, description: 'Diameter at the base of the bole, in cm (limited measurements).'}
    - {name: top_diameter_cm, data_type: double, description: 'Diameter at the top of the bole, in cm (limited measurements).'}
    - {name: bole_length_m, data_type: double, description: Length between those diameters in m; the total height when absent.}
    - {name: volume_m3, data_type: double, description: Measured merchantable volume in m3.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: wood_samples
    description: Discs or readings that validate wood densities (CP-AB III), any number per tree. From `field/wood_samples`.
    columns:
    - {name: tree_id, data_type: varchar, description: Name of the sample tree.}
    - {name: species, data_type: varchar, description: Scientific or common name.}
    - {name: wood_density_g_cm3, data_type: double, description: Measured basic density in g/cm3; from the disc when absent.}
    - {name: dry_mass_g, data_type: double, description: 'Oven-dry mass of the disc, in g.'}
    - {name: diameter_cm, data_type: double, description: 'Green diameter of the disc, in cm.'}
    - {name: thickness_cm, data_type: double, description: 'Green thickness of the disc, in cm.'}
    - {name: pilodyn_mm, data_type: double, description: 'Depth to which a Pilodyn''s pin entered the wood, in mm.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: plantings
    description: What was planted, one row per area, species and date. From `field/plantings`.
    columns:
    - {name: area_id, data_type: varchar, description: Project area (farm).}
    - {name: species, data_type: varchar, description: Scientific or common name.}
    - {name: planting_date, data_type: date, description: Day of planting.}
    - {name: planted_count, data_type: integer, description: Plants set out.}
    - {name: is_replacement, data_type: boolean, description: True when these plants take the place of dead ones.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: survival
    description: Counts of living plants. From `field/survival`.
    columns:
    - {name: area_id, data_type: varchar, description: Project area (farm).}
    - {name: species, data_type: varchar, description: Scientific or common name.}
    - {name: survey_date, data_type: date, description: Day of the count.}
    - {name: alive_count, data_type: integer, description: Plants alive.}
    - {name: planting_date, data_type: date, description: Cohort that was counted; all cohorts of the species when absent.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: growth
    description: Growth tables. From `reference/growth`.
    columns:
    - {name: species, data_type: varchar, description: Scientific or common name.}
    - {name: age_years, data_type: double, description: Years since planting.}
    - {name: biomass_kg, data_type: double, description: 'Dry biomass of one plant, in kg.'}
    - {name: source, data_type: varchar, description: Where it was published.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: component_equations
    description: Power equations, dry kg = a x DBH^b with DBH in cm, for plantings from year 6 (aOCP V.2). From `reference/component_equations`.
    columns:
    - {name: species, data_type: varchar, description: Scientific or common name.}
    - {name: component, data_type: varchar, description: Part of the tree.}
    - {name: a, data_type: double, description: Scaling factor.}
    - {name: b, data_type: double, description: Exponent.}
    - {name: min_dbh_cm, data_type: double, description: 'Smallest DBH that the equation is valid for, in cm.'}
    - {name: max_dbh_cm, data_type: double, description: 'Largest DBH that the equation is valid for, in cm.'}
    - {name: source, data_type: varchar, description: Where it was published.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: pools
    description: Other carbon pools of planted areas (aOCP Table 2). From `field/pools`.
    columns:
    - {name: area_id, data_type: varchar, description: Project area (farm).}
    - {name: survey_date, data_type: date, description: Day of the measurement.}
    - {name: pool, data_type: varchar, description: The pool. `existing_woody` is the aboveground woody biomass that stood before planting.}
    - {name: biomass_t_ha, data_type: double, description: Dry biomass in t/ha.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: baseline
    description: Changes in carbon stock that planted areas would have seen without the project (aOCP VI.1). From `reference/baseline`.
    columns:
    - {name: area_id, data_type: varchar, description: Project area (farm).}
    - {name: year, data_type: integer, description: Calendar year.}
    - {name: tree_tco2e, data_type: double, description: 'Change in tree biomass over the whole area and year, in t CO2e.'}
    - {name: shrub_tco2e, data_type: double, description: 'Change in shrub biomass, in t CO2e.'}
    - {name: dead_wood_tco2e, data_type: double, description: 'Change in dead wood, in t CO2e.'}
    - {name: litter_tco2e, data_type: double, description: 'Change in litter, in t CO2e.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: pilot_pixels
    description: Biomass of 1 ha pixels from a pilot study or an earlier map, for the semivariogram of VT0005 5.1.2.1. From `predictions/pilot`.
    columns:
    - {name: stratum, data_type: varchar, description: Ecoregion or other stratum; `all` when absent.}
    - {name: latitude, data_type: double, description: 'Latitude of the pixel''s centre, in degrees.'}
    - {name: longitude, data_type: double, description: 'Longitude of the pixel''s centre, in degrees.'}
    - {name: agb_t_ha, data_type: double, description: Aboveground biomass in t/ha.}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
  - name: corrections
    description: Changes to the other tables, and confirmations of what they say. The files themselves stay as they are. From `corrections`.
    columns:
    - {name: table_name, data_type: varchar, description: 'Table of the record, such as plants or plots; plants when absent.'}
    - {name: survey, data_type: varchar, description: 'Survey of the record, where its ids stand in several.'}
    - {name: area_id, data_type: varchar, description: Project area of the record.}
    - {name: plot_id, data_type: varchar, description: Plot of the record.}
    - {name: subplot_id, data_type: varchar, description: Subplot of the record.}
    - {name: plant_id, data_type: varchar, description: Tag of the plant.}
    - {name: species, data_type: varchar, description: 'Species as it was recorded, which helps to find a plant with no tag.'}
    - {name: column_name, data_type: varchar, description: 'Column to correct or confirm, such as dbh_cm.'}
    - {name: old_value, data_type: varchar, description: What the cell holds now. The row lapses when the cell holds anything else.}
    - {name: new_value, data_type: varchar, description: 'The right value, or one of the words confirmed, blank and drop.'}
    - {name: reason, data_type: varchar, description: 'Why, and on whose word.'}
    - {name: file, data_type: varchar, description: File of the record. It only chooses among records that fit all of the above.}
    - {name: sheet, data_type: varchar, description: 'Sheet of the record, used as the file is.'}
    - {name: row_number, data_type: integer, description: 'Row of the record, used as the file is.'}
    - {name: target_table, data_type: varchar, description: Table of the record.}
    - {name: target_file, data_type: varchar, description: The source_file of the record that was found.}
    - {name: target_sheet, data_type: varchar, description: The source_sheet of the record that was found.}
    - {name: target_row, data_type: integer, description: The source_row of the record that was found.}
    - {name: action, data_type: varchar, description: 'change, confirm or drop.'}
    - {name: recorded_value, data_type: varchar, description: What the cell held when the record was found.}
    - {name: corrected_value, data_type: varchar, description: 'The new value, in the unit of the declared column.'}
    - {name: problem, data_type: varchar, description: Why the row is not in force.}
    - {name: is_confirmation, data_type: boolean, description: Whether the row confirms the record as it stands.}
    - {name: is_matched, data_type: boolean, description: 'Whether the record was found, so that the row is in force.'}
    - {name: source_file, data_type: varchar, description: 'File the row came from, relative to the project folder.'}
    - {name: source_sheet, data_type: varchar, description: 'Sheet or layer, where the file has several.'}
    - {name: source_row, data_type: integer, description: 'Row as a spreadsheet numbers it, or the feature''s position.'}
