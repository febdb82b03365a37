name: treeledger
profile: treeledger
require-dbt-version: ">=1.11.0"

flags:
  send_anonymous_usage_stats: false

# A subject's folder is its group in Dagster. Marts are published, and so are the user's own models.
models:
  treeledger:
    +materialized: table
    +schema: marts
    core:
      marts: &marts {+contract: {enforced: true}}
    field:
      staging: {+materialized: view, +schema: staging}
      intermediate: &intermediate {+schema: intermediate}
      marts: *marts
    rasters: &layers
      intermediate: *intermediate
      marts: *marts
    design: *layers
    model:
      intermediate:
        +schema: intermediate
        # These read the later groups too.
        int_model_findings: &audit {+meta: {graph_group: audit}}
        int_model_compliance: *audit
      marts:
        +contract: {enforced: true}
        area_predictions: {+meta: {graph_group: carbon}}
    carbon: *layers
    claims: {marts: *marts}
    ledger: {marts: *marts}
    census: *layers
    planting: *layers
    corrections: *layers
    # The schema that a BI tool lists on connecting.
    bi: {+schema: main, +contract: {enforced: true}}

seeds:
  treeledger:
    +schema: reference
