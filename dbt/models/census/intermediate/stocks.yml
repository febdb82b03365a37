models:
  - name: int_census_factors
    description: The volume equation and expansion factor for each species, stratum and DBH that has either.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - {name: scientific_name, data_type: varchar, description: Species or genus.}
      - {name: stratum, data_type: varchar, description: Stratum.}
      - {name: dbh_cm, data_type: double, description: "Diameter at 1.3 m, in cm."}
      - name: volume_equation_id
        data_type: varchar
        description: Volume equation in use; NULL where the volume was measured or none applies.
      - name: takes_merchantable_height
        data_type: boolean
        description: Whether the equation's h is the merchantable height.
      - name: factor_id
        data_type: varchar
        description: Row of the expansion factors in use, named by what it applies to.
      - {name: bcef_t_m3, data_type: double, description: "BCEF as given, in t/m3."}
      - {name: bef, data_type: double, description: Biomass expansion factor.}

  - name: int_census_subplots
    description: The subplots of the CP-AB inventory.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - {name: survey, data_type: varchar, description: Census or campaign.}
      - {name: plot_id, data_type: varchar, description: Sample plot.}
      - {name: subplot_id, data_type: varchar, description: "Subplot, or the plot where it is measured whole."}
      - name: unit_id
        data_type: varchar
        description: "What is followed between visits: a subplot of fixed area, else the whole plot."
      - {name: design, data_type: varchar, description: "Design of the plot, as in `plots`."}
      - {name: min_dbh_cm, data_type: double, description: "Smallest DBH of the subplot's size class, in cm."}
      - {name: subplot_count, data_type: bigint, description: "Subplots in the unit."}
      - {name: area_m2, data_type: double, description: "Area of the unit in m2; of its largest class if it is nested."}
      - name: is_area_nominal
        data_type: boolean
        description: "True for a plot with no size, such as a prism plot, which is given the project's median."
      - {name: smallest_class_m2, data_type: double, description: "Area of a nested unit's smallest class, in m2."}
      - name: class_limits_cm
        data_type: double[]
        description: "The DBHs in cm that part the unit's size classes."

  - name: int_census_plants
    description: Each woody plant of the inventory, with its tag and its weight.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - {name: survey, data_type: varchar, description: "Census or campaign."}
      - {name: plot_id, data_type: varchar, description: "Sample plot."}
      - {name: subplot_id, data_type: varchar, description: "Subplot, or the plot where it is measured whole."}
      - {name: plant_id, data_type: varchar, description: "Plant or group, as in `plants`."}
      - {name: is_group, data_type: boolean, description: "Whether the row is a sampled group."}
      - name: unit_id
        data_type: varchar
        description: "What is followed between visits: a subplot of fixed area, else the whole plot."
      - name: tag
        data_type: varchar
        description: "Mark by which the tree is followed; NULL for groups and untagged plants."
      - {name: is_in_stock, data_type: boolean, description: "Whether it is counted and has at least the minimum DBH."}
      - {name: min_dbh_cm, data_type: double, description: "Minimum DBH of the inventory, in cm."}
      - name: entry_dbh_cm
        data_type: double
        description: >-
          DBH in cm from which it has that weight: the minimum, the limit of its size class, or its own under a prism.
      - name: tree_weight
        data_type: double
        description: "Trees that one such tree stands for on the area of its unit; 1 in a plot of fixed area."

  - name: int_yield_tables
    description: Each diameter of each yield table, beside the next.
    config: {meta: {empty_without: [raw.yield_tables]}}
    columns:
      - {name: table_id, data_type: varchar, description: "Yield table."}
      - {name: dbh_cm, data_type: double, description: "Diameter at 1.3 m, in cm."}
      - name: volumes
        data_type: "struct(height_m double, volume_m3 double)[]"
        description: "Its volumes in m3, by rising height."
      - {name: next_dbh_cm, data_type: double, description: "The table's next diameter, in cm."}
      - name: next_volumes
        data_type: "struct(height_m double, volume_m3 double)[]"
        description: "The volumes of that diameter."
