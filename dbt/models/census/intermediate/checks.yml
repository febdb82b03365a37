models:
  - name: int_initial_inventories
    description: The inventory that gives each stratum its initial stock.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - {name: stratum, data_type: varchar, description: Stratum.}
      - {name: survey, data_type: varchar, description: Census or campaign.}
      - {name: oldest_date, data_type: date, description: Day on which its first plot was measured.}
      - {name: start_date, data_type: date, description: Start of the project.}
      - {name: is_recent, data_type: boolean, description: Whether it was at most five years old at the start.}

  - name: int_census_compliance
    description: Requirements of CP-AB.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - {name: standard, data_type: varchar, description: Standard that sets the requirement.}
      - {name: section, data_type: varchar, description: Its section.}
      - {name: requirement, data_type: varchar, description: What it asks.}
      - {name: scope, data_type: varchar, description: "A stratum, or `project`."}
      - {name: observed, data_type: varchar, description: What the project shows.}
      - {name: status, data_type: varchar, description: "pass, fail or unknown."}
