"""Estimate every stratum and the whole area from plots and pixels."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ml.errors import ContradictionError, NoFigureError
from ml.findings import Finding, found, some_of
from ml.model.features import implausible, outside_range
from ml.model.plots import in_order
from ml.model.predictors import plot_values, require_known
from ml.vt0005.development import Developed, develop_model
from ml.vt0005.estimator import StratumMean, combine, printed_uncertainty, stratum_mean, student_t, with_uncertainty
from ml.vt0005.options import Vt0005Options
from ml.vt0005.pixels import Pixels, PixelSource

MIN_WALL_TO_WALL_SHARE = 0.95
USUAL_PLOT_M2 = 2500
"""The scale of prediction when the plots have no size: the smallest plot that VT0005 allows."""


@dataclass
class Estimated:
    """`failures` gives the reason for each stratum without a figure; `tables` holds pieces, by table."""

    means: dict[str, StratumMean] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    tables: dict[str, list[pd.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    findings: list[Finding] = field(default_factory=list)


def estimate_survey(
    plots: pd.DataFrame,
    predictors: pd.DataFrame,
    pixels: PixelSource,
    strata_ha: Mapping[str, float],
    options: Vt0005Options,
) -> Estimated:
    """`predictors` has the plots' rows of zone_id, year, predictor, value and is_categorical."""
    result = Estimated()
    plots = _plots_in_use(in_order(plots), pixels.strata, options, result.findings)
    values = plot_values(plots, predictors, options.max_year_gap)[_candidates(predictors, pixels, options)]
    dated = set(predictors.predictor[predictors.year.notna()])
    areas_ha = pd.Series(strata_ha, dtype=float).reindex(sorted({*strata_ha, *pixels.strata}))

    models: list[Developed] = []
    samples = {}
    served: list[tuple[str | None, list[str]]] = (
        [(None, pixels.strata)] if options.shared_model else [(stratum, [stratum]) for stratum in pixels.strata]
    )
    for name, strata in served:
        own = plots if name is None else plots[plots.stratum == name]
        try:
            models.append(develop_model(name, own, values.loc[own.index], options, result.findings, dated))
        except NoFigureError as error:
            result.failures |= dict.fromkeys(strata, str(error))
            continue
        for table, rows in models[-1].tables.items():
            result.tables[table].append(rows)
        for stratum in strata:
            try:
                result.means[stratum], samples[stratum] = _apply(models[-1], stratum, pixels, options, result.findings)
            except NoFigureError as error:
                result.failures[stratum] = str(error)

    for stratum in areas_ha.index.difference(pixels.strata):
        result.failures[stratum] = "it has no pixels. Add sampling units or pixels in it, or check its spelling"
    for stratum, reason in result.failures.items():
        result.findings.append(found("no_estimate", f"{stratum} has no estimate: {reason}.", stratum=stratum))
    if result.means:
        _add_estimates(result, models, samples, areas_ha, options)
    return result


def _plots_in_use(
    plots: pd.DataFrame, strata: list[str], options: Vt0005Options, findings: list[Finding]
) -> pd.DataFrame:
    """Each plot's latest survey, or that of the year. Adds a finding for the plots that take no part."""
    kept = plots if options.year is None else plots[plots.year.isna() | (plots.year == options.year)]
    if others := set(plots.plot_id) - set(kept.plot_id):
        message = f"VT0005 does not use {some_of(others)}: they were not surveyed in its year, {options.year}."
        findings.append(found("plots_of_another_year", message))
    kept = kept.drop_duplicates("plot_id", keep="last")
    for stratum in [] if options.shared_model else sorted(set(kept.stratum) - set(strata)):
        message = (
            f"VT0005 does not use {some_of(kept.plot_id[kept.stratum == stratum])}: their stratum, {stratum}, has no "
            "pixels."
        )
        findings.append(found("plots_without_pixels", message, stratum=stratum))
    return kept


def _candidates(predictors: pd.DataFrame, pixels: PixelSource, options: Vt0005Options) -> list[str]:
    require_known(options.predictors, set(predictors.predictor), "[vt0005] predictors")
    numeric = set(predictors.predictor) - set(predictors.predictor[predictors.is_categorical.eq(True)])
    for name in options.predictors:
        if name not in numeric or name not in pixels.predictors:
            cause = "the pixels do not have" if name in numeric else "is categorical"
            raise ContradictionError(
                f'treeledger.toml: [vt0005] predictors names "{name}", which {cause}. '
                f"Choose from: {', '.join(sorted(numeric.intersection(pixels.predictors))) or 'none'}."
            )
    return list(dict.fromkeys(options.predictors)) or sorted(numeric.intersection(pixels.predictors))


