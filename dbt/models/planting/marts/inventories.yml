models:
  - name: planting_trees
    description: Living plants in the plots of plantings from year 6, with their biomass by component (aOCP V.2).
    config: {meta: {empty_without: [raw.plantings]}}
    data_tests:
      - grain:
          arguments:
            columns: [survey, plot_id, subplot_id, plant_id, is_group]
    columns:
      - {name: area_id, data_type: varchar, description: Planted area.}
      - {name: survey, data_type: varchar, description: Census or campaign.}
      - {name: plot_id, data_type: varchar, description: Sample plot.}
      - {name: subplot_id, data_type: varchar, description: "Subplot, or the plot where it is measured whole."}
      - {name: plant_id, data_type: varchar, description: "Plant or group, as in `plants`."}
      - {name: is_group, data_type: boolean, description: Whether the row is a sampled group (PT006 Eq 8).}
      - name: species
        data_type: varchar
        description: Scientific name, or the name as recorded when it is not known.
      - {name: plant_count, data_type: bigint, description: Plants that the row stands for.}
      - {name: dbh_cm, data_type: double, description: "Diameter at 1.3 m, in cm."}
      - {name: height_m, data_type: double, description: Total height in m.}
      - name: aboveground_method
        data_type: varchar
        description: "`total` or `components` for power equations; `general` where the equation of `plants` stands in."
      - name: equation_id
        data_type: varchar
        description: Name under which the power equation is listed, or the id of the general equation.
      - {name: trunk_kg, data_type: double, description: "Dry biomass of the trunk in kg, where it has an equation."}
      - name: branches_leaves_kg
        data_type: double
        description: Dry biomass of branches and leaves in kg, where they have an equation.
      - {name: aboveground_kg, data_type: double, description: Dry aboveground biomass in kg.}
      - name: has_root_equation
        data_type: boolean
        description: Whether roots come from an equation and not from the root:shoot ratio.
      - {name: belowground_kg, data_type: double, description: Dry root biomass in kg.}
      - {name: source_file, data_type: varchar, description: File that the row came from.}
      - {name: source_sheet, data_type: varchar, description: Sheet in that file.}
      - {name: source_row, data_type: integer, description: Row in that file.}
      - name: trees_per_ha
        data_type: double
        description: "Plants that one such plant stands for on a hectare of its plot."

  - name: planting_inventories
    description: Summary of each inventory of a planted area, from year 6 (aOCP III.2.2).
    config: {meta: {empty_without: [raw.plantings]}}
    data_tests:
      - grain: {arguments: {columns: [area_id, survey]}}
    columns:
      - {name: area_id, data_type: varchar, description: Planted area.}
      - {name: survey, data_type: varchar, description: Census or campaign.}
      - {name: survey_date, data_type: date, description: Day on which its last plot was measured.}
      - {name: area_ha, data_type: double, description: Size of the area in ha.}
      - {name: plot_count, data_type: bigint, description: Plots.}
      - {name: sampled_area_ha, data_type: double, description: "Total area of those plots in ha; NULL if one has none."}
      - name: sampled_fraction
        data_type: double
        description: Share of the area in plots. aOCP asks for 0.25 over the project.
      - {name: tree_count, data_type: bigint, description: Living woody plants in the plots.}
      - {name: mean_dbh_cm, data_type: double, description: Mean DBH of the stand in cm.}
      - {name: mean_height_m, data_type: double, description: Mean height of the stand in m.}
      - {name: stems_per_ha, data_type: double, description: Plants per ha.}
      - {name: species_count, data_type: bigint, description: Species among them.}
      - {name: land_cover, data_type: varchar, description: "Land cover types of the area, with their percentages."}
      - name: land_cover_match
        data_type: double
        description: Overlap of the plots' and the area's shares of land cover, from 0 to 1.
      - {name: aboveground_t_ha, data_type: double, description: Aboveground woody biomass in t/ha.}
      - {name: standard_error_t_ha, data_type: double, description: Its standard error in t/ha.}
      - {name: belowground_t_ha, data_type: double, description: Root biomass in t/ha.}
