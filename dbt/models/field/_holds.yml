models:
  - name: int_confirmations
    description: The plots, subplots and plants that the corrections table confirms as they stand.
    config: {meta: {empty_without: [raw.corrections]}}
    columns:
      - &survey {name: survey, data_type: varchar, description: Campaign or census.}
      - &plot_id {name: plot_id, data_type: varchar, description: Sample plot.}
      - &subplot_id {name: subplot_id, data_type: varchar, description: Subplot; NULL for the whole plot.}
      - &group_id {name: group_id, data_type: varchar, description: Sampled group that the plant stands for.}
      - &plant_id {name: plant_id, data_type: varchar, description: Plant; NULL for a whole plot or subplot.}
      - {name: column_name, data_type: varchar, description: Column that is confirmed; NULL for all.}

  - name: int_stand_sizes
    description: The sizes of each subplot's living woody plants taken together, before anything is derived.
    config: &needs_plants {meta: {empty_without: [raw.plants]}}
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - {name: stem_count, data_type: bigint, description: Plants with a diameter.}
      - {name: thinnest_cm, data_type: double, description: "Smallest diameter of a mean stem, in cm."}
      - {name: dbh_count, data_type: bigint, description: Plants with a valid DBH.}
      - {name: largest_dbh_cm, data_type: double, description: "Largest of those, in cm."}
      - {name: mean_cm, data_type: double, description: "Mean diameter without baobabs, in cm."}
      - {name: second_thickest_cm, data_type: double, description: "Second largest diameter, in cm."}
      - {name: diameter_sum_cm, data_type: double, description: "Sum of the diameters, in cm."}
      - {name: height_sum_m, data_type: double, description: "Sum of the heights, in m."}
      - {name: basal_area_m2, data_type: double, description: "Basal area of the plants that its area scales, in m2."}
      - {name: largest_basal_area_m2, data_type: double, description: "That of the thickest of them, in m2."}
      - name: pair_count
        data_type: bigint
        description: "Plants with a diameter and a valid height, but palms and baobabs."
      - {name: stout_count, data_type: bigint, description: Those with over 4.5 cm for each m of height.}
      - {name: very_stout_count, data_type: bigint, description: Those with over 8 cm for each m of height.}
      - {name: cm_per_m, data_type: double, description: Their geometric mean of diameter over height.}
      - {name: dbh_pair_count, data_type: bigint, description: Those whose diameter is a DBH.}
      - {name: height_ratio, data_type: double, description: Their geometric mean of height over Eq 2b's at E = 0.}
      - {name: heights_vary_more, data_type: boolean, description: Whether their ln H varies more than their ln DBH.}
      - {name: heights_outgrow_diameters, data_type: boolean, description: Whether ln H rises faster than ln DBH.}
      - &source_file {name: source_file, data_type: varchar, description: File of the first row that it came from.}
      - &source_sheet {name: source_sheet, data_type: varchar, description: Sheet of that row.}
      - &source_row {name: source_row, data_type: integer, description: Number of that row.}

  - name: int_stand_holds
    description: Findings on subplots whose sizes cannot be true together, or look odd.
    config: *needs_plants
    columns: &place_columns
      - *survey
      - *plot_id
      - *subplot_id
      - &stratum {name: stratum, data_type: varchar, description: Stratum of the plot.}
      - &code {name: code, data_type: varchar, description: Kind of finding.}
      - &message {name: message, data_type: varchar, description: "What was seen, and its likely cause."}
      - &is_held {name: is_held, data_type: boolean, description: Whether it is kept out of every figure.}
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_plant_doubts
    description: Plants whose own sizes cannot be true, or look odd.
    config: *needs_plants
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - *group_id
      - *plant_id
      - *stratum
      - {name: recorded_species, data_type: varchar, description: Name as it was written.}
      - {name: habit, data_type: varchar, description: "tree, shrub or palm."}
      - *code
      - {name: coded_column, data_type: varchar, description: Column that holds a code.}
      - {name: coded_value, data_type: double, description: That code.}
      - {name: dbh_cm, data_type: double, description: "Its thickest stem, or its diameter by Eq 4 if that is more."}
      - {name: height_m, data_type: double, description: "Height as recorded, in m."}
      - {name: eq_2d_cm, data_type: double, description: "What Eq 2d gives a plant with no valid diameter, in cm."}
      - {name: second_thickest_cm, data_type: double, description: "Second largest diameter of its subplot, in cm."}
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_plant_holds
    description: Findings on those plants, once confirmations and the holds on subplots are taken into account.
    config: *needs_plants
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - *group_id
      - *plant_id
      - *stratum
      - *code
      - *message
      - *is_held
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_biomass_holds
    description: Findings on subplots and plots with more biomass than can be.
    config: {meta: {empty_without: [raw.plots]}}
    columns: *place_columns
