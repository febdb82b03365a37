"""From areas and pixels to selected sample plots (PT006 5.1)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ml.design.balance import compare
from ml.design.binning import Categories, categorise
from ml.design.candidates import form_candidates
from ml.design.measured import MEASURED_COLUMNS, host_areas, link_measured, unused_names
from ml.design.pack import NO_LAYOUT, PLOT_COLUMNS, SUBPLOT_SIDE_M, Pack, lay_out_candidates
from ml.design.pixels import Layer, LayerSummary, PixelSource, summarise
from ml.design.plane import centres_of, position_along_curve
from ml.design.selection import select
from ml.findings import Finding, found, some_of

UNCATEGORISED = "no data"
_EXCLUSIONS = {
    "no_boundary": "have no boundary",
    "too_small": "are under 1 ha, also together with the areas that they adjoin (PT006 5.1.2 step 1f)",
    "no_data": "have no valid pixel in a layer",
}


@dataclass(frozen=True)
class Request:
    plots_per_stratum: int
    seed: int = 1
    gap_tolerance_m: float = 5.0
    reserve_share: float = 0.5


@dataclass(frozen=True)
class Selection:
    """The tables behind the `sample_*` marts. Shapes are shapely geometries in longitude/latitude."""

    candidates: pd.DataFrame
    members: pd.DataFrame
    bins: pd.DataFrame
    reductions: pd.DataFrame
    balance: pd.DataFrame
    notes: list[Finding]


@dataclass(frozen=True)
class Design(Selection):
    pack: Pack


def design_plots(
    areas: pd.DataFrame,
    layers: Sequence[Layer],
    pixels: PixelSource,
    request: Request,
    measured: pd.DataFrame | None = None,
) -> Design:
    """Form candidates, categorise them, select in each stratum and lay out the plots.

    `areas` has area_id, stratum, area_ha and geometry. `measured` has one row per plot, with `MEASURED_COLUMNS`.
    """
    candidates, members = form_candidates(areas, request.gap_tolerance_m)
    measured = pd.DataFrame(columns=MEASURED_COLUMNS) if measured is None else measured
    linked = link_measured(measured, members, request.gap_tolerance_m)
    summaries = summarise_areas(candidates, members, layers, pixels)
    selection = select_candidates(candidates, members, layers, summaries, request, set(linked["candidate_id"].dropna()))
    pack = _pack(selection, linked, request)
    return Design(**vars(replace(selection, notes=[*selection.notes, *_plot_notes(pack, linked)])), pack=pack)


def summarise_areas(
    candidates: pd.DataFrame, members: pd.DataFrame, layers: Sequence[Layer], pixels: PixelSource
) -> dict[str, LayerSummary]:
    """Summarise the pixels of all areas, those too small to be sampled included."""
    if not layers or candidates.empty:
        return {}
    return summarise(
        pixels(members["geometry"].to_numpy(dtype=object, na_value=None)),
        layers,
        zone_strata=pd.factorize(members["stratum"], sort=True)[0],
        zone_candidates=pd.Index(candidates["candidate_id"]).get_indexer(members["candidate_id"]),
    )


def select_candidates(
    candidates: pd.DataFrame,
    members: pd.DataFrame,
    layers: Sequence[Layer],
    summaries: Mapping[str, LayerSummary],
    request: Request,
    measured_ids: set[str],
) -> Selection:
    """Categorise and select, stratum by stratum."""
    candidates = candidates.assign(is_measured=candidates["candidate_id"].isin(measured_ids), **centres_of(candidates))
    values = pd.DataFrame({name: summary.values for name, summary in summaries.items()}, index=candidates.index)
    chosen = []
    notes: list[Finding] = []
    rows: dict[str, list[dict[str, Any]]] = {"bins": [], "reductions": [], "balance": []}
    for number, stratum in enumerate(sorted(set(members["stratum"]))):
        own = candidates[candidates["stratum"] == stratum]
        if own.empty:
            notes += _count_notes(stratum, 0, 0, request)
            continue
        usable = [layer for layer in layers if values.loc[own.index, layer.name].notna().any()]
        notes += [_unused_layer_note(layer, stratum) for layer in layers if layer not in usable]
        complete = values.loc[own.index, [layer.name for layer in usable]].dropna()
        distributions = {layer.name: summaries[layer.name].distributions[number] for layer in usable}
        categories = categorise(usable, distributions, complete, request.plots_per_stratum)

        own = own[own.index.isin(complete.index) | own["is_measured"]]
        labels = pd.Series(categories.labels, index=complete.index).reindex(own.index, fill_value=UNCATEGORISED)
        own = own.assign(category=labels, systematic_order=_order(own, values, usable))
        own = select(own, request.plots_per_stratum, request.reserve_share, request.seed, stratum)
        chosen.append(own)
        notes += _count_notes(stratum, len(own), int(own["is_measured"].sum()), request)
        for name, evidence in _evidence(categories, complete, own["is_selected"]).items():
            rows[name] += [{"stratum": stratum, **row} for row in evidence]

    if not chosen:
        chosen = [candidates.assign(category="", is_selected=False, reserve_rank=0)]
    candidates = pd.concat(chosen).sort_index().reset_index(drop=True)
    lacks_data = members["candidate_id"].notna() & ~members["candidate_id"].isin(candidates["candidate_id"])
    members = members.assign(
        candidate_id=members["candidate_id"].mask(lacks_data),
        exclusion_reason=members["exclusion_reason"].astype(object).mask(lacks_data, "no_data"),
    )
    tables = {name: pd.DataFrame(table) for name, table in rows.items()}
    return Selection(candidates, members, **tables, notes=[*_exclusion_notes(members), *notes])


def _order(candidates: pd.DataFrame, values: pd.DataFrame, layers: Sequence[Layer]) -> np.ndarray:
    """The line that systematic picks follow: from sparse to dense vegetation, then across the land."""
    indices = sorted(layer.name for layer in layers if layer.is_vegetation_index)
    keys = [position_along_curve(candidates["longitude"], candidates["latitude"])]
    keys += [values.loc[candidates.index, name].to_numpy() for name in indices[:1]]
    return np.argsort(np.lexsort(keys)) + 1


def _evidence(categories: Categories, values: pd.DataFrame, is_selected: pd.Series) -> dict[str, list[dict[str, Any]]]:
    sample = values[is_selected[values.index]]
    return {
        "bins": [
            {"is_final": is_final, **row}
            for is_final, of_stage in ((False, categories.starting_bins), (True, categories.final_bins))
            for bins in of_stage.values()
            for row in bins.describe()
        ],
        "reductions": categories.steps,
        "balance": [
            compare(bins.layer, values[name].to_numpy(), sample[name].to_numpy())
            | {"dispersion": categories.dispersions[name], "n_bins": bins.count}
            for name, bins in categories.final_bins.items()
        ],
    }


def _pack(selection: Selection, linked: pd.DataFrame, request: Request) -> Pack:
    """New plots are laid out. Measured ones keep their recorded name and outline."""
    candidates = selection.candidates
    new = candidates[(candidates["is_selected"] | candidates["reserve_rank"].notna()) & ~candidates["is_measured"]]
    new = new.assign(
        plot_id=unused_names([f"P-{name}" for name in new["candidate_id"]], set(linked["plot_id"])),
        status=np.where(new["is_selected"], "selected", "reserve"),
    )
    pack = lay_out_candidates(
        new.sort_values(["stratum", "reserve_rank"], na_position="first"), request.gap_tolerance_m
    )
    planned = pack.plots.assign(area_id=host_areas(pack.plots, selection.members))
    done = linked.astype({"candidate_id": object}).merge(
        candidates[["candidate_id", "stratum", "category"]].astype(object), on="candidate_id"
    )
    plots = [*planned.to_dict("records"), *done.assign(status="measured", layout="recorded").to_dict("records")]
    return replace(pack, plots=pd.DataFrame(plots, columns=PLOT_COLUMNS).astype({"reserve_rank": "Int64"}))


def _unused_layer_note(layer: Layer, stratum: str) -> Finding:
    message = (
        f'Layer "{layer.name}" has no valid pixel in any candidate of the stratum, so the categories do without it. '
        "Check its extent, CRS and nodata value."
    )
    return found("design_layer_empty", message, stratum=stratum)


def _count_notes(stratum: str, available: int, measured: int, request: Request) -> Iterator[Finding]:
    wanted = request.plots_per_stratum
    if available < wanted:
        message = f"{wanted} plots are wanted, but the stratum has {available} candidates."
        yield found("design_too_few_candidates", message, stratum=stratum)
    if measured > wanted:
        message = f"{measured} candidates are measured, more than the {wanted} wanted. All stay and none is added."
        yield found("design_more_than_wanted", message, stratum=stratum)


def _exclusion_notes(members: pd.DataFrame) -> Iterator[Finding]:
    for (stratum, reason), areas in members.groupby(["stratum", "exclusion_reason"])["area_id"]:
        yield found(
            f"design_area_{reason}",
            f"{len(areas)} area(s) cannot be sampled ({some_of(areas)}): they {_EXCLUSIONS[reason]}. "
            "marts.sample_candidate_areas lists them.",
            stratum=stratum,
        )


def _plot_notes(pack: Pack, linked: pd.DataFrame) -> Iterator[Finding]:
    for plot_id in linked.loc[linked["candidate_id"].isna(), "plot_id"]:
        message = "This measured plot lies in no candidate, so it does not count towards plots_per_stratum."
        yield found("design_plot_outside", message, plot_id=plot_id)
    plots = pack.plots
    spare = plots[(plots["status"] == "reserve") & (plots["layout"] != NO_LAYOUT)]
    queues = {key: iter(names) for key, names in spare.groupby(["stratum", "category"])["plot_id"]}
    for plot in plots[(plots["status"] == "selected") & (plots["layout"] == NO_LAYOUT)].itertuples():
        reserve = next(queues.get((plot.stratum, plot.category), iter(())), None)
        remedy = (
            f"Measure reserve {reserve} instead, or" if reserve else "Its category has no reserve that holds one, so"
        )
        yield found(
            "design_plot_does_not_fit",
            f"No square or rectangle of 16 subplots fits inside candidate {plot.candidate_id}. "
            f"{remedy} measure the {plot.area_m2 / SUBPLOT_SIDE_M**2:.0f} subplots that fit and are in the field pack.",
            stratum=plot.stratum,
            plot_id=plot.plot_id,
            area_id=plot.area_id,
        )
