models:
  - name: int_census_visits
    description: Each accepted subplot, or whole plot of another design, in each survey, with its stock and the visit before it.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - {name: survey, data_type: varchar, description: Census or campaign.}
      - {name: plot_id, data_type: varchar, description: Sample plot.}
      - {name: subplot_id, data_type: varchar, description: "Subplot, or the plot where it is measured whole."}
      - {name: stratum, data_type: varchar, description: Stratum.}
      - {name: survey_date, data_type: date, description: Day of the measurement.}
      - name: is_date_assumed
        data_type: boolean
        description: Whether 1 July of the year stands in for a missing date.
      - {name: area_ha, data_type: double, description: Area in ha.}
      - name: is_area_nominal
        data_type: boolean
        description: "True for a plot with no size, such as a prism plot, which is given the project's median."
      - {name: subplot_count, data_type: bigint, description: "Subplots that are followed together."}
      - {name: record_count, data_type: bigint, description: "Woody plants recorded, dead and small ones included."}
      - {name: tree_count, data_type: bigint, description: Trees in the stock.}
      - {name: stock_tco2e, data_type: double, description: Stock in t CO2e; NULL if a tree's cannot be computed.}
      - name: problem
        data_type: varchar
        description: Why the visit, or the interval that ends with it, gives no change.
      - {name: visit_number, data_type: bigint, description: Position among the subplot's usable visits.}
      - {name: chain_number, data_type: bigint, description: Run of visits through which tags can be followed.}
      - {name: is_followed, data_type: boolean, description: Whether the interval that ends here gives a change.}
      - name: do_tags_carry_over
        data_type: boolean
        description: False where the plot has no tag in common with its previous visit.
      - {name: start_survey, data_type: varchar, description: Survey of the previous usable visit.}
      - {name: start_date, data_type: date, description: Day of the previous usable visit.}
      - {name: start_stratum, data_type: varchar, description: Stratum at that visit.}
      - {name: start_area_ha, data_type: double, description: "Area at that visit, in ha."}
      - {name: start_stock_tco2e, data_type: double, description: "Stock at the earlier visit, in t CO2e."}
      - name: interval_years
        data_type: double
        description: Years since the previous usable visit, as days / 365.25.
      - {name: source_file, data_type: varchar, description: File that the row came from.}
      - {name: source_sheet, data_type: varchar, description: Sheet in that file.}
      - {name: source_row, data_type: integer, description: Row in that file.}

  - name: int_census_stems
    description: The fate of each tagged tree in each interval.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - {name: survey, data_type: varchar, description: The later survey.}
      - {name: plot_id, data_type: varchar, description: Sample plot.}
      - {name: subplot_id, data_type: varchar, description: "Subplot, or the plot where it is measured whole."}
      - name: tag
        data_type: varchar
        description: Mark by which the tree is followed; NULL for groups and untagged plants.
      - {name: fate, data_type: varchar, description: "As in `stem_changes`."}
      - {name: earlier_survey, data_type: varchar, description: Survey in which the tree was last in the stock.}
      - {name: is_recorded, data_type: boolean, description: Whether the later survey has a record under its tag.}
      - {name: growth_years, data_type: double, description: Years over which its DBH changed.}
      - {name: is_tag_reused, data_type: boolean, description: Whether the tag has passed from one tree to another.}

  - name: int_untagged_changes
    description: Net change of the plants that cannot be followed by tag, by subplot and species.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - {name: survey, data_type: varchar, description: The later survey.}
      - {name: plot_id, data_type: varchar, description: Sample plot.}
      - {name: subplot_id, data_type: varchar, description: "Subplot, or the plot where it is measured whole."}
      - {name: scientific_name, data_type: varchar, description: Species or genus.}
      - {name: start_count, data_type: bigint, description: Plants in the earlier stock.}
      - {name: end_count, data_type: bigint, description: Plants in the later stock.}
      - {name: start_stock_tco2e, data_type: double, description: "Stock at the earlier visit, in t CO2e."}
      - {name: end_stock_tco2e, data_type: double, description: "Stock at the later visit, in t CO2e."}
      - {name: gain_tco2e, data_type: double, description: "Net increase in t CO2e, less ingrowth."}
      - {name: loss_tco2e, data_type: double, description: Net decrease in t CO2e.}
      - name: ingrowth_tco2e
        data_type: double
        description: Stock at the minimum DBH of the plants by which the number rose, in t CO2e.
      - {name: source_file, data_type: varchar, description: File that the row came from.}
      - {name: source_sheet, data_type: varchar, description: Sheet in that file.}
      - {name: source_row, data_type: integer, description: Row in that file.}
