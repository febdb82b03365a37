models:
  - name: int_planting_compliance
    description: Requirements of aOCP.
    config: {meta: {empty_without: [raw.plantings]}}
    columns:
      - {name: standard, data_type: varchar, description: Standard that sets the requirement.}
      - {name: section, data_type: varchar, description: Its section.}
      - {name: requirement, data_type: varchar, description: What it asks.}
      - {name: scope, data_type: varchar, description: "A stratum, or `project`."}
      - {name: observed, data_type: varchar, description: What the project shows.}
      - {name: status, data_type: varchar, description: "pass, fail or unknown."}
