models:
  - name: int_measured_plants
    description: Each plant or sample with one diameter (Eq 4), its habit and its valid sizes.
    config: {meta: {empty_without: [raw.plants]}}
    columns: &measured_columns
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
      - &species_key
        name: species_key
        data_type: varchar
        description: >-
          The accepted name, or for an unknown name its folded text. Equal keys are the same kind of plant.
      - &habit {name: habit, data_type: varchar, description: "tree, shrub, palm or non_woody."}
      - &status {name: status, data_type: varchar, description: alive or dead.}
      - &recorded_dbh_cm
        name: recorded_dbh_cm
        data_type: double
        description: DBH as recorded, in cm; the mean of several rows.
      - &recorded_circumference_cm
        name: recorded_circumference_cm
        data_type: double
        description: Circumference as recorded, in cm; the mean of several rows.
      - &recorded_d10_cm
        name: recorded_d10_cm
        data_type: double
        description: D10 as recorded, in cm; the mean of several rows.
      - &recorded_height_m
        name: recorded_height_m
        data_type: double
        description: Height as recorded, in m; the tallest stem, or the mean of a group's samples.
      - &recorded_wood_density_g_cm3
        name: recorded_wood_density_g_cm3
        data_type: double
        description: Wood density as recorded, in g/cm3; the mean of several rows.
      - &row_count {name: row_count, data_type: integer, description: Rows of raw.plants that it holds.}
      - &measured_stem_count
        name: measured_stem_count
        data_type: integer
        description: Stems whose diameter was measured; NULL for a group.
      - &n_stems
        name: n_stems
        data_type: integer
        description: "Stems in Eq 4: as recorded, else those measured. NULL for a group."
      - &mean_stem_dbh_cm
        name: mean_stem_dbh_cm
        data_type: double
        description: Mean DBH of the stems in cm, the input of Eq 4.
      - &mean_stem_d10_cm
        name: mean_stem_d10_cm
        data_type: double
        description: Mean D10 of the stems in cm, the input of Eq 4.
      - &max_dbh_cm {name: max_dbh_cm, data_type: double, description: Threshold for DBH in cm (PT006 5.3.2).}
      - &max_height_m {name: max_height_m, data_type: double, description: Threshold for height in m (PT006 5.3.2).}
      - {name: measured_dbh_cm, data_type: double, description: "DBH after Eq 4 and before any correction, in cm."}
      - {name: measured_d10_cm, data_type: double, description: "D10 after Eq 4 and before any correction, in cm."}
      - {name: measured_height_m, data_type: double, description: "Height before any correction, in m."}
      - {name: valid_dbh_cm, data_type: double, description: "measured_dbh_cm, if it is within its threshold."}
      - name: valid_d10_cm
        data_type: double
        description: measured_d10_cm, if it is within what Eq 5 makes of the threshold.
      - {name: valid_height_m, data_type: double, description: "measured_height_m, if it is within its threshold."}
      - &exclusion_reason
        name: exclusion_reason
        data_type: varchar
        description: dead, non_woody or below_minimum_height; NULL for a plant that counts.
      - &fault
        name: fault
        data_type: varchar
        description: Why its rows cannot be made into one plant or group, or why it is held; else NULL.
      - &planting_year
        name: planting_year
        data_type: integer
        description: Year of planting; the earliest of several.
      - &latitude {name: latitude, data_type: double, description: Latitude in degrees.}
      - &longitude {name: longitude, data_type: double, description: Longitude in degrees.}
      - &pruning_height_m {name: pruning_height_m, data_type: double, description: Pruning height in m.}
      - &coppice_height_m {name: coppice_height_m, data_type: double, description: Coppicing height in m.}
      - &merchantable_height_m {name: merchantable_height_m, data_type: double, description: Merchantable height in m.}
      - &cover_percent
        name: cover_percent
        data_type: double
        description: Share of the subplot that it covers, in percent.
      - &volume_m3
        name: volume_m3
        data_type: double
        description: Merchantable volume of one plant in m3, over its living stems.
      - &recorded_trees_per_ha
        name: recorded_trees_per_ha
        data_type: double
        description: Plants per ha that it stands for, as recorded.
      - &largest_stem_dbh_cm
        name: largest_stem_dbh_cm
        data_type: double
        description: DBH of its thickest living stem, in cm.
      - &source_file {name: source_file, data_type: varchar, description: File of the first row that it came from.}
      - &source_sheet {name: source_sheet, data_type: varchar, description: Sheet of that row.}
      - &source_row {name: source_row, data_type: integer, description: Number of that row.}

  - name: int_screened_plants
    description: The measured plants, with a fault on each that is held.
    config: {meta: {empty_without: [raw.plants]}}
    columns: *measured_columns

  - name: int_mean_diameters
    description: Mean valid diameters of each species, for plants with no valid size (PT006 5.3.2).
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - *species_key
      - {name: mean_dbh_cm, data_type: double, description: Mean valid DBH in cm.}
      - {name: mean_d10_cm, data_type: double, description: Mean valid D10 in cm.}

  - name: int_corrected_plants
    description: Each plant or sample with every size that can be derived (Eq 2b, 2d and 5).
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - *plant_id
      - *is_tagged
      - *group_id
      - &stratum {name: stratum, data_type: varchar, description: Stratum of the plot.}
      - *group_size
      - *recorded_species
      - *species_key
      - *habit
      - *status
      - *recorded_dbh_cm
      - *recorded_circumference_cm
      - *recorded_d10_cm
      - *recorded_height_m
      - *recorded_wood_density_g_cm3
      - *row_count
      - *measured_stem_count
      - *n_stems
      - *mean_stem_dbh_cm
      - *mean_stem_d10_cm
      - *max_dbh_cm
      - *max_height_m
      - &stress_e
        name: stress_e
        data_type: double
        description: Environmental stress E at the plot; NULL where the height curve stands in.
      - &dbh_cm
        name: dbh_cm
        data_type: double
        description: DBH in cm, after Eq 4 and the corrections; for a group, the mean of its samples.
      - &dbh_method
        name: dbh_method
        data_type: varchar
        description: >-
          measured, from_d10 (Eq 5 inverted), eq_2d, height_curve or species_mean. For a group, the last of these that
          a sample needed.
      - &d10_cm
        name: d10_cm
        data_type: double
        description: Diameter at 10 cm, in cm; for a group, the mean of its samples.
      - &d10_method {name: d10_method, data_type: varchar, description: "measured, eq_5 or species_mean."}
      - &height_m
        name: height_m
        data_type: double
        description: Height in m, after the corrections; for a group, the mean of its samples.
      - &height_method
        name: height_method
        data_type: varchar
        description: measured, eq_2b, height_curve, or threshold for a derived height that was held to it.
      - *exclusion_reason
      - *fault
      - *planting_year
      - *latitude
      - *longitude
      - *pruning_height_m
      - *coppice_height_m
      - *merchantable_height_m
      - *cover_percent
      - *volume_m3
      - *recorded_trees_per_ha
      - *largest_stem_dbh_cm
      - *source_file
      - *source_sheet
      - *source_row

  - name: group_samples
    description: The sampled plants of groups, one row each, corrected and ready to be averaged (Eq 8).
    config: {meta: {empty_without: [raw.plants]}}
    data_tests:
      - grain: {arguments: {columns: [survey, plot_id, subplot_id, group_id, plant_id]}}
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - *plant_id
      - *is_tagged
      - *group_id
      - *stratum
      - *group_size
      - *recorded_species
      - *species_key
      - *habit
      - *status
      - *recorded_dbh_cm
      - *recorded_circumference_cm
      - *recorded_d10_cm
      - *recorded_height_m
      - *recorded_wood_density_g_cm3
      - *row_count
      - *measured_stem_count
      - *n_stems
      - *mean_stem_dbh_cm
      - *mean_stem_d10_cm
      - *max_dbh_cm
      - *max_height_m
      - *stress_e
      - *dbh_cm
      - *dbh_method
      - *d10_cm
      - *d10_method
      - *height_m
      - *height_method
      - *exclusion_reason
      - *fault
      - *planting_year
      - *latitude
      - *longitude
      - *pruning_height_m
      - *coppice_height_m
      - *merchantable_height_m
      - *cover_percent
      - *volume_m3
      - *recorded_trees_per_ha
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_groups
    description: The mean plant of each sampled group (Eq 8).
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - *group_id
      - *stratum
      - *group_size
      - *recorded_species
      - *habit
      - *status
      - *recorded_dbh_cm
      - *recorded_circumference_cm
      - *recorded_d10_cm
      - *recorded_height_m
      - *recorded_wood_density_g_cm3
      - *row_count
      - &sample_count
        name: sample_count
        data_type: integer
        description: Living samples with a valid size; NULL for a single plant.
      - {name: dead_sample_count, data_type: integer, description: Samples recorded as dead.}
      - {name: short_sample_count, data_type: integer, description: Living samples under 1.3 m.}
      - {name: has_mixed_species, data_type: boolean, description: Whether the samples are of several species.}
      - {name: has_mixed_years, data_type: boolean, description: Whether the samples have several planting years.}
      - &plant_count
        name: plant_count
        data_type: integer
        description: "Plants that the row stands for: 1, or the size of a group less its dead samples."
      - *max_dbh_cm
      - *max_height_m
      - *stress_e
      - *dbh_cm
      - *dbh_method
      - *d10_cm
      - *d10_method
      - *height_m
      - *height_method
      - *exclusion_reason
      - *fault
      - *planting_year
      - *latitude
      - *longitude
      - *pruning_height_m
      - *coppice_height_m
      - *merchantable_height_m
      - *cover_percent
      - *volume_m3
      - *recorded_trees_per_ha
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_plant_biomass
    description: Each plant or group with its biomass, before its subplot is judged.
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - &plant_or_group_id
        name: plant_id
        data_type: varchar
        description: Tag of the plant, the file and row of one without a tag, or the id of a group.
      - *stratum
      - *is_tagged
      - &is_group {name: is_group, data_type: boolean, description: Whether the row is a sampled group (Eq 8).}
      - &scientific_name
        name: scientific_name
        data_type: varchar
        description: Species or genus that the name means, or UNKNOWN_species.
      - &genus {name: genus, data_type: varchar, description: Its genus; NULL for UNKNOWN_species.}
      - *habit
      - *status
      - *planting_year
      - *latitude
      - *longitude
      - *pruning_height_m
      - *coppice_height_m
      - *merchantable_height_m
      - *cover_percent
      - *volume_m3
      - &carbon_fraction
        name: carbon_fraction
        data_type: double
        description: t C per t of dry biomass, where reference/species gives it.
      - *recorded_species
      - *recorded_dbh_cm
      - *recorded_circumference_cm
      - *recorded_d10_cm
      - *recorded_height_m
      - *recorded_wood_density_g_cm3
      - *row_count
      - *measured_stem_count
      - *n_stems
      - *mean_stem_dbh_cm
      - *mean_stem_d10_cm
      - *sample_count
      - *stress_e
      - *max_dbh_cm
      - *max_height_m
      - *dbh_cm
      - *dbh_method
      - *d10_cm
      - *d10_method
      - *height_m
      - *height_method
      - &wood_density_g_cm3
        name: wood_density_g_cm3
        data_type: double
        description: Wood density in g/cm3 (PT006 5.3.4).
      - &wood_density_level
        name: wood_density_level
        data_type: varchar
        description: >-
          Rung that gave the density: record, species_region, species, genus_region, genus or project_mean.
      - &equation_id
        name: equation_id
        data_type: varchar
        description: Allometric equation, as listed in marts.equations.
      - &range_action
        name: range_action
        data_type: varchar
        description: capped, extrapolated or next, for a plant outside an equation's range; else NULL.
      - &equation_dbh_cm
        name: equation_dbh_cm
        data_type: double
        description: DBH put into the equation, in cm, after capping; NULL if it takes none.
      - &equation_d10_cm
        name: equation_d10_cm
        data_type: double
        description: D10 put into the equation, in cm, after capping; NULL if it takes none.
      - &equation_height_m
        name: equation_height_m
        data_type: double
        description: Height put into the equation, in m, after capping; NULL if it takes none.
      - &plant_agb_kg
        name: plant_agb_kg
        data_type: double
        description: Aboveground biomass of one plant in kg (Eq 6, Eq 7 or the project's); NULL when not counted.
      - *plant_count
      - &is_imputed
        name: is_imputed
        data_type: boolean
        description: Whether the biomass rests on a size from Eq 2b, Eq 2d, the height curve or the species mean.
      - &is_counted
        name: is_counted
        data_type: boolean
        description: Whether it adds to its subplot's sum. The subplot may still be rejected.
      - &plant_exclusion_reason
        name: exclusion_reason
        data_type: varchar
        description: >-
          Why it is not counted: dead, non_woody, below_minimum_height, below_size_class, or the code of an error.
      - &rejects_subplot
        name: rejects_subplot
        data_type: boolean
        description: Whether it should count but cannot be computed or is held, which rejects its subplot.
      - &agb_kg
        name: agb_kg
        data_type: double
        description: Aboveground biomass in kg, for a group by Eq 8; 0 when not counted.
      - *source_file
      - *source_sheet
      - *source_row
      - *recorded_trees_per_ha
      - &surveyed_trees_per_ha
        name: surveyed_trees_per_ha
        data_type: double
        description: trees_per_ha as it would be if every surveyed subplot of the plot were accepted.

  - name: plants
    description: >-
      One row per separately measured plant or sampled group, from the recorded values to its biomass (PT006 5.3.2 to
      5.3.4). A size that was neither measured nor needed is NULL.
    config: {meta: {empty_without: [raw.plants]}}
    data_tests:
      - grain: {arguments: {columns: [survey, plot_id, subplot_id, plant_id, is_group]}}
      - holds:
          name: plants_are_consistent
          arguments:
            condition: >-
              (agb_kg >= 0 and (is_counted or agb_kg = 0) and (is_counted = (exclusion_reason is null)))
              and (not is_counted or (status = 'alive' and habit != 'non_woody' and equation_id is not null))
    columns:
      - *survey
      - *plot_id
      - *subplot_id
      - *plant_or_group_id
      - *stratum
      - *is_tagged
      - *is_group
      - *scientific_name
      - *genus
      - *habit
      - *status
      - *planting_year
      - *latitude
      - *longitude
      - *pruning_height_m
      - *coppice_height_m
      - *merchantable_height_m
      - *cover_percent
      - *volume_m3
      - *carbon_fraction
      - *recorded_species
      - *recorded_dbh_cm
      - *recorded_circumference_cm
      - *recorded_d10_cm
      - *recorded_height_m
      - *recorded_wood_density_g_cm3
      - *row_count
      - *measured_stem_count
      - *n_stems
      - *mean_stem_dbh_cm
      - *mean_stem_d10_cm
      - *sample_count
      - *stress_e
      - *max_dbh_cm
      - *max_height_m
      - *dbh_cm
      - *dbh_method
      - *d10_cm
      - *d10_method
      - *height_m
      - *height_method
      - *wood_density_g_cm3
      - *wood_density_level
      - *equation_id
      - *range_action
      - *equation_dbh_cm
      - *equation_d10_cm
      - *equation_height_m
      - *plant_agb_kg
      - *plant_count
      - *is_imputed
      - *is_counted
      - *plant_exclusion_reason
      - *rejects_subplot
      - *agb_kg
      - *source_file
      - *source_sheet
      - *source_row
      - *recorded_trees_per_ha
      - *surveyed_trees_per_ha
      - name: trees_per_ha
        data_type: double
        description: >-
          Plants per ha of its plot that each plant of the row stands for; NULL in a rejected subplot. A plot's t/ha is
          the sum of agb_kg x trees_per_ha / 1000.
