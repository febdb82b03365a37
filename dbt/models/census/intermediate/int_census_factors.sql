with

names as (
    select * from {{ ref('int_names') }}
),

-- A yield table competes as an equation whose range is that of its diameters.
equations_and_tables as (
    select * from {{ source('raw', 'volume_equations') }}
    union all by name
    select
        table_id as equation_id,
        applies_to,
        if(count(merchantable_height_m) > 0, 'merchantable', 'total') as height,
        min(rank) as rank,
        min(dbh_cm) as min_dbh_cm,
        max(dbh_cm) as max_dbh_cm
    from {{ source('raw', 'yield_tables') }}
    group by table_id, applies_to
),

equations as (
    select
        equations.*,
        {{ applies_to_taxon('equations.applies_to', 'names') }} as taxon
    from equations_and_tables as equations
    left join names on equations.applies_to = names.recorded_name
),

factors as (
    select
        factors.*,
        {{ applies_to_taxon('factors.applies_to', 'names') }} as taxon
    from {{ source('raw', 'expansion_factors') }} as factors
    left join names on factors.applies_to = names.recorded_name
    where coalesce(factors.bcef_t_m3, factors.bef) > 0
),

trees as (
    select
        scientific_name,
        genus,
        stratum,
        dbh_cm
    from {{ ref('plants') }}
    where dbh_cm is not null
    union
    select
        scientific_name,
        genus,
        stratum,
        dbh_cm
    from {{ ref('int_sample_trees') }}
),

-- The names that may apply to a tree, closest first.
candidates as (
    select
        scientific_name,
        stratum,
        dbh_cm,
        unnest([scientific_name, genus, '*']) as taxon,
        unnest([1, 2, 3]) as closeness
    from trees
    where {{ setting('census.stock_method', 'varchar') }} is not null
),

chosen_equations as (
    select
        candidates.scientific_name,
        candidates.stratum,
        candidates.dbh_cm,
        equations.equation_id as volume_equation_id,
        coalesce(equations.height = 'merchantable', false) as takes_merchantable_height
    from candidates
    inner join equations
        on
            candidates.taxon = equations.taxon
            and candidates.dbh_cm >= coalesce(equations.min_dbh_cm, 0)
            and candidates.dbh_cm <= coalesce(equations.max_dbh_cm, 'infinity')
    qualify row_number() over (
        partition by candidates.scientific_name, candidates.stratum, candidates.dbh_cm
        order by candidates.closeness asc, equations.rank asc nulls last, equations.equation_id asc
    ) = 1
),

-- Of rows that apply equally, a stated BCEF comes before a BEF, and the lower before the higher.
chosen_factors as (
    select
        candidates.scientific_name,
        candidates.stratum,
        candidates.dbh_cm,
        concat_ws(' in ', factors.applies_to, factors.stratum) as factor_id,
        factors.bcef_t_m3,
        factors.bef
    from candidates
    inner join factors
        on candidates.taxon = factors.taxon and coalesce(factors.stratum, candidates.stratum) = candidates.stratum
    qualify row_number() over (
        partition by candidates.scientific_name, candidates.stratum, candidates.dbh_cm
        order by candidates.closeness, factors.stratum is null, factors.bcef_t_m3, factors.bef, factors.applies_to
    ) = 1
)

select
    scientific_name,
    stratum,
    dbh_cm,
    chosen_equations.volume_equation_id,
    chosen_equations.takes_merchantable_height,
    chosen_factors.factor_id,
    chosen_factors.bcef_t_m3,
    chosen_factors.bef
from chosen_equations
full outer join chosen_factors using (scientific_name, stratum, dbh_cm) -- noqa: ST07
