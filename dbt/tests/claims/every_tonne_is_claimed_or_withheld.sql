{{ config(meta={'dagster': {'ref': {'name': 'area_claims'}}}) }}

-- In each stratum the farms' claims add up to what is left of its claim, and with what is withheld to PU008's net.
with

farms as (
    select
        stratum,
        fsum(claimable_tco2e) as claimable_tco2e,
        fsum(abs(net_tco2e) + claimable_tco2e) as scale_tco2e,
        bool_and(coalesce(claimable_tco2e > 0 or (claimable_tco2e = 0 and withheld_reason is not null), false))
            as is_explained
    from {{ ref('area_claims') }}
    group by stratum
),

withheld as (
    select
        stratum,
        fsum(tco2e) as tco2e
    from {{ ref('withheld_carbon') }}
    group by stratum
)

select strata.stratum
from {{ ref('stratum_claims') }} as strata
left join farms on strata.stratum = farms.stratum
left join withheld on strata.stratum = withheld.stratum
where (
    farms.is_explained
    and abs(strata.claimable_tco2e - strata.set_off_tco2e - farms.claimable_tco2e) < 1e-8 * (10 + farms.scale_tco2e)
    and abs(strata.net_tco2e - coalesce(withheld.tco2e, 0) - farms.claimable_tco2e) < 1e-8 * (10 + farms.scale_tco2e)
) is not true
