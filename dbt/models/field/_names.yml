models:
  - name: int_recorded_names
    description: Each distinct name in the project's tables, so that all later work on names is done once per name.
    config: &needs_names
      meta:
        empty_without:
          - raw.plants
          - raw.plantings
          - raw.survival
          - raw.growth
          - raw.component_equations
          - raw.sample_trees
          - raw.wood_samples
          - raw.equations
    columns:
      - &recorded_name {name: recorded_name, data_type: varchar, description: Name as it was written.}
      - &name_key {name: name_key, data_type: varchar, description: "The name without case, accents or punctuation."}
      - {name: taxon, data_type: varchar, description: The name read as a scientific one; NULL if it cannot be.}
      - {name: is_plant_name, data_type: boolean, description: False for a name that only occurs as an applies_to.}
      - &plant_row_count {name: plant_row_count, data_type: bigint, description: Rows of raw.plants with this name.}
      - {name: is_recorded_woody, data_type: boolean, description: Whether a row gives it a woody habit.}
      - {name: lacks_recorded_habit, data_type: boolean, description: Whether a row gives it no habit.}
      - {name: wood_density_sum, data_type: double, description: "Sum of the densities on its rows, in g/cm3."}
      - {name: wood_density_count, data_type: bigint, description: Rows with a density of their own.}
      - &source_file {name: source_file, data_type: varchar, description: File of the first row that it came from.}
      - &source_sheet {name: source_sheet, data_type: varchar, description: Sheet of that row.}
      - &source_row {name: source_row, data_type: integer, description: Number of that row.}

  - name: int_known_names
    description: The names that a recorded name can match, from the project's reference tables and the built-in ones.
    config: *needs_names
    columns:
      - *name_key
      - {name: spelling, data_type: varchar, description: "The name in lower case, with its accents."}
      - &scientific_name
        name: scientific_name
        data_type: varchar
        description: Species or genus that the name means, or UNKNOWN_species.
      - {name: kind, data_type: varchar, description: "project_name, scientific_name, builtin_name, synonym or genus."}
      - {name: priority, data_type: integer, description: "Order among equal keys, lowest first."}
      - {name: name, data_type: varchar, description: The name as its table has it.}

  - name: int_name_matches
    description: What each recorded name means (PT006 5.3.2).
    config: *needs_names
    columns:
      - *recorded_name
      - {name: matched_key, data_type: varchar, description: Key of the known name that it matched.}
      - &match_method
        name: match_method
        data_type: varchar
        description: >-
          project_name, scientific_name, builtin_name, synonym, genus, spelling, ambiguous, unverified (well formed,
          but in no table) or unknown.
      - *scientific_name
      - {name: candidates, data_type: "varchar[]", description: Scientific names that it could mean.}

  - name: int_names
    description: Each recorded name with its species, habit and thresholds.
    config: *needs_names
    data_tests:
      - grain: {arguments: {columns: [recorded_name]}}
    columns:
      - *recorded_name
      - *scientific_name
      - &genus {name: genus, data_type: varchar, description: Its genus; NULL for UNKNOWN_species.}
      - name: accepted_name
        data_type: varchar
        description: scientific_name, or the current name of a synonym that the project keeps.
      - {name: former_genus, data_type: varchar, description: "The genus as written, of a synonym that was renamed."}
      - name: species_key
        data_type: varchar
        description: >-
          The accepted name, or for an unknown name its folded text. Equal keys are the same kind of plant.
      - *match_method
      - &candidates
        name: candidates
        data_type: varchar
        description: Scientific names that it could mean, with commas between.
      - &habit
        name: habit
        data_type: varchar
        description: Habit of the name, its species or its genus; NULL when none is known.
      - {name: max_dbh_cm, data_type: double, description: Threshold for DBH in cm (PT006 5.3.2).}
      - {name: max_height_m, data_type: double, description: Threshold for height in m (PT006 5.3.2).}
      - name: carbon_fraction
        data_type: double
        description: t C per t of dry biomass, where reference/species gives it.
      - *plant_row_count

  - name: int_wood_densities
    description: The wood density of each recorded name, by the ladder of PT006 5.3.4.
    config: *needs_names
    columns:
      - *recorded_name
      - *scientific_name
      - &wood_density_g_cm3
        name: wood_density_g_cm3
        data_type: double
        description: Wood density in g/cm3 (PT006 5.3.4).
      - &wood_density_level
        name: wood_density_level
        data_type: varchar
        description: >-
          Rung that gave the density: record, species_region, species, genus_region, genus or project_mean.
      - &wood_density_origin
        name: wood_density_origin
        data_type: varchar
        description: project (reference/wood_density), fetched or builtin; NULL for the project mean.
      - &wood_density_source
        name: wood_density_source
        data_type: varchar
        description: File or publication of the density, or what it is the mean of.

  - name: int_species_totals
    description: Totals of plants by recorded name, habit and equation.
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - {name: recorded_species, data_type: varchar, description: Name as it was written.}
      - {name: habit, data_type: varchar, description: "tree, shrub, palm or non_woody."}
      - {name: equation_id, data_type: varchar, description: "Allometric equation, as listed in marts.equations."}
      - {name: row_count, data_type: bigint, description: Rows of raw.plants that it holds.}
      - &plant_count {name: plant_count, data_type: bigint, description: Counted plants in accepted subplots.}
      - &agb_kg
        name: agb_kg
        data_type: double
        description: Aboveground biomass of the counted plants in accepted subplots, in kg.
      - {name: dbh_sum_cm, data_type: double, description: "Sum of the DBHs of those plants, in cm."}
      - {name: dbh_count, data_type: bigint, description: Those with a DBH.}
      - {name: height_sum_m, data_type: double, description: "Sum of their heights, in m."}
      - {name: height_count, data_type: bigint, description: Those with a height.}
      - name: uses_project_mean
        data_type: boolean
        description: Whether a counted plant has the project's mean density.
      - {name: uses_height_curve, data_type: boolean, description: Whether a plant has a size from the height curve.}

  - name: species
    description: The species and genera of the plants, one row each, with the density that their name gives them.
    config: {meta: {empty_without: [raw.plants]}}
    data_tests:
      - grain: {arguments: {columns: [scientific_name]}}
    columns:
      - *scientific_name
      - *genus
      - {name: family, data_type: varchar, description: "Botanical family, where the built-in table knows the genus."}
      - {name: habit, data_type: varchar, description: Habit of most of its rows.}
      - {name: recorded_names, data_type: varchar, description: Each way in which it was written.}
      - *wood_density_g_cm3
      - *wood_density_level
      - *wood_density_origin
      - *wood_density_source
      - *plant_count
      - *agb_kg
      - {name: mean_dbh_cm, data_type: double, description: "Mean DBH of those plants, in cm."}
      - {name: mean_height_m, data_type: double, description: Mean height in m.}

  - name: unresolved_names
    description: >-
      Names that were corrected, are ambiguous or are in no table. The first six columns are those of
      reference/species.
    config: *needs_names
    data_tests:
      - grain: {arguments: {columns: [name]}}
    columns:
      - {name: name, data_type: varchar, description: Name as it was written.}
      - {name: scientific_name, data_type: varchar, description: What it was read as; NULL when unknown.}
      - *habit
      - {name: max_dbh_cm, data_type: double, description: "Empty, for the user to complete."}
      - {name: max_height_m, data_type: double, description: "Empty, for the user to complete."}
      - {name: carbon_fraction, data_type: double, description: "Empty, for the user to complete."}
      - {name: match_method, data_type: varchar, description: "spelling, ambiguous, unverified or unknown."}
      - *candidates
      - *plant_row_count
      - *source_file
      - *source_sheet
      - *source_row

  - name: wood_density_levels
    description: The plants and biomass of accepted subplots, one row per source of their wood density (PT006 5.3.4).
    config: {meta: {empty_without: [raw.plants]}}
    data_tests:
      - grain: {arguments: {columns: [wood_density_level]}}
    columns:
      - name: wood_density_level
        data_type: varchar
        description: >-
          record, species_region, species, genus_region, genus or project_mean; not_needed where the equation takes no
          density.
      - *plant_count
      - *agb_kg
      - {name: agb_share, data_type: double, description: Its fraction of all the biomass.}
