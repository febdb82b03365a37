with

-- The macros shrub_agb_kg and tree_agb_kg compute these two. Their expressions are here for the reader.
defaults as (
    select
        'pt006_eq6' as equation_id,
        'shrub' as applies_to,
        'exp(2.474 * ln(d10) - 2.575) * 1.0787' as expression,
        'PT006 Eq 6, as printed, after Paul et al. (2016)' as source,
        null as max_dbh_cm,
        false as is_for_trees
    union all
    -- 212 cm is the thickest of the 4,004 trees that Chave et al. weighed.
    select
        'pt006_eq7' as equation_id,
        'tree, palm' as applies_to,
        '0.0673 * (rho * dbh^2 * h)^0.976' as expression,
        'PT006 Eq 7, after Chave et al. (2014)' as source,
        212 as max_dbh_cm,
        true as is_for_trees
),

-- Rows that share an id share their definition, and differ in what they apply to.
listed as (
    select
        * exclude (applies_to, rank, expression_sql),
        array_to_string(list_sort(list(applies_to) over (partition by equation_id)), ', ') as applies_to
    from {{ source('raw', 'equations') }}
    qualify row_number() over (partition by equation_id order by source_file, source_sheet, source_row) = 1
),

equations as (
    select * from listed
    union all by name
    select
        * exclude (is_for_trees),
        'default' as origin,
        true as is_enabled,
        'kg' as unit,
        'extrapolate' as out_of_range,
        is_for_trees as needs_dbh,
        not is_for_trees as needs_d10,
        is_for_trees as needs_height,
        is_for_trees as needs_wood_density
    from defaults
)

select
    equation_id,
    origin,
    is_enabled,
    applies_to,
    expression,
    unit,
    source,
    min_dbh_cm,
    max_dbh_cm,
    min_d10_cm,
    max_d10_cm,
    min_height_m,
    max_height_m,
    out_of_range,
    needs_dbh,
    needs_d10,
    needs_height,
    needs_wood_density,
    if(out_of_range = 'cap', max_dbh_cm, null) as cap_dbh_cm,
    if(out_of_range = 'cap', max_d10_cm, null) as cap_d10_cm,
    if(out_of_range = 'cap', max_height_m, null) as cap_height_m,
    source_file,
    source_sheet,
    source_row
from equations
