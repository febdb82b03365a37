"""Synthetic warehouses for the map, with figures that can be worked out by hand."""

from tests.warehouses import make_warehouse

SIDE = 0.002  # of a farm, in degrees
HOSTILE = "</script><img src=x onerror=alert(1)> {{7*7}} 'a' \"b\", $(c) 林"


def square(column, side=SIDE):
    """The place of a farm in a row along the equator, with a gap as wide as itself."""
    west, half = 30 + 2 * SIDE * column - side / 2, side / 2
    corners = [(west, -half), (west + side, -half), (west + side, half), (west, half), (west, -half)]
    return {
        "geometry": f"POLYGON (({', '.join(f'{x} {y}' for x, y in corners)}))",
        "longitude": west + half,
        "latitude": 0,
    }


def village(path, **more):
    """Seven farms and a control. A1 grows, A2 is felled, and A3 shares land."""
    farms = [
        # id, farmer, t/ha in 2022, 2023 and 2024, net, claimable, reason
        ("A1", "Ñandú", (10, 30, 50), 100, 60, "sampling_error"),
        ("A2", "Ñandú", (50, 50, 5), -70, 0, "felled"),
        ("A3", "Okoth", (20, 22, 24), 8, 4, "overlap"),
        ("A10", "Okoth", (20, 21, 22), 2, 2, None),
        ("=1+1", "@farmer", (20, 21, None), 3, 0, "no_prediction"),
        (HOSTILE, HOSTILE, (20, 21, 22), 1, 1, None),
        ("-rf", None, (20, 21, 22), 1, 1, None),
    ]
    common = {"stratum": "hills", "area_ha": 5.0}
    checked = {"evidence": "remeasured_plots", "checked_from_year": 2022, "checked_to_year": 2024}
    deductions = {"uncertainty": 7, "baseline": 3, "leakage": 0, "buffer": 25}
    plot = {"plot_id": "P1", "area_id": "A10", "is_accepted": True, "longitude": square(3)["longitude"], "latitude": 0}
    rows = {
        "areas": [
            {"area_id": name, "farmer_id": farmer, "role": "project", "shared_ha": 2.5 * (name == "A3")}
            | common
            | square(column)
            for column, (name, farmer, *_) in enumerate(farms)
        ]
        + [{"area_id": "C1", "role": "control", **common, **square(7)}],
        "area_predictions": [
            {"area_id": name, "year": year, "agb_t_ha": stock, "lower_t_ha": stock - 4, "upper_t_ha": stock + 6}
            for name, _, stocks, *_ in farms
            for year, stock in zip((2022, 2023, 2024), stocks, strict=True)
            if stock is not None
        ],
        "area_claims": [
            {"area_id": name, "net_tco2e": net, "claimable_tco2e": claimable, "withheld_reason": reason} | checked
            for name, _, _, net, claimable, reason in farms
        ],
        "area_benefits": [
            {"area_id": "A1", "start_year": 2022, "end_year": 2024, "gross_tco2e": 135, "net_tco2e": 100}
            | {f"{name}_deduction_tco2e": value for name, value in deductions.items()}
        ],
        "plots": [plot | {"survey": "2022", "agb_t_ha": 18.5}, plot | {"survey": "2024", "agb_t_ha": 23.5}],
        "findings": [
            {"severity": "warning", "code": "area_outside_range", "area_id": HOSTILE, "message": HOSTILE},
            {"severity": "info", "code": "area_sliver", "area_id": "A1", "message": "A note flags nothing."},
            {"severity": "warning", "code": "gps_accuracy", "plot_id": "P1", "message": "A fix is 8 m off."},
        ],
    }
    return make_warehouse(path, **rows | {"settings": {"project.name": HOSTILE}} | more)


def landscape(path, farms, settings=(), corners=0):
    """A square of farms of 2 ha, 200 m apart. Each claims 6 tCO2e, but one in a hundred is felled and claims nothing.

    Stocks rise by 3 t/ha a year from a level that grows eastwards.
    """
    width = round(farms**0.5)
    ring = f"""[
        round(longitude + 7e-4 * cos(2 * pi() * k / {corners}), 7) || ' '
        || round(latitude + 7e-4 * sin(2 * pi() * k / {corners}), 7) for k in range({corners}) || [0]
    ]"""
    geometry = f"'POLYGON ((' || array_to_string({ring}, ', ') || '))'" if corners else "null"
    return make_warehouse(
        path,
        settings,
        f"""
        create temp view farms as
        select
            'F' || lpad(i::varchar, 8, '0') as area_id, 'P' || i // 2 as farmer_id, 'all' as stratum, 2 as area_ha,
            30.001 + i % {width} * 0.002::double as longitude, 0.001 + i // {width} * 0.002::double as latitude,
            i % 100 = 7 as is_felled, 10 + 40 * (i % {width}) / {width} as level
        from range({farms}) as numbers (i);
        insert into areas by name
        select * exclude (is_felled, level), 'project' as role, {geometry} as geometry from farms;
        insert into area_claims by name
        select
            area_id, area_ha, 10 as net_tco2e, if(is_felled, 0, 6) as claimable_tco2e,
            if(is_felled, 'felled', 'sampling_error') as withheld_reason
        from farms;
        insert into area_predictions by name
        select
            area_id, unnest([2022, 2023, 2024]) as year, level + 3 * (year - 2022) as agb_t_ha,
            agb_t_ha - 5 as lower_t_ha, agb_t_ha + 5 as upper_t_ha
        from farms;
        insert into area_benefits by name
        select area_id, unnest([2022, 2023]) as start_year, start_year + 1 as end_year, 5 as gross_tco2e, 5 as net_tco2e
        from farms;
        """,
    )
