with

samples as (
    select * from {{ ref('int_sample_trees') }}
),

compared as (
    select * from {{ ref('validation_trees') }}
    where parameter != 'wood_density'
),

problems as (
    select
        if(samples.problem is null and samples.age_years < 15, 'sample_tree_young', 'sample_tree_unused') as code,
        printf('Sample tree %s validates no allometric equation: ', samples.tree_id) || case
            when samples.problem is not null then samples.problem
            when samples.age_years < 15 then 'it is under 15 years old.'
            when coalesce(samples.weighed_kg, samples.bole_m3) is null
                then 'it needs agb_kg, or wet weights and dry ratios, or its bole''s diameters and length.'
            else 'no equation applies to it, or it lacks a height or wood density that is needed.'
        end as message,
        samples.source_file,
        samples.source_sheet,
        samples.source_row
    from samples
    anti join compared
        on
            samples.tree_id = compared.tree_id
            and samples.problem is null
            and (compared.parameter = 'equation' or {{ setting('census.stock_method', 'varchar') }} = 'bcef')
    union all by name
    select
        'wood_sample_unused' as code,
        case
            when unusable_count > 0
                then printf(
                    '%d samples of tree %s give no density of 0.05 to 1.5 g/cm3, or Pilodyn reading of up to 40 mm.',
                    unusable_count, tree_id
                )
            when measured_g_cm3 is null
                then printf('No usable calibration covers the Pilodyn reading of tree %s, %g mm.', tree_id, pilodyn_mm)
            else printf('Tree %s is a %s, which has no density in use to validate.', tree_id, scientific_name)
        end as message,
        columns('source_')
    from {{ ref('int_sample_densities') }}
    where unusable_count > 0 or measured_g_cm3 is null or selected_g_cm3 is null
    union all by name
    select
        'validation_' || status as code,
        printf(
            'The %s "%s" %s: %d trees (%d needed) measure %+.1f%% against it%s. ',
            replace(parameter, '_', ' '),
            subject,
            if(status = 'fail', 'fails validation', 'is not validated'),
            tree_count,
            required_tree_count,
            100 * relative_difference,
            if(is_biased, ', with a bias', '')
        ) || case
            when status = 'fail' and parameter = 'wood_density'
                then printf('The figures still use it. Sample more widely, starting from %.3f g/cm3.', refitted_value)
            when status = 'fail'
                then printf(
                    'The figures still use it. Choose another, or the refitted %s.',
                    coalesce(refitted_expression, printf('%.4g t/m3', refitted_value))
                )
            when tree_count < required_tree_count then 'Sample more trees.'
            else printf('The sample represents only %.0f%% of the inventory''s sizes or species.', 100 * coverage)
        end as message
    from {{ ref('parameter_validation') }}
    where status != 'pass'
    union all by name
    select
        'expansion_factor_unusable' as code,
        'This row is left out: it needs a bcef_t_m3 or a bef above zero.' as message,
        columns('source_')
    from {{ source('raw', 'expansion_factors') }}
    where (coalesce(bcef_t_m3, bef) > 0) is not true and {{ setting('census.stock_method', 'varchar') }} is not null
)

select
    code,
    message,
    source_file,
    source_sheet,
    source_row
from problems