def _plausible(pixels: Pixels, model: Developed, stratum: str, findings: list[Finding]) -> Pixels:
    """The pixels without those that hold a code for no data: one of them can outweigh a thousand real ones."""
    flags = implausible(model.features, pixels.values)
    refused = flags.any(axis=1).to_numpy()
    if refused.any():
        message = (
            f"{pixels.cells.size_ha[refused].sum():,.2f} ha of pixels are left out: their "
            f"{some_of(flags.columns[flags.any()])} is far beyond any plot's."
        )
        findings.append(found("pixels_implausible", message, stratum=stratum))
    return replace(pixels, cells=pixels.cells[~refused], values=pixels.values[~refused])


def _apply(
    model: Developed, stratum: str, source: PixelSource, options: Vt0005Options, findings: list[Finding]
) -> tuple[StratumMean, dict]:
    sizes_m2 = model.plots.area_m2.dropna()
    pixels = source.read(stratum, model.regression.predictors, sizes_m2.median() if len(sizes_m2) else USUAL_PLOT_M2)
    pixels = _plausible(pixels, model, stratum, findings)
    size_ha = pixels.cells.size_ha.to_numpy(float)
    if not size_ha.sum():
        raise NoFigureError("none of its pixels has every predictor. Check that the rasters cover its sampling units")
    valid_share = min(size_ha.sum() / pixels.expected_ha, 1)
    if options.wall_to_wall and valid_share < MIN_WALL_TO_WALL_SHARE:
        raise NoFigureError(
            f"only {valid_share:.1%} of it has every predictor, and wall to wall needs {MIN_WALL_TO_WALL_SHARE:.0%}. "
            "Fill the gaps, or use sampling units"
        )
    mean = stratum_mean(model.model_id, model.regression, pixels.cells, pixels.values, options.wall_to_wall)
    return mean, {
        "year": pixels.year or options.year,
        "sampled_ha": size_ha.sum(),
        "valid_share": valid_share,
        "native_pixel_m2": pixels.native_m2,
        "outside_range_share": np.average(outside_range(model.features, pixels.values).any(axis=1), weights=size_ha),
    }


def _add_estimates(
    result: Estimated, models: list[Developed], samples: dict[str, dict], areas_ha: pd.Series, options: Vt0005Options
) -> None:
    covariances = {model.model_id: model.covariance for model in models}
    plots = pd.concat([model.plots for model in models])
    t_value = student_t(options.confidence, max(len(plots) - len({*plots.stratum, *result.means}), 1))
    total_ha = areas_ha.where(areas_ha > 0).sum(skipna=False)
    weights = areas_ha / total_ha if len(areas_ha) > 1 else pd.Series(1.0, areas_ha.index)  # Eq 19

    for stratum, mean in result.means.items():
        row = with_uncertainty(combine([mean], [1], covariances), t_value, options.discount) | samples[stratum]
        result.tables["stratum_estimates"].append(
            pd.DataFrame([row]).assign(
                stratum=stratum,
                model_id=mean.model_id,
                area_ha=areas_ha[stratum],
                weight=weights[stratum],
                n_units=len(mean.units),
                printed_uncertainty=printed_uncertainty(row["uncertainty"], weights[stratum], len(mean.units)),
            )
        )
        units = mean.units.assign(stratum=stratum, mean_t_ha=mean.units.agb_t / mean.units.size_ha)
        result.tables["sampling_unit_estimates"].append(units.reset_index())

    if lacking := sorted({*result.failures, *weights.index[weights.isna()]}):
        message = (
            "The whole area has no estimate: that needs an estimate and a size (area_ha in strata) for each of "
            f"{', '.join(lacking)}."
        )
        result.findings.append(found("no_whole_area_estimate", message))
        return
    if len(years := {str(sample["year"]) for sample in samples.values() if sample["year"]}) > 1:
        message = f"The whole area's estimate mixes strata of {some_of(years)}."
        result.findings.append(found("strata_of_several_years", message))
    whole = combine(list(result.means.values()), list(weights[list(result.means)]), covariances)
    result.tables["whole_area_estimate"].append(
        pd.DataFrame([with_uncertainty(whole, t_value, options.discount)]).assign(
            scope="project", area_ha=total_ha, agb_t=whole["mean_t_ha"] * total_ha
        )
    )
