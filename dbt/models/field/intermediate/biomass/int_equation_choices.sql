-- PT006 5.3.3: the order in which a plant of each name and habit tries the equations.
with

names as (
    select * from {{ ref('int_names') }}
),

subjects as (
    select
        names.recorded_name,
        names.accepted_name,
        names.genus,
        names.former_genus,
        habits.habit
    from names
    cross join (values ('tree'), ('shrub'), ('palm')) as habits (habit)
),

equations as (
    select
        listed.*,
        lower(trim(listed.applies_to)) as target,
        -- "Grevillea" is the genus here, although as a common name it means one species.
        {{ taxon_name('listed.applies_to') }} as written_taxon,
        nullif(names.accepted_name, 'UNKNOWN_species') as target_taxon
    from {{ source('raw', 'equations') }} as listed
    left join names on listed.applies_to = names.recorded_name
    where listed.is_enabled
),

candidates as (
    select
        subjects.recorded_name,
        subjects.habit,
        equations.equation_id,
        case
            when equations.target = '*' then 4
            when equations.target in ('tree', 'shrub', 'palm') then if(equations.target = subjects.habit, 3, null)
            when equations.written_taxon in (subjects.genus, subjects.former_genus) then 2
            when equations.target_taxon = subjects.genus then 2
            when equations.target_taxon = subjects.accepted_name then 1
        end as specificity,
        equations.origin,
        equations.rank,
        equations.out_of_range = 'next'
        and coalesce(
            equations.min_dbh_cm, equations.max_dbh_cm, equations.min_d10_cm, equations.max_d10_cm,
            equations.min_height_m, equations.max_height_m
        ) is not null as passes_on,
        struct_pack(
            equations.equation_id, equations.min_dbh_cm, equations.max_dbh_cm, equations.min_d10_cm,
            equations.max_d10_cm, equations.min_height_m, equations.max_height_m
        ) as valid_range
    from subjects
    cross join equations
    where specificity is not null
    union all by name
    select
        recorded_name,
        habit,
        if(habit = 'shrub', 'pt006_eq6', 'pt006_eq7') as equation_id,
        5 as specificity,
        false as passes_on
    from subjects
),

ordered as (
    select
        *,
        row_number() over (
            partition by recorded_name, habit
            order by specificity asc, origin = 'published' asc, rank asc nulls last, passes_on desc, equation_id asc
        ) as position
    from candidates
),

-- The search ends at the first equation that takes plants of any size.
reachable as (
    select * from ordered
    qualify position <= min(if(passes_on, null, position)) over (partition by recorded_name, habit)
)

select
    recorded_name,
    habit,
    arg_min(equation_id, position) as first_equation_id,
    list(valid_range order by position) filter (where passes_on) as ranged_equations,
    arg_max(equation_id, position) as last_equation_id
from reachable
group by recorded_name, habit
