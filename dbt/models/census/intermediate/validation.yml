models:
  - name: int_sample_trees
    description: Sample trees with their dry weight, bole volume and predicted biomass.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - {name: tree_id, data_type: varchar, description: Sample tree.}
      - {name: scientific_name, data_type: varchar, description: Species or genus.}
      - {name: genus, data_type: varchar, description: Genus of the species.}
      - {name: stratum, data_type: varchar, description: Stratum.}
      - {name: dbh_cm, data_type: double, description: "Diameter at 1.3 m, in cm."}
      - {name: height_m, data_type: double, description: Total height in m.}
      - {name: merchantable_height_m, data_type: double, description: Merchantable height in m.}
      - {name: age_years, data_type: double, description: Age in years.}
      - {name: wood_density_g_cm3, data_type: double, description: Basic wood density in g/cm3.}
      - name: weighed_kg
        data_type: double
        description: Dry aboveground biomass in kg, as given or from wet weights and dry ratios.
      - {name: bole_m3, data_type: double, description: "Bole volume in m3, from its two diameters and length."}
      - {name: volume_m3, data_type: double, description: Measured merchantable volume in m3.}
      - {name: equation_id, data_type: varchar, description: Equation that the tree would get in a plot.}
      - {name: predicted_kg, data_type: double, description: "Biomass by that equation, in kg."}
      - {name: refit_term, data_type: varchar, description: Measure of size on which an equation is refitted.}
      - {name: problem, data_type: varchar, description: Why the row cannot be used.}
      - {name: source_file, data_type: varchar, description: File that the row came from.}
      - {name: source_sheet, data_type: varchar, description: Sheet in that file.}
      - {name: source_row, data_type: integer, description: Row in that file.}

  - name: int_wood_samples
    description: Each tree's mean measured wood density beside the density that its species is given.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - {name: tree_id, data_type: varchar, description: Sample tree.}
      - {name: scientific_name, data_type: varchar, description: Species or genus.}
      - {name: unusable_count, data_type: bigint, description: Samples that give no possible density or reading.}
      - {name: measured_g_cm3, data_type: double, description: "Mean of the other samples, in g/cm3."}
      - {name: pilodyn_mm, data_type: double, description: "Mean of its Pilodyn readings, in mm."}
      - {name: selected_g_cm3, data_type: double, description: "Density in use for the species, in g/cm3."}
      - {name: source_file, data_type: varchar, description: File that the row came from.}
      - {name: source_sheet, data_type: varchar, description: Sheet in that file.}
      - {name: source_row, data_type: integer, description: Row in that file.}

  - name: int_census_parameters
    description: The equations, factors and densities that apply to each species of the inventory.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - name: parameter
        data_type: varchar
        description: "What is validated: equation, volume_equation, bcef or wood_density."
      - name: subject
        data_type: varchar
        description: The equation, the expansion factor, or the species whose density it is.
      - {name: scientific_name, data_type: varchar, description: Species or genus.}
      - {name: is_in_use, data_type: boolean, description: Whether the chosen methods call for its validation.}
      - {name: min_dbh_cm, data_type: double, description: "Smallest tree that it applies to, in cm."}
      - {name: max_dbh_cm, data_type: double, description: "Largest tree that it applies to, in cm."}
      - {name: basal_area_m2, data_type: double, description: "Basal area of those trees over all surveys, in m2."}

  - name: int_sample_densities
    description: Each sample tree's wood density, from its discs or else from its Pilodyn readings.
    config: {meta: {empty_without: [raw.wood_samples]}}
    columns:
      - {name: tree_id, data_type: varchar, description: "Sample tree."}
      - {name: scientific_name, data_type: varchar, description: "Species or genus."}
      - {name: unusable_count, data_type: bigint, description: "Samples that give no possible density or reading."}
      - name: measured_g_cm3
        data_type: double
        description: "Its density in g/cm3; NULL if no line can turn its readings into one."
      - {name: pilodyn_mm, data_type: double, description: "Its mean reading in mm, where it has no disc."}
      - {name: selected_g_cm3, data_type: double, description: "Density in use for the species, in g/cm3."}
      - {name: source_file, data_type: varchar, description: "File that the row came from."}
      - {name: source_sheet, data_type: varchar, description: "Sheet in that file."}
      - {name: source_row, data_type: integer, description: "Row in that file."}
