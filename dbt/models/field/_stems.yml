models:
  - name: stg_plant_rows
    description: Rows of the field sheets, each with a plant id and a stem diameter.
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - &survey {name: survey, data_type: varchar, description: Campaign or census.}
      - &plot_id {name: plot_id, data_type: varchar, description: Sample plot.}
      - &subplot_id
        name: subplot_id
        data_type: varchar
        description: Subplot; the plot_id where the plot is its own subplot.
      - &plant_id
        name: plant_id
        data_type: varchar
        description: Tag of the plant, or the file and row of a plant without one.
      - &is_tagged {name: is_tagged, data_type: boolean, description: Whether plant_id is a tag from the field.}
      - &group_id {name: group_id, data_type: varchar, description: Sampled group that the plant stands for.}
      - &group_size {name: group_size, data_type: integer, description: "Plants in the whole group, as recorded."}
      - &recorded_species {name: recorded_species, data_type: varchar, description: Name as it was written.}
      - &recorded_habit {name: recorded_habit, data_type: varchar, description: Habit as it was written.}
      - &status {name: status, data_type: varchar, description: alive or dead.}
      - &recorded_dbh_cm {name: recorded_dbh_cm, data_type: double, description: "DBH as recorded, in cm."}
      - &recorded_circumference_cm
        name: recorded_circumference_cm
        data_type: double
        description: Circumference as recorded, in cm.
      - &recorded_d10_cm {name: recorded_d10_cm, data_type: double, description: "D10 as recorded, in cm."}
      - &recorded_height_m {name: recorded_height_m, data_type: double, description: "Height as recorded, in m."}
      - &recorded_wood_density_g_cm3
        name: recorded_wood_density_g_cm3
        data_type: double
        description: Wood density as recorded, in g/cm3.
      - &stem_dbh_cm
        name: stem_dbh_cm
        data_type: double
        description: DBH of the stem in cm, or its circumference over pi. A zero becomes NULL.
      - &stem_d10_cm {name: stem_d10_cm, data_type: double, description: D10 of the stem in cm. A zero becomes NULL.}
      - &recorded_n_stems {name: recorded_n_stems, data_type: integer, description: Number of stems as recorded.}
      - &planting_year {name: planting_year, data_type: integer, description: Year of planting.}
      - &latitude {name: latitude, data_type: double, description: Latitude in degrees.}
      - &longitude {name: longitude, data_type: double, description: Longitude in degrees.}
      - &pruning_height_m {name: pruning_height_m, data_type: double, description: Pruning height in m.}
      - &coppice_height_m {name: coppice_height_m, data_type: double, description: Coppicing height in m.}
      - &merchantable_height_m {name: merchantable_height_m, data_type: double, description: Merchantable height in m.}
      - &cover_percent
        name: cover_percent
        data_type: double
        description: Share of the subplot that it covers, in percent.
      - &volume_m3 {name: volume_m3, data_type: double, description: Merchantable volume of the stem in m3.}
      - &recorded_trees_per_ha
        name: recorded_trees_per_ha
        data_type: double
        description: Plants per ha that it stands for, as recorded.
      - &stem_number
        name: stem_number
        data_type: integer
        description: Position of the stem where one row of the file holds several.
      - &source_file {name: source_file, data_type: varchar, description: File of the row.}
      - &source_sheet {name: source_sheet, data_type: varchar, description: Sheet of that row.}
      - &source_row {name: source_row, data_type: integer, description: Number of that row.}

  - name: stems
    description: The rows of plants that have several, as recorded. A plant of one row is only in `plants`.
    config: {meta: {empty_without: [raw.plants]}}
    data_tests:
      - grain:
          arguments:
            columns: [survey, plot_id, subplot_id, plant_id, source_file, source_sheet, source_row, stem_number]
            nullable: [source_sheet, stem_number]
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - *plant_id
      - *is_tagged
      - *group_id
      - *group_size
      - *recorded_species
      - *recorded_habit
      - *status
      - *recorded_dbh_cm
      - *recorded_circumference_cm
      - *recorded_d10_cm
      - *recorded_height_m
      - *recorded_wood_density_g_cm3
      - *stem_dbh_cm
      - *stem_d10_cm
      - *recorded_n_stems
      - *planting_year
      - *latitude
      - *longitude
      - *pruning_height_m
      - *coppice_height_m
      - *merchantable_height_m
      - *cover_percent
      - *volume_m3
      - *recorded_trees_per_ha
      - *stem_number
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_multi_stem_plants
    description: Plants of several rows, brought to one row each.
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - *plant_id
      - *is_tagged
      - *group_id
      - *group_size
      - *recorded_species
      - *recorded_habit
      - *status
      - {name: recorded_dbh_cm, data_type: double, description: "DBH as recorded, in cm; the mean of several rows."}
      - name: recorded_circumference_cm
        data_type: double
        description: Circumference as recorded, in cm; the mean of several rows.
      - {name: recorded_d10_cm, data_type: double, description: "D10 as recorded, in cm; the mean of several rows."}
      - name: recorded_height_m
        data_type: double
        description: Height as recorded, in m; the tallest stem, or the mean of a group's samples.
      - name: recorded_wood_density_g_cm3
        data_type: double
        description: Wood density as recorded, in g/cm3; the mean of several rows.
      - {name: mean_stem_dbh_cm, data_type: double, description: "Mean DBH of the stems in cm, the input of Eq 4."}
      - {name: mean_stem_d10_cm, data_type: double, description: "Mean D10 of the stems in cm, the input of Eq 4."}
      - {name: dbh_count, data_type: integer, description: Living stems with a DBH.}
      - {name: d10_count, data_type: integer, description: Readings of D10 on living stems.}
      - *recorded_n_stems
      - {name: dead_stem_count, data_type: integer, description: Dead stems of a living plant.}
      - {name: planting_year, data_type: integer, description: Year of planting; the earliest of several.}
      - *latitude
      - *longitude
      - *pruning_height_m
      - *coppice_height_m
      - *merchantable_height_m
      - *cover_percent
      - name: volume_m3
        data_type: double
        description: Merchantable volume of one plant in m3, over its living stems.
      - *recorded_trees_per_ha
      - name: largest_stem_dbh_cm
        data_type: double
        description: DBH of its thickest living stem, in cm.
      - {name: row_count, data_type: integer, description: Rows of raw.plants that it holds.}
      - name: fault
        data_type: varchar
        description: Why the rows cannot be made into one plant or group; NULL when they can.
      - {name: doubt, data_type: varchar, description: What suggests that the rows are not stems of one plant.}
      - {name: source_file, data_type: varchar, description: File of the first row that it came from.}
      - *source_sheet
      - *source_row
