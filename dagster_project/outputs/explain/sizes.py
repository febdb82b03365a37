"""How a plant got its diameters and height (PT006 Eq 2 to 5)."""

from dagster_project.outputs.explain.page import Page
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import counted, significant

_MEAN_ALONE_ABOVE_CM = 40
_METHODS = {
    "measured": "as measured",
    "from_d10": "from D10 by PT006 Eq 5 inverted",
    "eq_2b": "from DBH by PT006 Eq 2b",
    "eq_2d": "from height by PT006 Eq 2d",
    "eq_5": "from DBH by PT006 Eq 5",
    "height_curve": "from the project's own height curve",
    "species_mean": "the mean of the species' valid diameters in the project",
    "threshold": "the threshold, which the estimate from DBH passed",
}
_STRESS_SOURCES = {
    "plot": "the plot's own row",
    "layer": "the E layer",
    "eq_3": "the climate by PT006 Eq 3",
    "setting": "the settings",
}
_FORMULAS = {
    ("DBH", "from_d10"): ("PT006 Eq 5, inverted", "(D10 - 1.488) / 1.195"),
    ("DBH", "eq_2d"): ("PT006 Eq 2d", "exp((-0.760 + sqrt(0.5776 + 0.136 * (0.893 - E - ln(H)))) / -0.068)"),
    ("DBH", "height_curve"): (
        "The project's height curve, inverted",
        "exp(2 * (ln(H) - a) / (b + sqrt(b^2 + 4 * c * (ln(H) - a))))",
    ),
    ("D10", "eq_5"): ("PT006 Eq 5", "1.488 + 1.195 * DBH"),
    ("H", "eq_2b"): ("PT006 Eq 2b", "exp(0.893 - E + 0.760 * ln(DBH) - 0.0340 * ln(DBH)^2)"),
    ("H", "height_curve"): (
        "The project's height curve, which is level above the DBH top",
        "exp(a + b * ln(min(DBH, top)) + c * ln(min(DBH, top))^2)",
    ),
}


def explain_sizes(page: Page, marts: Marts, plant: Row) -> None:
    page.heading("Sizes")
    page.say(f"Thresholds: DBH {significant(plant.max_dbh_cm)} cm, height {significant(plant.max_height_m)} m.")
    sizes = [
        ("DBH", plant.dbh_cm, "cm", plant.dbh_method, plant.mean_stem_dbh_cm),
        ("D10", plant.d10_cm, "cm", plant.d10_method, plant.mean_stem_d10_cm),
        ("H", plant.height_m, "m", plant.height_method, None),
    ]
    sizes = sorted((size for size in sizes if size[1] is not None), key=lambda size: size[3] != "measured")
    if plant.is_group:
        _samples(page, marts, plant)
        for name, value, unit, _, _ in sizes:
            page.say(f"{name} = {significant(value)} {unit}, the mean over {counted(plant.sample_count, 'sample')}.")
        return
    terms = {"DBH": plant.dbh_cm, "D10": plant.d10_cm, "H": plant.height_m} | _curve(page, marts, plant)
    for name, value, unit, method, stem_cm in sizes:
        if method == "measured" and stem_cm is not None:
            _measured_diameter(page, plant, name, value, stem_cm)
        elif (name, method) in _FORMULAS:
            source, formula = _FORMULAS[name, method]
            page.equation(source, name, formula, value, unit, **terms)
        else:
            page.say(f"{name} = {significant(value)} {unit}, {_METHODS[method]}.")


def _curve(page: Page, marts: Marts, plant: Row) -> dict[str, float]:
    """The constants that tie height to diameter, if the plant needed them."""
    methods = {plant.dbh_method, plant.height_method}
    if methods & {"eq_2b", "eq_2d"}:
        where = "survey = ? and plot_id = ?"
        method = marts.value(f"select stress_e_method from plots where {where}", plant.survey, plant.plot_id)
        page.say(f"E = {significant(plant.stress_e)}, from {_STRESS_SOURCES[method]}.")
        return {"E": plant.stress_e}
    if "height_curve" in methods:
        curve = marts.one("from height_curves where habit = ?", plant.habit)
        page.say(f"With no E, a curve was fitted to {counted(curve.plant_count, curve.fitted_habit)} of the project.")
        return {"a": curve.intercept, "b": curve.slope, "c": curve.curvature, "top": curve.max_dbh_cm}
    return {}


def _measured_diameter(page: Page, plant: Row, name: str, value: float, stem_cm: float) -> None:
    is_dbh = name == "DBH"
    # The stored stem count is the one at breast height, where the plant has both diameters.
    stems = plant.n_stems if is_dbh or plant.mean_stem_dbh_cm is None else None
    is_girth = is_dbh and plant.row_count == 1 and not plant.recorded_dbh_cm
    if is_girth:
        result = name if stems == 1 else "mean_stem"
        page.equation("PT006 8.2", result, "girth / pi", stem_cm, "cm", girth=plant.recorded_circumference_cm)
    elif is_dbh and plant.recorded_circumference_cm:
        page.say("Each circumference is divided by pi (PT006 8.2).")
    if stems and stems > 1 and stem_cm > _MEAN_ALONE_ABOVE_CM:
        page.say(f"PT006 Eq 4: its {stems} stems average over 40 cm, so {name} is that mean, {significant(value)} cm.")
    elif stems and stems > 1:
        page.equation("PT006 Eq 4", name, "mean_stem * sqrt(stems)", value, "cm", mean_stem=stem_cm, stems=stems)
    elif value != stem_cm:
        page.say(f"{name} = {significant(value)} cm, from stems that average {significant(stem_cm)} cm (PT006 Eq 4).")
    elif not is_girth:
        page.say(f"{name} = {significant(value)} cm, as measured.")


def _samples(page: Page, marts: Marts, group: Row) -> None:
    """Each sample is cleaned by itself, and then they are averaged."""
    samples = marts.rows(
        """
        from group_samples where survey = ? and plot_id = ? and subplot_id = ? and group_id = ?
        order by source_file, source_sheet, source_row
        """,
        *(group.survey, group.plot_id, group.subplot_id, group.plant_id),
    )
    sizes = {
        "DBH cm": ("dbh_cm", "dbh_method"),
        "D10 cm": ("d10_cm", "d10_method"),
        "H m": ("height_m", "height_method"),
    }
    used = {title: keys for title, keys in sizes.items() if getattr(group, keys[0]) is not None}
    rows = [
        (
            sample.plant_id if sample.is_tagged else f"row {sample.source_row}",
            *(getattr(sample, key) for keys in used.values() for key in keys),
            sample.n_stems if sample.n_stems > 1 else None,
            sample.exclusion_reason,
        )
        for sample in samples
    ]
    header = ["sample", *(name for title in used for name in (title, "method")), "stems", "remark"]
    page.table(header, rows, rest="group_samples")
