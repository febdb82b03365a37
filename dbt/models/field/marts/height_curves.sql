-- Least squares of ln H on ln DBH and its square, the form of Eq 2a, from the covariances of the three.
with

pairs as (
    select
        habit,
        valid_dbh_cm,
        ln(valid_dbh_cm) as x,
        ln(valid_height_m) as y
    from {{ ref('int_screened_plants') }}
    where
        exclusion_reason is null and fault is null and valid_dbh_cm is not null and valid_height_m is not null
        and exists (
            select 1 from {{ ref('int_plots') }} as plots
            where plots.stress_e is null
        )
),

moments as (
    select
        habit,
        count(*) as plant_count,
        min(valid_dbh_cm) as min_dbh_cm,
        max(valid_dbh_cm) as max_dbh_cm,
        avg(x) as mean_x,
        avg(x * x) as mean_q,
        avg(y) as mean_y,
        var_pop(x) as xx,
        var_pop(x * x) as qq,
        var_pop(y) as yy,
        covar_pop(x, x * x) as xq,
        covar_pop(x, y) as xy,
        covar_pop(x * x, y) as qy
    from pairs
    group by habit
    having count(*) >= {{ setting('field.min_height_fit_plants', 'integer') }}
),

quadratics as (
    select
        *,
        if(xx * qq - xq * xq > 1e-9 * xx * qq, (xx * qy - xq * xy) / (xx * qq - xq * xq), 0) as free_curvature
    from moments
    where max_dbh_cm > min_dbh_cm and xy > 1e-12
),

-- A curve that bends upward would make thin plants tall, so a straight line takes its place.
curves as (
    select
        *,
        least(free_curvature, 0) as curvature,
        (xy - curvature * xq) / xx as slope,
        mean_y - slope * mean_x - curvature * mean_q as intercept
    from quadratics
)

-- A habit with too few plants of its own uses the curve of the trees.
select
    habits.habit,
    curves.habit as fitted_habit,
    curves.plant_count,
    round(curves.intercept, 9) as intercept,
    round(curves.slope, 9) as slope,
    round(curves.curvature, 9) as curvature,
    curves.min_dbh_cm,
    -- Past its peak the curve would fall.
    if(
        curves.slope + 2 * curves.curvature * ln(curves.max_dbh_cm) < 0,
        round(exp(-curves.slope / (2 * curves.curvature)), 6),
        curves.max_dbh_cm
    ) as max_dbh_cm,
    round(
        sqrt(
            greatest(curves.yy - curves.slope * curves.xy - curves.curvature * curves.qy, 0)
            * curves.plant_count / (curves.plant_count - if(curves.curvature = 0, 2, 3))
        ),
        6
    ) as residual_sd
from (values ('tree'), ('shrub'), ('palm')) as habits (habit)
inner join curves on curves.habit in (habits.habit, 'tree')
qualify row_number() over (partition by habits.habit order by curves.habit != habits.habit) = 1
