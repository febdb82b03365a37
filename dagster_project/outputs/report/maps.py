"""Maps of the project areas and field plots. There is no base map, since the report works offline."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from dagster_project.outputs.headlines import control_count
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.report import blocks, drawing
from dagster_project.outputs.report.blocks import Chart, Section
from dagster_project.outputs.wording import counted, one_line
from dagster_project.project.sql import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_OUTLINES = 3000
MAX_PANELS = 6
MAX_AREAS = 250_000
_GRID_CELLS = 110
_KM_PER_DEGREE = 111.2


def section(marts: Marts) -> Section | None:
    years = marts.one("select min(year) as first, max(year) as last from area_predictions")
    thinning = math.ceil(marts.count("areas") / MAX_AREAS) or 1
    _create_places(marts, years, f"hash(area_id) % {thinning} = 0")
    counts = marts.one(
        """
        select
            count(*) filter (kind = 'area') as areas, count(*) filter (kind != 'area') as plots,
            count(*) filter (kind in ('measured', 'rejected')) as surveyed, count(agb_t_ha) as predicted,
            quantile_cont(agb_t_ha, 0.02) as low, quantile_cont(agb_t_ha, 0.98) as high,
            ? as is_change
        from places
        """,
        years.first != years.last,
    )
    if not counts.areas + counts.plots:
        return None
    shown = f"aboveground biomass in {years.last}"
    if counts.is_change:
        shown = f"change in aboveground biomass from {years.first} to {years.last}, before any check"
    lead = f"Areas are coloured by their predicted {shown}. " if counts.high is not None else ""
    if counts.high is not None and counts.predicted < counts.areas:
        lead += "Those without a prediction are grey. "
    if controls := control_count(marts):
        lead += f"The areas include {counted(controls, 'control')}, which no total counts. "
    plots = marts.value("select count(distinct plot_id) from plots") - counts.surveyed
    if thinning > 1:
        lead += f"One area in {thinning:,} is drawn. "
    areas = marts.value("select count(*) from areas where latitude is null or longitude is null")
    if unplaced := [counted(n, noun) for n, noun in ((areas, "area"), (plots, "plot")) if n]:
        lead += f"Not drawn, for lack of a position: {' and '.join(unplaced)}. "
    lead += "The page map.html can be searched, and exports/results.gpkg has the same places for a GIS."
    panels = [_panel(marts, title, condition, counts) for title, condition in _panels(marts)]
    return blocks.section_of("map", "Map", lead, [blocks.charts(*panels)])


def _create_places(marts: Marts, years: Row, is_drawn: str) -> None:
    """One row for each area or plot that has a position. Longitudes are unwrapped if they span the antimeridian."""
    figures = f"select area_id, agb_t_ha from area_predictions where {is_drawn}"
    if years.first != years.last:
        figures = f"""
            select area_id, sum(if(year = {years.last}, agb_t_ha, -agb_t_ha)) as agb_t_ha from area_predictions
            where year in ({years.first}, {years.last}) and {is_drawn} group by area_id having count(agb_t_ha) = 2
        """
    marts.connection.execute(
        f"""
        create or replace temp table places as
        with everything as (
            select 'area' as kind, area_id as id, areas.stratum, longitude, latitude, agb_t_ha
            from (from areas where {is_drawn}) as areas left join ({figures}) using (area_id)
            union all
            select
                if(bool_or(is_accepted), 'measured', 'rejected'), plot_id, min(stratum),
                arg_max(longitude, survey), arg_max(latitude, survey), null
            from plots group by plot_id
            union all
            select 'planned', plot_id, stratum, longitude, latitude, null
            from sample_plots anti join plots using (plot_id) where status = 'selected'
        ),
        placed as (from everything where latitude is not null and longitude is not null)
        select *, case when (select min(longitude) < -150 and max(longitude) > 150 from placed) and longitude < 0
            then longitude + 360 else longitude end as x
        from placed
        """
    )


def _panels(marts: Marts) -> list[tuple[str, str]]:
    """A map for each stratum when they lie so far apart that one map would be mostly empty."""
    span = "greatest(max(x) - min(x), max(latitude) - min(latitude))"
    strata = marts.rows(f"select stratum, {span} as span from places group by 1 order by 1 limit {MAX_PANELS + 1}")
    whole = marts.value(f"select {span} from places")
    if 1 < len(strata) <= MAX_PANELS and all(row.stratum is not None and row.span < 0.5 * whole for row in strata):
        return [(one_line(row.stratum, 80), f"stratum = {literal(row.stratum)}") for row in strata]
    return [("All strata" if len(strata) > 1 else "The project", "true")]


def _panel(marts: Marts, title: str, condition: str, scale: Row) -> Chart:
    box = marts.one(
        f"""
        select
            min(x) as west, max(x) as east, min(latitude) as south, max(latitude) as north,
            count(*) filter (kind = 'area') as areas, count(*) filter (kind != 'area') as plots
        from places where {condition}
        """
    )
    plots = marts.rows(
        f"from places where kind != 'area' and {condition} order by hash(id), id, kind limit {drawing.MAX_POINTS}"
    )

    def paint(axes: Axes) -> None:
        from matplotlib import colormaps
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import ListedColormap, Normalize

        greens = ListedColormap(colormaps["YlGn"](range(60, 256))).with_extremes(bad="#d3d9d6")
        colours = ScalarMappable(Normalize(scale.low if scale.low != scale.high else 0, scale.high or 1), greens)
        if scale.is_change and scale.high is not None:
            reach = max(abs(scale.low), abs(scale.high)) or 1
            colours = ScalarMappable(Normalize(-reach, reach), colormaps["BrBG"].with_extremes(bad=drawing.GREY))
        axes.set_position((0.145, 0.115, 0.7 if scale.high is not None else 0.825, 0.79))
        if box.areas > MAX_OUTLINES:
            _paint_grid(axes, marts, condition, box, colours)
        elif box.areas:
            _paint_outlines(axes, marts, condition, colours)
        _paint_plots(axes, plots)
        _frame(axes, (box.south + box.north) / 2)
        if scale.high is not None:
            key = axes.figure.colorbar(
                colours, cax=axes.figure.add_axes((0.865, 0.115, 0.022, 0.79)), label="t/ha", extend="both"
            )
            key.outline.set_visible(False)

    caption = " and ".join(counted(n, noun) for n, noun in ((box.areas, "area"), (box.plots, "plot")) if n) + "."
    if box.areas > MAX_OUTLINES:
        caption += " Each cell stands for the areas centred in it, and takes their mean."
    if box.plots > len(plots):
        caption += f" A sample of {len(plots):,} plots is drawn."
    return drawing.draw(title, caption, "Longitude (°)", "Latitude (°)", paint, height=4.2)


def _paint_outlines(axes: Axes, marts: Marts, condition: str, colours: Any) -> None:
    """Boundaries, each with a dot under it so that a farm smaller than a pixel still shows."""
    import numpy as np
    import shapely
    from matplotlib.collections import PathCollection
    from matplotlib.path import Path

    areas = marts.rows(
        f"""
        select x, place.latitude, x - place.longitude as shift, agb_t_ha, geometry
        from (from places where kind = 'area' and {condition}) as place join areas on id = area_id order by id
        """
    )
    fills = colours.to_rgba(np.array([area.agb_t_ha for area in areas], dtype=float))
    axes.scatter([area.x for area in areas], [area.latitude for area in areas], 5, fills, lw=0, rasterized=True)
    shapes = shapely.orient_polygons(shapely.from_wkt([area.geometry for area in areas], on_invalid="ignore"))
    paths = []
    for shape, area in zip(shapes, areas, strict=True):
        rings = shapely.get_rings(shapely.get_parts(shape))
        outlines = [Path(shapely.get_coordinates(ring) + np.array([area.shift, 0]), closed=True) for ring in rings]
        paths.append(Path.make_compound_path(*outlines))
        for outline in outlines:
            axes.update_datalim([np.min(outline.vertices, axis=0), np.max(outline.vertices, axis=0)])
    boundaries = PathCollection(paths, facecolors=fills, edgecolors="#4c5a54", linewidths=0.2, rasterized=True)
    axes.add_collection(boundaries, autolim=False)


def _paint_grid(axes: Axes, marts: Marts, condition: str, box: Row, colours: Any) -> None:
    import numpy as np

    size = max(box.east - box.west, box.north - box.south, 1e-6) / _GRID_CELLS
    cells = marts.rows(
        f"""
        select
            floor((latitude - {box.south}::double) / {size})::integer as north,
            floor((x - {box.west}::double) / {size})::integer as east, round(avg(agb_t_ha), 3) as agb_t_ha
        from places where kind = 'area' and {condition} group by all
        """
    )
    north, east = (np.array([max(0, getattr(cell, axis)) for cell in cells]) for axis in ("north", "east"))
    image = np.zeros((north.max() + 1, east.max() + 1, 4))
    image[north, east] = colours.to_rgba(np.array([cell.agb_t_ha for cell in cells], dtype=float))
    extent = (box.west, box.west + size * image.shape[1], box.south, box.south + size * image.shape[0])
    axes.imshow(image, origin="lower", extent=extent, interpolation="none", aspect="auto", zorder=1)
    axes.use_sticky_edges = False


def _paint_plots(axes: Axes, plots: list[Row]) -> None:
    styles = {
        "measured": ("Measured plot", "o", drawing.INK),
        "planned": ("Plot to measure", "^", drawing.BLUE),
        "rejected": ("Rejected plot", "x", drawing.RED),
    }
    for kind, (label, marker, colour) in styles.items():
        if points := [(plot.x, plot.latitude) for plot in plots if plot.kind == kind]:
            axes.plot(
                *zip(*points, strict=True),
                marker,
                ms=4 if len(plots) < 300 else 2.5,
                mew=0.7,
                mfc="white",
                color=colour,
                label=label,
                rasterized=len(plots) > 300,
            )
    if plots:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, handletextpad=0, columnspacing=0.5)


def _frame(axes: Axes, latitude: float) -> None:
    """Equal distances in both directions, and a scale bar."""
    squeeze = max(math.cos(math.radians(latitude)), 0.05)
    position, (width_in, height_in) = axes.get_position(), axes.figure.bbox.size
    shape = position.height * height_in / (position.width * width_in)
    data = axes.dataLim
    half_width = 0.57 * max(data.width * squeeze, data.height / shape, 0.002)
    x, y = (data.x0 + data.x1) / 2, (data.y0 + data.y1) / 2 - 0.04 * half_width
    axes.set_xlim(x - half_width / squeeze, x + half_width / squeeze)
    axes.set_ylim(y - half_width * shape, y + half_width * shape)
    axes.locator_params(nbins=4)
    axes.tick_params(labelsize=8)
    width_km = 2 * half_width * _KM_PER_DEGREE
    power = 10 ** math.floor(math.log10(width_km / 4))
    bar_km = max(step * power for step in (1, 2, 5) if step * power <= width_km / 4)
    axes.plot(
        [0.03, 0.03 + bar_km / width_km],
        [0.025] * 2,
        color=drawing.INK,
        lw=2,
        transform=axes.transAxes,
        solid_capstyle="butt",
    )
    label = f"{bar_km:,g} km" if bar_km >= 1 else f"{bar_km * 1000:g} m"
    axes.text(0.045 + bar_km / width_km, 0.025, label, transform=axes.transAxes, size=8, va="center")
