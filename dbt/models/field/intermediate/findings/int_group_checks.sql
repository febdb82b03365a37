-- PT006 5.2.3: when plants may be sampled as a group, and how. A departure warns, and the group still counts.
{% set sample_key = 'survey, plot_id, subplot_id, group_id' %}

with

crops as (
    select
        list_transform({{ setting('field.primary_crops', 'varchar[]') }}, lambda crop: {{ taxon_name('crop') }}) as taxa
),

groups as (
    select
        groups.*,
        names.species_key,
        list_has_any(crops.taxa, [names.scientific_name, names.accepted_name, names.genus]) as is_primary_crop,
        {{ required_sample_count('groups.group_size') }} as required_count
    from {{ ref('int_groups') }} as groups
    inner join {{ ref('int_names') }} as names on groups.recorded_species = names.recorded_name
    cross join crops
    where
        groups.status = 'alive' and groups.group_size is not null
        and (groups.habit != 'non_woody' or groups.has_mixed_species)
),

samples as not materialized (
    select
        survey,
        plot_id,
        subplot_id,
        group_id,
        plant_id,
        stratum,
        source_file,
        source_sheet,
        source_row,
        if(dbh_method = 'measured', dbh_cm, null) as dbh_cm,
        if(d10_method = 'measured', d10_cm, null) as d10_cm,
        if(height_method = 'measured', height_m, null) as height_m
    from {{ ref('group_samples') }}
    where exclusion_reason is null
),

-- Samples of one group that lack their group_id each stand for the whole group.
lookalikes as (
    select
        survey,
        plot_id,
        subplot_id,
        species_key,
        group_size,
        count(*) as group_count
    from groups
    where sample_count <= 1 and group_size > 1 and exclusion_reason is null
    group by all
    having count(*) > 1
),

judged as (
    select
        groups.*,
        groups.exclusion_reason is null as counts,
        lookalikes.group_count
    from groups
    left join lookalikes
        on
            groups.survey = lookalikes.survey and groups.plot_id = lookalikes.plot_id
            and groups.subplot_id = lookalikes.subplot_id and groups.species_key = lookalikes.species_key
            and groups.group_size = lookalikes.group_size and groups.sample_count <= 1
),

problems as (
    select
        survey,
        plot_id,
        subplot_id,
        group_id as plant_id,
        stratum,
        source_file,
        source_sheet,
        source_row,
        if(
            counts and group_size < 6,
            format('has only {} plants.', group_size),
            null
        ) as group_too_small,
        if(
            has_mixed_species,
            format('holds several species, and is computed as {}.', recorded_species),
            null
        ) as group_mixed_species,
        case
            when has_mixed_years then 'holds several planting years.'
            when counts and planting_year is null then 'has no planting year.'
        end as group_planting_year,
        if(
            counts and sample_count < least(required_count, group_size),
            format(
                'has {} measured samples for {} plants. PT006 Table 2 asks for {}.',
                sample_count, group_size, required_count
            ),
            null
        ) as group_too_few_samples,
        if(
            counts and dbh_cm >= 10 and not is_primary_crop,
            format('has a mean DBH of {:.1f} cm, and is no primary crop.', dbh_cm),
            null
        ) as group_too_thick,
        case
            when dead_sample_count > 0
                then format('has dead samples ({}), which are left out of its means and its count.', dead_sample_count)
            when short_sample_count between 1 and sample_count - 1
                then 'has samples on both sides of 1.3 m, and their mean height decides for all.'
        end as group_uneven,
        if(
            group_count > 1,
            format(
                'is one of {} groups of {} plants of this species with one sample each, and each counts in full.',
                group_count, group_size
            ),
            null
        ) as group_repeated
    from judged
),

-- Medians are costly, so they are taken only for groups with a wide spread.
wide_groups as (
    select {{ sample_key }}
    from samples
    group by all
    having
        count(*) >= 3
        and greatest(max(dbh_cm) / min(dbh_cm), max(d10_cm) / min(d10_cm), max(height_m) / min(height_m)) > 3
),

outliers as (
    select
        *,
        median(size) over dimension_of_group as median_size
    from (
        unpivot (
            select samples.* from samples semi join wide_groups using ({{ sample_key }}) -- noqa: ST07
        ) on dbh_cm, d10_cm, height_m into name dimension value size
    )
    window dimension_of_group as (partition by {{ sample_key }}, dimension)
    qualify count(*) over dimension_of_group >= 3 and greatest(size / median_size, median_size / size) > 3
),

checks as (
    select
        * exclude (problem),
        format('Group {} {}', plant_id, problem) as message
    from (unpivot problems on columns('^group_') into name code value problem)
    union all by name
    select
        * exclude (group_id, dimension, size, median_size),
        'group_outlier' as code,
        format(
            'A sample of group {} has a {} of {:.1f}, against a median of {:.1f}.',
            group_id, dimension, size, median_size
        ) as message
    from outliers
)

select
    code,
    message,
    survey,
    plot_id,
    subplot_id,
    plant_id,
    stratum,
    source_file,
    source_sheet,
    source_row
from checks
