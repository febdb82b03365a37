models:
  - name: int_plots
    description: Each plot and survey with its stratum and its environmental stress E (Eq 3).
    config: {meta: {empty_without: [raw.plots]}}
    columns:
      - &survey {name: survey, data_type: varchar, description: Campaign or census.}
      - &plot_id {name: plot_id, data_type: varchar, description: Sample plot.}
      - &stratum {name: stratum, data_type: varchar, description: Stratum of the plot.}
      - &area_id {name: area_id, data_type: varchar, description: Project area that the plot lies in.}
      - &survey_date {name: survey_date, data_type: date, description: Day of the measurement.}
      - &collector {name: collector, data_type: varchar, description: Who measured the plot.}
      - &role {name: role, data_type: varchar, description: "calibration or validation, where the user chose."}
      - &area_m2 {name: area_m2, data_type: double, description: Size in m2.}
      - &basal_area_factor
        name: basal_area_factor
        data_type: double
        description: Of a prism plot, the m2/ha that each tallied stem stands for.
      - {name: is_plotless, data_type: boolean, description: Whether a prism or trees_per_ha stands in for its size.}
      - {name: has_stated_shape, data_type: boolean, description: Whether it is given by a radius or by its sides.}
      - {name: supplied_agb_t_ha, data_type: double, description: "Biomass in t/ha, of a plot measured elsewhere."}
      - &stress_e
        name: stress_e
        data_type: double
        description: Environmental stress E at the plot; NULL where the height curve stands in.
      - &stress_e_method
        name: stress_e_method
        data_type: varchar
        description: "Where E came from: plot, layer, eq_3 or setting."
      - {name: recorded_stress_e, data_type: double, description: E as the plot's row gives it.}
      - {name: layer_stress_e, data_type: double, description: E as the E layer gives it.}
      - {name: temperature_seasonality, data_type: double, description: "TS of Eq 3, as 1000 x the SD in degrees C."}
      - {name: water_deficit_mm, data_type: double, description: "CWD of Eq 3, in mm a year, zero or negative."}
      - {name: precipitation_seasonality_percent, data_type: double, description: "PS of Eq 3, in percent."}
      - {name: has_subplots, data_type: boolean, description: False where the plot is its own subplot.}
      - &latitude {name: latitude, data_type: double, description: Latitude in degrees.}
      - &longitude {name: longitude, data_type: double, description: Longitude in degrees.}
      - &geometry {name: geometry, data_type: varchar, description: Boundary as WKT in longitude/latitude.}
      - &gps_accuracy_m
        name: gps_accuracy_m
        data_type: double
        description: Worst known accuracy of its GPS fixes, in m.
      - &source_file {name: source_file, data_type: varchar, description: File of the first row that it came from.}
      - &source_sheet {name: source_sheet, data_type: varchar, description: Sheet of that row.}
      - &source_row {name: source_row, data_type: integer, description: Number of that row.}

  - name: int_subplots
    description: Each surveyed subplot, with what its plot's design makes one of its plants stand for.
    config: {meta: {empty_without: [raw.plots]}}
    columns:
      - *survey
      - *plot_id
      - &subplot_id
        name: subplot_id
        data_type: varchar
        description: Subplot; the plot_id where the plot is its own subplot.
      - *stratum
      - &is_whole_plot {name: is_whole_plot, data_type: boolean, description: Whether it is a plot without subplots.}
      - *area_m2
      - &min_dbh_cm {name: min_dbh_cm, data_type: double, description: "Smallest DBH that is measured in it, in cm."}
      - &design
        name: design
        data_type: varchar
        description: "How the plot's plants are scaled to a hectare: fixed_area, nested, prism or trees_per_ha."
      - {name: follows_pt006, data_type: boolean, description: Whether PT006's rules on the layout of a plot apply.}
      - {name: is_largest_class, data_type: boolean, description: Whether it is for the plot's thickest plants.}
      - {name: class_share, data_type: double, description: Its share of the plot's subplots of the same size class.}
      - {name: trees_per_ha, data_type: double, description: Plants per ha that one of its size class stands for.}
      - name: stem_basal_area_m2_ha
        data_type: double
        description: Where a prism tallies its size class, the m2/ha of the plot that one stem stands for.
      - name: size_classes
        data_type: struct(from_dbh_cm double, trees_per_ha double, stem_basal_area_m2_ha double)[]
        description: The size classes of a plot that has several, smallest first.
      - &fault {name: fault, data_type: varchar, description: Code of a finding that rejects it; NULL when none does.}
      - *latitude
      - *longitude
      - *geometry
      - *gps_accuracy_m
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_subplot_sums
    description: What the plants of each subplot weigh (Eq 1), and what they add to a hectare of its plot.
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - &row_count {name: row_count, data_type: bigint, description: Rows of raw.plants that it holds.}
      - {name: plant_count, data_type: bigint, description: Counted plants.}
      - {name: agb_kg, data_type: double, description: Aboveground biomass in kg.}
      - {name: imputed_agb_kg, data_type: double, description: The part of agb_kg that rests on derived sizes.}
      - {name: eq6_alternative_agb_kg, data_type: double, description: agb_kg under the other reading of Eq 6.}
      - {name: added_t_ha, data_type: double, description: "What it adds to its plot, if all subplots are accepted."}
      - {name: imputed_added_t_ha, data_type: double, description: The part of added_t_ha that rests on derived sizes.}
      - {name: eq6_alternative_added_t_ha, data_type: double, description: added_t_ha under the other reading of Eq 6.}
      - {name: unconfirmed_added_t_ha, data_type: double, description: added_t_ha without the confirmed plants.}
      - {name: heaviest_added_t_ha, data_type: double, description: The most that one of those adds by its own sizes.}
      - *fault

  - name: subplots
    description: One row per subplot and survey, with its biomass (Eq 1 and 9).
    config: {meta: {empty_without: [raw.plots]}}
    data_tests:
      - grain: {arguments: {columns: [survey, plot_id, subplot_id]}}
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - *stratum
      - *is_whole_plot
      - *area_m2
      - name: is_accepted
        data_type: boolean
        description: Whether it passed the checks of its shape and its plants, and so enters Eq 10.
      - &rejection_reason
        name: rejection_reason
        data_type: varchar
        description: Code of a finding that rejected it; NULL when accepted.
      - *row_count
      - {name: plant_count, data_type: bigint, description: Counted plants.}
      - {name: agb_kg, data_type: double, description: Aboveground biomass in kg (Eq 1); NULL when rejected.}
      - name: agb_t_ha
        data_type: double
        description: Aboveground biomass in t/ha (Eq 9), in a nested plot of its own plants alone; NULL when rejected.
      - {name: imputed_agb_kg, data_type: double, description: "The part of agb_kg that rests on derived sizes, in kg."}
      - {name: eq6_alternative_agb_kg, data_type: double, description: "agb_kg under the other reading of Eq 6, in kg."}
      - *latitude
      - *longitude
      - *geometry
      - *gps_accuracy_m
      - *source_file
      - *source_sheet
      - *source_row
      - *design
      - *min_dbh_cm

  - name: plots
    description: One row per plot and survey, with its biomass (Eq 10).
    config: {meta: {empty_without: [raw.plots]}}
    data_tests:
      - grain: {arguments: {columns: [survey, plot_id]}}
      - holds:
          name: plots_are_consistent
          arguments:
            condition: >-
              (is_accepted = coalesce(agb_t_ha >= 0 and isfinite(agb_t_ha), false))
    columns:
      - *survey
      - *plot_id
      - {name: stratum, data_type: varchar, description: "Its own stratum, else its project area's, else `all`."}
      - *area_id
      - *survey_date
      - {name: year, data_type: integer, description: "Year of the date, else the survey if that is a year."}
      - *collector
      - *role
      - {name: is_accepted, data_type: boolean, description: Whether it has a biomass that models may use.}
      - *rejection_reason
      - {name: agb_source, data_type: varchar, description: "plants, or supplied for a plot measured elsewhere."}
      - {name: subplot_count, data_type: bigint, description: Subplots surveyed.}
      - {name: accepted_subplot_count, data_type: bigint, description: Subplots accepted.}
      - name: area_m2
        data_type: double
        description: >-
          Area of the accepted subplots in m2; of a nested plot, those of its largest size class; of a plot measured
          elsewhere, its own.
      - {name: plant_count, data_type: bigint, description: Counted plants in accepted subplots.}
      - name: agb_kg
        data_type: double
        description: Aboveground biomass of the counted plants in accepted subplots, in kg.
      - name: agb_t_ha
        data_type: double
        description: Aboveground biomass in t/ha (Eq 10, or as supplied); NULL when rejected.
      - name: imputed_agb_share
        data_type: double
        description: Fraction of the biomass that rests on derived sizes; NULL when supplied.
      - name: eq6_alternative_agb_t_ha
        data_type: double
        description: agb_t_ha under the other reading of Eq 6, in t/ha.
      - *stress_e
      - *stress_e_method
      - *latitude
      - *longitude
      - *geometry
      - *gps_accuracy_m
      - *source_file
      - *source_sheet
      - *source_row
      - *design
      - *basal_area_factor

  - name: vegetation_inventory
    description: >-
      Non-woody plants and saplings, which add no biomass, one row per subplot, type and name (PT006 5.2.3).
    config: {meta: {empty_without: [raw.plants]}}
    data_tests:
      - grain: {arguments: {columns: [survey, plot_id, subplot_id, vegetation_type, recorded_species]}}
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - {name: vegetation_type, data_type: varchar, description: "non_woody, or sapling for a woody plant under 1.3 m."}
      - name: scientific_name
        data_type: varchar
        description: Species or genus that the name means, or UNKNOWN_species.
      - {name: recorded_species, data_type: varchar, description: Name as it was written.}
      - {name: plant_count, data_type: bigint, description: Plants; NULL where only cover was recorded.}
      - {name: cover_percent, data_type: double, description: "Share of the subplot that it covers, in percent."}
      - {name: mean_height_m, data_type: double, description: "Mean height of its plants and groups, in m."}
      - *row_count
