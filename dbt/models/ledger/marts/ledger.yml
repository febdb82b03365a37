sources:
  - name: raw
    schema: raw
    tables:
      - name: ledger_claims
        description: Each claim.json of the ledger.
        columns:
          - &claim_number {name: claim_number, data_type: integer, description: "Place of the claim in the ledger, from 1."}
          - &claim {name: claim, data_type: varchar, description: "Name of the claim, and of its frozen result."}
          - &claimed_on {name: claimed_on, data_type: date, description: "Day on which it was made, in UTC."}
          - &entry_count {name: entry_count, data_type: bigint, description: Entries.}
          - &claimable {name: claimable_tco2e, data_type: double, description: "The programme's claimable total when the claim was made, in tCO2e."}
          - &unchecked {name: unchecked_tco2e, data_type: double, description: "The part of that total which nothing checked, in tCO2e; 0 unless the settings allowed it."}
          - &remembered {name: remembered_tco2e, data_type: &tonnes "decimal(18,3)", description: "Loss on felled farms that were later deleted or unseen, which the ledger takes off that total, in tCO2e."}
          - &balance {name: balance_tco2e, data_type: *tonnes, description: "Sum of the entries so far, in tCO2e; 0 or more. Not registry credits."}
          - &buffer_balance {name: buffer_balance_tco2e, data_type: *tonnes, description: "Buffer that is held beside the balance, in tCO2e."}
          - &payable {name: payable_tco2e, data_type: *tonnes, description: "Carbon that the claim made payable, in tCO2e; 0 or more."}
          - &price {name: price_per_tco2e, data_type: "decimal(18,6)", description: Price that was set when the claim was made; NULL if none was.}
          - &currency {name: currency, data_type: varchar, description: Currency of the price.}
          - &farmer_share {name: farmer_share, data_type: "decimal(18,6)", description: Share of the price that goes to the farmer.}
          - &sha256 {name: sha256, data_type: varchar, description: "Digest of its claim.json, which covers the whole ledger up to it."}
      - name: ledger_entries
        description: Each entries.csv of the ledger.
        columns:
          - *claim_number
          - &entry {name: entry, data_type: bigint, description: Number of the row within its claim's file.}
          - &area_id {name: area_id, data_type: varchar, description: "Farm, which may since have been deleted from `areas`."}
          - &farmer_id {name: farmer_id, data_type: varchar, description: Who farmed it at the claim.}
          - &vintage {name: vintage, data_type: integer, description: Calendar year in which the growth is counted.}
          - &kind {name: kind, data_type: varchar, description: "credit, reversal, transfer_in, transfer_out, or buffer where only the buffer changes."}
          - &cause {name: cause, data_type: varchar, description: "Why, such as growth, refit, correction, boundary, felled, left, deleted, split or new_farmer."}
          - &tco2e {name: tco2e, data_type: *tonnes, description: "Amount after the buffer, in tCO2e; negative for a reversal or a transfer out."}
          - &buffer {name: buffer_tco2e, data_type: *tonnes, description: "Change of the buffer, in tCO2e."}
          - &other_area_id {name: other_area_id, data_type: varchar, description: The farm at the other end of a transfer.}
      - name: ledger_payables
        description: Each payables.csv of the ledger.
        columns:
          - *claim_number
          - *entry
          - *area_id
          - *farmer_id
          - *payable
          - {name: carried_tco2e, data_type: *tonnes, description: "Carbon that was paid for on another farm and now counts against this one, or the reverse, in tCO2e."}

  - name: ml
    schema: ml
    tables:
      - name: ledger_next_claim
        description: Written by Python, and published as `marts.ledger_next_claim`.
        columns: &next_claim
          - *kind
          - *cause
          - *entry_count
          - {name: area_count, data_type: integer, description: Farms.}
          - *tco2e
          - *buffer

models:
  - name: ledger
    description: The programme's own record of what it has claimed, one row per entry. These are not registry credits.
    data_tests:
      - grain: {arguments: {columns: [claim_number, entry]}}
    columns: [*claim, *area_id, *farmer_id, *vintage, *kind, *tco2e, *buffer, *cause, *other_area_id, *claim_number, *entry]

  - name: ledger_claims
    description: What each claim added, and where the ledger and its buffer then stood, one row per claim.
    data_tests:
      - grain: {arguments: {columns: [claim_number]}}
      - holds: {name: no_claim_exceeds_the_claimable_total, arguments: {condition: "cast(balance_tco2e as double) <= claimable_tco2e"}}
    columns:
      - *claim_number
      - *claim
      - *claimed_on
      - *entry_count
      - &credited {name: credited_tco2e, data_type: *tonnes, description: "Credits, in tCO2e."}
      - &reversed {name: reversed_tco2e, data_type: *tonnes, description: "Reversals, as a positive number, in tCO2e."}
      - {name: moved_tco2e, data_type: *tonnes, description: "Carbon that followed its land to another farm or farmer, in tCO2e."}
      - *balance
      - *claimable
      - *unchecked
      - *remembered
      - {name: new_tco2e, data_type: *tonnes, description: "Rise of the balance above its earlier peak: what was never claimed before, in tCO2e."}
      - *buffer_balance
      - {name: buffer_covers_tco2e, data_type: *tonnes, description: "What the balance falls short of its peak, as far as the buffer covers it, in tCO2e."}
      - {name: to_make_good_tco2e, data_type: *tonnes, description: "The rest of that shortfall, which later growth must make good, in tCO2e."}
      - *payable
      - *price
      - *currency
      - *farmer_share
      - *sha256

  - name: ledger_areas
    description: Balances after the last claim, one row per farm that the ledger has ever credited or paid for.
    data_tests:
      - grain: {arguments: {columns: [area_id]}}
      - holds: {name: no_farm_is_overdrawn, arguments: {condition: "least(balance_tco2e, buffer_balance_tco2e, paid_ahead_tco2e) >= 0"}}
    columns:
      - *area_id
      - {name: farmer_id, data_type: varchar, description: Who farmed it at its last entry.}
      - *credited
      - *reversed
      - {name: transferred_tco2e, data_type: *tonnes, description: "Transfers in less transfers out, in tCO2e."}
      - *balance
      - *buffer_balance
      - {name: paid_for_tco2e, data_type: *tonnes, description: "Carbon on this land that claims have made payable, to whichever farmer, in tCO2e."}
      - &paid_ahead {name: paid_ahead_tco2e, data_type: *tonnes, description: "Paid for and since reversed, in tCO2e. It is never paid back; growth makes it good before the next payment."}

  - name: ledger_farmers
    description: Balances after the last claim, one row per farmer, and one with no farmer_id for the farms that have none.
    data_tests:
      - grain: {arguments: {columns: [farmer_id], nullable: [farmer_id]}}
    columns:
      - {name: farmer_id, data_type: varchar, description: Farmer.}
      - {name: area_count, data_type: integer, description: "Their farms in `ledger_areas`."}
      - *balance
      - *buffer_balance
      - {name: payable_tco2e, data_type: *tonnes, description: "Carbon that all claims have made payable to this farmer, in tCO2e."}
      - *paid_ahead

  - name: ledger_vintages
    description: Balances after the last claim, one row per calendar year of growth.
    data_tests:
      - grain: {arguments: {columns: [vintage]}}
    columns: [*vintage, *credited, *reversed, *balance, *buffer_balance]

  - name: ledger_next_claim
    description: What a claim on this result would add to the ledger, one row per kind and cause. Empty before the first claim.
    data_tests:
      - grain: {arguments: {columns: [kind, cause]}}
    columns: *next_claim

unit_tests:
  - name: the_buffer_covers_a_shortfall_and_growth_makes_good_the_rest
    model: ledger_claims
    given:
      - input: ref('ledger')
        format: csv
        rows: |
          claim_number,kind,tco2e
          1,credit,100
          2,credit,5
          2,reversal,-45
          3,credit,35
          4,credit,25
      - input: source('raw', 'ledger_claims')
        format: csv
        rows: |
          claim_number,balance_tco2e,buffer_balance_tco2e
          1,100,25
          2,60,15
          3,95,23
          4,120,30
    expect:
      format: csv
      rows: |
        claim_number,credited_tco2e,reversed_tco2e,new_tco2e,buffer_covers_tco2e,to_make_good_tco2e
        1,100,0,100,0,0
        2,5,45,0,15,25
        3,35,0,0,5,0
        4,25,0,20,0,0

  - name: a_farm_keeps_what_was_paid_for_under_its_new_farmer
    model: ledger_areas
    given:
      - input: ref('ledger')
        format: csv
        rows: |
          claim_number,area_id,farmer_id,kind,tco2e,buffer_tco2e
          1,A,old,credit,10,2
          2,A,old,transfer_out,-10,-2
          2,A,new,transfer_in,10,2
          2,A,new,reversal,-4,-1
      - input: source('raw', 'ledger_payables')
        format: csv
        rows: |
          claim_number,area_id,farmer_id,payable_tco2e,carried_tco2e
          1,A,old,10,0
    expect:
      format: csv
      rows: |
        area_id,farmer_id,credited_tco2e,reversed_tco2e,transferred_tco2e,balance_tco2e,buffer_balance_tco2e,paid_for_tco2e,paid_ahead_tco2e
        A,new,10,4,0,6,1,10,4
