with

trees as (
    select * from {{ ref('census_trees') }}
    where is_in_stock
),

-- The parameters that each tree's stock or growth rests on.
uses as (
    select
        scientific_name,
        dbh_cm,
        plant_count * tree_weight as weighted_count,
        {{ setting('census.stock_method', 'varchar') }} = 'bcef' as uses_bcef,
        {{ growth_method() }} as growth_method,
        unnest(['equation', 'volume_equation', 'bcef', 'wood_density']) as parameter,
        unnest([equation_id, volume_equation_id, factor_id, scientific_name]) as subject
    from trees
)

select
    parameter,
    subject,
    scientific_name,
    bool_or(case parameter
        when 'equation' then not uses_bcef or growth_method = 'allometric'
        when 'volume_equation' then uses_bcef or growth_method = 'commercial_stem'
        when 'bcef' then uses_bcef
        when 'wood_density' then growth_method = 'commercial_stem'
    end) as is_in_use,
    min(dbh_cm) as min_dbh_cm,
    max(dbh_cm) as max_dbh_cm,
    sum(pi() * power(dbh_cm / 200, 2) * weighted_count) as basal_area_m2
from uses
where subject is not null
group by parameter, subject, scientific_name
