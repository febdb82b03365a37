exposures:
  - name: report
    label: Report
    type: analysis
    description: output/report.html, which leads with what may be claimed. Its folded detail reads most other marts too.
    owner: &owner {name: The programme}
    depends_on:
      - ref('programme_claim')
      - ref('stratum_claims')
      - ref('withheld_carbon')
      - ref('change_checks')
      - ref('programme_totals')
      - ref('stratum_uncertainty')
      - ref('plots')
      - ref('findings')
      - ref('compliance')
      - ref('stages')

  - name: map
    label: Map
    type: application
    description: output/map.html, on which any farm or plot can be looked up.
    owner: *owner
    depends_on:
      - ref('areas')
      - ref('area_claims')
      - ref('area_benefits')
      - ref('area_predictions')
      - ref('plots')
      - ref('findings')

  - name: programme_ledger
    label: Ledger
    type: application
    description: The claims in ledger/, with their payment lists and statements. `treeledger claim` appends to it.
    owner: *owner
    depends_on:
      - ref('areas')
      - ref('area_claims')
      - ref('programme_claim')
      - ref('ledger')
      - ref('ledger_areas')
      - ref('ledger_claims')
