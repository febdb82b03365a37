models:
  - name: stem_changes
    description: >-
      The fate of each tree between two visits, and its gain or loss over that interval (CP-AB Eq 7 and 8). Untagged
      plants and groups have one row per subplot and species. Tonnes are times each tree's `tree_weight` in census_trees.
    config: {meta: {empty_without: ["[census]"]}}
    data_tests:
      - grain:
          arguments:
            columns: [survey, plot_id, subplot_id, tag, fate, scientific_name]
            nullable: [tag]
      - holds: {arguments: {condition: "loss_tco2e >= 0 and (ingrowth_tco2e >= 0 or fate in ('survivor', 'returned'))"}}
    columns:
      - {name: survey, data_type: varchar, description: The later survey.}
      - {name: plot_id, data_type: varchar, description: Sample plot.}
      - {name: subplot_id, data_type: varchar, description: "Subplot, or the plot where it is measured whole."}
      - name: tag
        data_type: varchar
        description: Mark by which the tree is followed; NULL for groups and untagged plants.
      - {name: plant_id, data_type: varchar, description: "Plant or group, as in `plants`."}
      - name: fate
        data_type: varchar
        description: >-
          survivor, recruit, death, removal (absent), shrunk (under the minimum), missed (absent, but alive later),
          returned or untagged.
      - {name: scientific_name, data_type: varchar, description: Species or genus.}
      - {name: earlier_scientific_name, data_type: varchar, description: Its name when it was last measured alive.}
      - {name: stratum, data_type: varchar, description: Stratum.}
      - {name: start_survey, data_type: varchar, description: Survey of the previous usable visit.}
      - name: interval_years
        data_type: double
        description: Years since the previous usable visit, as days / 365.25.
      - {name: start_count, data_type: bigint, description: Plants in the earlier stock.}
      - {name: end_count, data_type: bigint, description: Plants in the later stock.}
      - name: start_dbh_cm
        data_type: double
        description: DBH in cm when it was last measured alive; for a recruit, the DBH at which it entered.
      - {name: end_dbh_cm, data_type: double, description: DBH in cm at the later visit.}
      - {name: is_tag_reused, data_type: boolean, description: Whether the tag has passed from one tree to another.}
      - name: is_restated
        data_type: boolean
        description: Whether the earlier tree was computed again with the later name, constants or source of height.
      - name: is_dbh_imputed
        data_type: boolean
        description: Whether a DBH was estimated, so that there is no measured growth.
      - name: implausible
        data_type: varchar
        description: "`growth` or `shrinkage` where the change of DBH is beyond the limits in the settings."
      - {name: start_stock_tco2e, data_type: double, description: "Stock at the earlier visit, in t CO2e."}
      - {name: end_stock_tco2e, data_type: double, description: "Stock at the later visit, in t CO2e."}
      - {name: gain_tco2e, data_type: double, description: Gain in t CO2e; negative for a tree that shrank.}
      - {name: loss_tco2e, data_type: double, description: "Loss in t CO2e: the earlier stock of a tree that is gone."}
      - name: ingrowth_tco2e
        data_type: double
        description: >-
          A recruit's stock as it entered, or what a survivor's change of weight adds, in t CO2e. It is not gain.
      - name: missed_tco2e
        data_type: double
        description: Stock that left (negative) or re-entered the inventory with a missed tree, in t CO2e.
      - name: uncredited_tco2e
        data_type: double
        description: >-
          The rest of the change in stock, in t CO2e: restatements, excluded growth, and branches under Eq 8.
      - {name: source_file, data_type: varchar, description: "File of the later record, else of the earlier."}
      - {name: source_sheet, data_type: varchar, description: Sheet in that file.}
      - {name: source_row, data_type: integer, description: Row in that file.}
      - {name: earlier_source_file, data_type: varchar, description: File of the earlier record.}
      - {name: earlier_source_row, data_type: integer, description: Row of the earlier record.}

  - name: plot_stock_changes
    description: >-
      Yearly gain and loss of each plot, over the subplots that were measured twice (CP-AB Eq 7 and 8). These are as
      measured, also under the no-growth option.
    config: {meta: {empty_without: ["[census]"]}}
    data_tests:
      - grain: {arguments: {columns: [survey, plot_id]}}
    columns:
      - {name: survey, data_type: varchar, description: The later survey.}
      - {name: plot_id, data_type: varchar, description: Sample plot.}
      - {name: stratum, data_type: varchar, description: Stratum.}
      - {name: start_survey, data_type: varchar, description: Survey of the previous usable visit.}
      - {name: subplot_count, data_type: bigint, description: Subplots measured both times.}
      - {name: area_ha, data_type: double, description: Their area in ha.}
      - name: interval_years
        data_type: double
        description: Years since the previous usable visit, as days / 365.25.
      - {name: survivor_count, data_type: bigint, description: "Tagged trees that lived on, or were found again."}
      - {name: recruit_count, data_type: bigint, description: Tagged trees that reached the minimum DBH.}
      - {name: death_count, data_type: bigint, description: Tagged trees recorded dead.}
      - {name: removal_count, data_type: bigint, description: Tagged trees that are absent.}
      - {name: gain_tco2e_yr, data_type: double, description: Gain in t CO2e a year.}
      - {name: loss_tco2e_yr, data_type: double, description: Loss in t CO2e a year.}
      - {name: net_tco2e_yr, data_type: double, description: "Gain less loss, in t CO2e a year."}
      - name: ingrowth_tco2e_yr
        data_type: double
        description: Stock of recruits as they entered, with survivors' changes of weight, in t CO2e a year.
      - name: missed_tco2e_yr
        data_type: double
        description: Change in stock due to missed trees, in t CO2e a year.
      - name: uncredited_tco2e_yr
        data_type: double
        description: Other change in stock that is neither gain nor loss, in t CO2e a year.
      - {name: stock_change_tco2e_yr, data_type: double, description: "Difference of the two stocks, in t CO2e a year."}
      - name: implausible_gain_tco2e_yr
        data_type: double
        description: Part of the gain that rests on implausible growth, in t CO2e a year.
      - name: untagged_net_tco2e_yr
        data_type: double
        description: Part of the net change that comes from untagged plants, in t CO2e a year.
      - name: is_area_nominal
        data_type: boolean
        description: "True for a plot with no size, such as a prism plot, which is given the project's median."

  - name: stratum_stock_changes
    description: >-
      Yearly gain, loss and net change of each stratum (CP-AB Eq 6 and 9), with the terms that reconcile them with the
      difference of stocks.
    config: {meta: {empty_without: ["[census]"]}}
    data_tests:
      - grain: {arguments: {columns: [stratum, survey]}}
    columns:
      - {name: stratum, data_type: varchar, description: Stratum.}
      - {name: survey, data_type: varchar, description: The later survey.}
      - name: growth_method
        data_type: varchar
        description: "`allometric` (Eq 7), `commercial_stem` (Eq 8) or `none`."
      - {name: plot_count, data_type: bigint, description: Plots measured both times.}
      - {name: sampled_area_ha, data_type: double, description: "Total area of those plots in ha; NULL if one has none."}
      - {name: interval_years, data_type: double, description: "Mean interval of the plots in years, weighted by area."}
      - {name: gain_tco2e_ha_yr, data_type: double, description: Gain in t CO2e/ha a year (Eq 9).}
      - {name: loss_tco2e_ha_yr, data_type: double, description: Loss in t CO2e/ha a year.}
      - {name: net_tco2e_ha_yr, data_type: double, description: "Gain less loss, in t CO2e/ha a year (Eq 6)."}
      - name: standard_error_tco2e_ha_yr
        data_type: double
        description: Standard error of the net change, in t CO2e/ha a year.
      - name: ci_low_tco2e_ha_yr
        data_type: double
        description: Lower end of its 90% interval, in t CO2e/ha a year.
      - name: ci_high_tco2e_ha_yr
        data_type: double
        description: Upper end of its 90% interval, in t CO2e/ha a year.
      - name: ingrowth_tco2e_ha_yr
        data_type: double
        description: Stock of recruits as they entered, with survivors' changes of weight, in t CO2e/ha a year.
      - name: missed_tco2e_ha_yr
        data_type: double
        description: Change in stock due to missed trees, in t CO2e/ha a year.
      - name: uncredited_tco2e_ha_yr
        data_type: double
        description: Other change in stock that is neither gain nor loss, in t CO2e/ha a year.
      - name: stock_change_tco2e_ha_yr
        data_type: double
        description: >-
          Difference of stocks on the same plots, in t CO2e/ha a year: net + ingrowth + missed + uncredited.
      - name: implausible_gain_tco2e_ha_yr
        data_type: double
        description: Part of the gain that rests on implausible growth, in t CO2e/ha a year.
      - name: untagged_net_tco2e_ha_yr
        data_type: double
        description: Part of the net change that comes from untagged plants, in t CO2e/ha a year.
      - {name: area_ha, data_type: double, description: "Size of the stratum in ha, where known."}
      - {name: net_tco2e_yr, data_type: double, description: "Net change of the whole stratum, in t CO2e a year."}
      - name: implausible_gain_share
        data_type: double
        description: "Share of the gain that rests on implausible growth, from 0 to 1."
