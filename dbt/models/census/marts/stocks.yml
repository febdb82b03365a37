models:
  - name: census_trees
    description: Each woody plant of an accepted subplot, with its CP-AB stock (Eq 1 or 3).
    config: {meta: {empty_without: ["[census]"]}}
    data_tests:
      - grain:
          arguments:
            columns: [survey, plot_id, subplot_id, plant_id, is_group]
    columns:
      - {name: survey, data_type: varchar, description: Census or campaign.}
      - {name: plot_id, data_type: varchar, description: Sample plot.}
      - {name: subplot_id, data_type: varchar, description: "Subplot, or the plot where it is measured whole."}
      - {name: plant_id, data_type: varchar, description: "Plant or group, as in `plants`."}
      - {name: is_group, data_type: boolean, description: Whether the row is a sampled group (PT006 Eq 8).}
      - name: tag
        data_type: varchar
        description: Mark by which the tree is followed; NULL for groups and untagged plants.
      - {name: stratum, data_type: varchar, description: Stratum.}
      - {name: scientific_name, data_type: varchar, description: Species or genus.}
      - {name: habit, data_type: varchar, description: Growth form.}
      - {name: status, data_type: varchar, description: Alive or dead.}
      - {name: is_in_stock, data_type: boolean, description: Whether it is counted and has at least the minimum DBH.}
      - {name: plant_count, data_type: bigint, description: Plants that the row stands for.}
      - {name: min_dbh_cm, data_type: double, description: "Minimum DBH of the inventory, in cm."}
      - {name: dbh_cm, data_type: double, description: "Diameter at 1.3 m, in cm."}
      - {name: is_dbh_measured, data_type: boolean, description: False where the DBH was estimated.}
      - {name: d10_cm, data_type: double, description: "Diameter at 10 cm, in cm."}
      - {name: height_m, data_type: double, description: Total height in m.}
      - {name: is_height_measured, data_type: boolean, description: False where the height was estimated or is absent.}
      - {name: stress_e, data_type: double, description: Environmental stress E of the plot.}
      - {name: wood_density_g_cm3, data_type: double, description: Basic wood density in g/cm3.}
      - name: carbon_fraction
        data_type: double
        description: "CF in t C per t of dry biomass: the species' own, else 0.47."
      - {name: equation_id, data_type: varchar, description: Allometric equation.}
      - name: volume_equation_id
        data_type: varchar
        description: Volume equation or yield table in use; NULL where the volume was measured or none applies.
      - {name: volume_m3, data_type: double, description: "Merchantable volume of one plant, in m3."}
      - name: factor_id
        data_type: varchar
        description: Row of the expansion factors in use, named by what it applies to.
      - {name: bcef_t_m3, data_type: double, description: "BCEF in t/m3, as given or as wood density x BEF."}
      - name: biomass_t
        data_type: double
        description: >-
          Dry aboveground biomass in t by the stock method; 0 outside the stock, NULL if it cannot be computed.
      - {name: stock_tco2e, data_type: double, description: "That biomass x CF x 44/12, in t CO2e."}
      - name: stock_at_minimum_tco2e
        data_type: double
        description: What its stock would be at `entry_dbh_cm`, in t CO2e.
      - name: growth_basis_tco2e
        data_type: double
        description: >-
          The quantity whose change is gain, in t CO2e: the whole tree (Eq 7) or its commercial stem (Eq 8).
      - name: growth_basis_at_minimum_tco2e
        data_type: double
        description: The same at `entry_dbh_cm`, where a recruit starts, in t CO2e.
      - {name: source_file, data_type: varchar, description: File that the row came from.}
      - {name: source_sheet, data_type: varchar, description: Sheet in that file.}
      - {name: source_row, data_type: integer, description: Row in that file.}
      - name: unit_id
        data_type: varchar
        description: "What is followed between visits: a subplot of fixed area, else the whole plot."
      - name: tree_weight
        data_type: double
        description: "Trees that one such tree stands for on the area of its unit; 1 in a plot of fixed area."
      - name: entry_dbh_cm
        data_type: double
        description: >-
          DBH in cm from which it has that weight: the minimum, the limit of its size class, or its own under a prism.
      - name: impossible_volume_m3
        data_type: double
        description: "A volume in m3 that no tree of its size could have, and that is not used."

  - name: plot_stocks
    description: CP-AB stock of each plot in each survey (Eq 1 and 4).
    config: {meta: {empty_without: ["[census]"]}}
    data_tests:
      - grain: {arguments: {columns: [survey, plot_id]}}
    columns:
      - {name: survey, data_type: varchar, description: Census or campaign.}
      - {name: plot_id, data_type: varchar, description: Sample plot.}
      - {name: stratum, data_type: varchar, description: Stratum.}
      - {name: survey_date, data_type: date, description: Day of the measurement.}
      - {name: subplot_count, data_type: bigint, description: Subplots in the stock.}
      - {name: area_ha, data_type: double, description: Their area in ha; that of the largest class of a nest.}
      - name: tree_count
        data_type: bigint
        description: Trees in the stock; NULL for a plot that brings its own biomass.
      - {name: carbon_t, data_type: double, description: Carbon in t C (Eq 1 and 4).}
      - {name: stock_tco2e, data_type: double, description: The same in t CO2e.}
      - {name: stock_tco2e_ha, data_type: double, description: The same in t CO2e/ha.}
      - name: is_area_nominal
        data_type: boolean
        description: "True for a plot with no size, such as a prism plot, which is given the project's median."

  - name: stratum_stocks
    description: CP-AB stock of each stratum in each survey (Eq 2 and 5).
    config: {meta: {empty_without: ["[census]"]}}
    data_tests:
      - grain: {arguments: {columns: [stratum, survey]}}
    columns:
      - {name: stratum, data_type: varchar, description: Stratum.}
      - {name: survey, data_type: varchar, description: Census or campaign.}
      - {name: survey_date, data_type: date, description: Day on which its last plot was measured.}
      - {name: stock_method, data_type: varchar, description: "`allometric` or `bcef`."}
      - {name: plot_count, data_type: bigint, description: Plots.}
      - {name: sampled_area_ha, data_type: double, description: "Total area of those plots in ha; NULL if one has none."}
      - {name: stock_tco2e_ha, data_type: double, description: Mean stock in t CO2e/ha (CP-AB Eq 2 and 5).}
      - name: standard_error_tco2e_ha
        data_type: double
        description: Its standard error in t CO2e/ha; NULL with one plot in a stratum.
      - {name: ci_low_tco2e_ha, data_type: double, description: "Lower end of its 90% interval, in t CO2e/ha."}
      - {name: ci_high_tco2e_ha, data_type: double, description: "Upper end of its 90% interval, in t CO2e/ha."}
      - {name: area_ha, data_type: double, description: "Size of the stratum in ha, where known."}
      - {name: stock_tco2e, data_type: double, description: "Stock of the whole stratum, in t CO2e."}

  - name: project_stocks
    description: CP-AB stock and net change over the strata sampled in each survey, weighted by their size.
    config: {meta: {empty_without: ["[census]"]}}
    data_tests:
      - grain: {arguments: {columns: [survey]}}
    columns:
      - {name: survey, data_type: varchar, description: Census or campaign.}
      - {name: survey_date, data_type: date, description: Day on which its last plot was measured.}
      - {name: stratum_count, data_type: bigint, description: Strata sampled.}
      - {name: plot_count, data_type: bigint, description: Plots.}
      - {name: area_ha, data_type: double, description: Their size in ha; NULL if one has none.}
      - name: stock_tco2e_ha
        data_type: double
        description: Mean stock in t CO2e/ha; NULL if there are several strata and one has no size.
      - name: standard_error_tco2e_ha
        data_type: double
        description: Its standard error in t CO2e/ha; NULL with one plot in a stratum.
      - {name: ci_low_tco2e_ha, data_type: double, description: "Lower end of its 90% interval, in t CO2e/ha."}
      - {name: ci_high_tco2e_ha, data_type: double, description: "Upper end of its 90% interval, in t CO2e/ha."}
      - {name: stock_tco2e, data_type: double, description: Total stock in t CO2e.}
      - {name: remeasured_area_ha, data_type: double, description: "Size of the strata that have a change, in ha."}
      - name: net_tco2e_ha_yr
        data_type: double
        description: Mean net change of those strata, in t CO2e/ha a year (Eq 6).
      - {name: net_standard_error_tco2e_ha_yr, data_type: double, description: Its standard error in t CO2e/ha a year.}
      - name: net_ci_low_tco2e_ha_yr
        data_type: double
        description: Lower end of its 90% interval, in t CO2e/ha a year.
      - name: net_ci_high_tco2e_ha_yr
        data_type: double
        description: Upper end of its 90% interval, in t CO2e/ha a year.
      - {name: net_tco2e_yr, data_type: double, description: Total net change in t CO2e a year.}
      - name: implausible_gain_share
        data_type: double
        description: "Share of the gain that rests on implausible growth, from 0 to 1."
