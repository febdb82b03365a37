models:
  - name: validation_trees
    description: Each sample tree against each parameter that it tests (CP-AB III).
    config: {meta: {empty_without: ["[census]"]}}
    data_tests:
      - grain: {arguments: {columns: [parameter, tree_id, scientific_name]}}
    columns:
      - name: parameter
        data_type: varchar
        description: "What is validated: equation, volume_equation, bcef or wood_density."
      - name: subject
        data_type: varchar
        description: The equation, the expansion factor, or the species whose density it is.
      - {name: method, data_type: varchar, description: "`destructive`, `limited` or `wood_samples`."}
      - name: species_group
        data_type: varchar
        description: The species, for limited measurements, which count by species; else `all`.
      - {name: tree_id, data_type: varchar, description: Sample tree.}
      - {name: scientific_name, data_type: varchar, description: Species or genus.}
      - {name: dbh_cm, data_type: double, description: "Diameter at 1.3 m, in cm."}
      - {name: unit, data_type: varchar, description: Unit of the measured and predicted values.}
      - {name: measured, data_type: double, description: What was measured.}
      - {name: predicted, data_type: double, description: "What the equation, factor or density gives."}
      - {name: refit_term, data_type: varchar, description: Measure of size on which an equation is refitted.}
      - name: refit_size
        data_type: double
        description: The tree's value of `refit_term`; its volume in litres for a BCEF, and 1 for a density.
      - {name: source_file, data_type: varchar, description: File that the row came from.}
      - {name: source_sheet, data_type: varchar, description: Sheet in that file.}
      - {name: source_row, data_type: integer, description: Row in that file.}
      - name: pilodyn_mm
        data_type: double
        description: "Mean Pilodyn reading in mm, where the measured density comes from it."

  - name: parameter_validation
    description: The verdict on each equation, BCEF and wood density that has samples (CP-AB III).
    config: {meta: {empty_without: ["[census]"]}}
    data_tests:
      - grain: {arguments: {columns: [parameter, subject, method, species_group]}}
    columns:
      - name: parameter
        data_type: varchar
        description: "What is validated: equation, volume_equation, bcef or wood_density."
      - name: subject
        data_type: varchar
        description: The equation, the expansion factor, or the species whose density it is.
      - {name: method, data_type: varchar, description: "`destructive`, `limited` or `wood_samples`."}
      - name: species_group
        data_type: varchar
        description: The species, for limited measurements, which count by species; else `all`.
      - {name: tree_count, data_type: bigint, description: Sample trees.}
      - name: required_tree_count
        data_type: integer
        description: "Trees that CP-AB asks for: 5 felled, 10 measured per species, or 20 for wood density."
      - {name: min_dbh_cm, data_type: double, description: "Smallest sample tree, in cm."}
      - {name: max_dbh_cm, data_type: double, description: "Largest sample tree, in cm."}
      - name: coverage
        data_type: double
        description: >-
          Share of the inventory's DBH range that the sample spans; for mixed wood samples, how far their species match
          its basal area.
      - {name: unit, data_type: varchar, description: Unit of the measured and predicted values.}
      - {name: mean_measured, data_type: double, description: Mean of the measured values.}
      - {name: mean_predicted, data_type: double, description: Mean of the predicted values.}
      - name: relative_difference
        data_type: double
        description: Measured over predicted, less 1. It must be within 0.1 of zero.
      - {name: mean_relative_error, data_type: double, description: Mean of the same for each tree.}
      - {name: mean_t, data_type: double, description: t statistic of that mean.}
      - {name: trend_t, data_type: double, description: t statistic of its trend with ln DBH.}
      - name: is_biased
        data_type: boolean
        description: Whether either is significant at 5%. Not applied to wood density.
      - name: status
        data_type: varchar
        description: "`pass`, `fail`, or `insufficient` when the sample is too small or too narrow."
      - name: refitted_value
        data_type: double
        description: "On failure: the factor of the refitted equation, the BCEF in t/m3, or the density in g/cm3."
      - {name: refitted_exponent, data_type: double, description: "On failure: the exponent of the refitted equation."}
      - name: refitted_expression
        data_type: varchar
        description: "On failure: the refitted equation in kg or m3, ready for the reference table."

  - name: pilodyn_calibrations
    description: The line of measured wood density on Pilodyn depth, for each species and for all together (CP-AB III).
    config: {meta: {empty_without: [raw.wood_samples]}}
    data_tests:
      - grain: {arguments: {columns: [subject]}}
    columns:
      - {name: subject, data_type: varchar, description: "The species, or `mixed species`."}
      - {name: tree_count, data_type: bigint, description: "Trees with both a reading and a measured density."}
      - {name: min_pilodyn_mm, data_type: double, description: "Shallowest mean reading among them, in mm."}
      - {name: max_pilodyn_mm, data_type: double, description: "Deepest mean reading among them, in mm."}
      - {name: intercept_g_cm3, data_type: double, description: "Intercept of the least-squares line, in g/cm3."}
      - {name: slope_g_cm3_mm, data_type: double, description: "Its slope, in g/cm3 for each mm."}
      - {name: correlation, data_type: double, description: "Pearson's correlation of density with depth."}
      - name: is_usable
        data_type: boolean
        description: "Whether it has 5 trees and a negative correlation that is significant at 5%."
