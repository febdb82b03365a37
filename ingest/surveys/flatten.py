"""Submissions as rows of plots, subplots, corners and plants. What a repeat holds is known from its questions."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable

from ingest.findings import Finding
from ingest.surveys.entries import Entry
from ingest.surveys.questions import SPECIES_LISTS, Answers
from ingest.tables.headings.headers import STEM_COLUMNS
from ingest.tables.headings.units import parse_unit
from ingest.tables.headings.vocabulary import STEM_WORDS
from ingest.tables.records.rows import row_finding
from ingest.tables.values.text import key, words

MADE_UP = "entry:"
NAME_QUESTIONS = frozenset({"species", "other_species", *SPECIES_LISTS})
_PLANT_QUESTIONS = frozenset({"height_m", "crop_height_m", "plant_id", "n_stems", "stems_10cm", "status"})
_SHAPE_QUESTIONS = frozenset({"subplot_geometry", "geometry", "area_m2"})
_LAND_ANSWERS = ("geometry", "area_m2")
_PLACE_ANSWERS = ("plot_id", "subplot_id", "survey", "survey_date", "source_file", "source_sheet", "source_row")
_OTHER = ("other", "otherspecies", "otro", "otra", "autre", "outro", "outra")


def _holds_vegetation(entry: Entry) -> bool:
    """Not a repeat that only contains plants, whatever totals it asks for."""
    if entry.questions & NAME_QUESTIONS:
        return True
    is_container = entry.questions & _SHAPE_QUESTIONS or any(
        child.questions & NAME_QUESTIONS for child in entry.children
    )
    return not is_container and bool(entry.questions & {*STEM_COLUMNS, "height_m"})


def _is_subplot(entry: Entry) -> bool:
    if entry.questions & _SHAPE_QUESTIONS:
        return True
    if _holds_vegetation(entry) or ("latitude" in entry.questions and not entry.children):
        return False
    return "subplot_id" in entry.questions or "subplot" in entry.repeat_name


def _is_sample(child: Entry, parent: Entry) -> bool:
    """Whether a repeat within an entry lists plants. Otherwise it lists the stems of one plant, or something else."""
    if child.children or not child.questions & set(STEM_COLUMNS):
        return bool(child.questions & _PLANT_QUESTIONS)
    if any(word in child.repeat_name for word in STEM_WORDS):
        return False
    return parent.answers.get("group_size", 1) > 1 or not parent.questions & {"height_m", "n_stems", "plant_id"}


def _place(answers: Answers) -> Answers:
    """What plants inherit from land. A plot's count of trees must never become the size of a group."""
    return {name: answers[name] for name in _PLACE_ANSWERS if name in answers}


def _without(answers: Answers, names: Iterable[str]) -> Answers:
    dropped = set(names)
    return {name: value for name, value in answers.items() if name not in dropped}


class Flattener:
    """Collects the rows of each table. A plant inherits the answers of the entry that it is a sample of."""

    def __init__(self, findings: list[Finding]) -> None:
        self.rows: dict[str, list[Answers]] = defaultdict(list)
        self._findings = findings
        self._plots: dict[tuple[str, str], Answers] = {}
        self._surveyed: dict[tuple[str, str, str | None], Entry] = {}

    def add(self, submission: Entry) -> None:
        answers = dict(submission.answers)
        digest = hashlib.sha256(submission.key.encode()).hexdigest()[:8]
        answers["plot_id"] = self._plot_id(submission, digest)
        if "start_date" in answers:
            answers.setdefault("survey_date", answers["start_date"])
        # Made-up ids carry the submission, so that two visits never seem to have measured the same tree.
        context = _place(answers) | {"tag": f"{MADE_UP}{digest}", "scale": self._scale(submission)}
        subplots = [child for child in submission.children if _is_subplot(child)]
        is_one_subplot = "subplot_id" in answers and not subplots
        plot = _without(answers, _LAND_ANSWERS) if is_one_subplot else answers
        self._add_plot(plot | {"geometry": answers.get("plot_geometry", plot.get("geometry"))})
        if is_one_subplot:
            self._add_subplot(submission, submission, context)
            return
        if not subplots:
            self._claim(submission, context)
        self._add_contents([child for child in submission.children if child not in subplots], context)
        for subplot in subplots:
            inner = (
                context
                | {"subplot_id": str(subplot.number), "tag": f"{context['tag']}-{subplot.number}"}
                | _place(subplot.answers)
            )
            if subplot.number <= answers.get("measured_subplots", subplot.number):
                self._add_subplot(submission, subplot, inner)
            else:
                message = (
                    f"The form says that {answers['measured_subplots']} subplots were measured, "
                    "so this one is left out."
                )
                self._findings.append(
                    row_finding(inner, "error" if subplot.children else "info", "subplot_not_measured", message)
                )

    @staticmethod
    def _plot_id(submission: Entry, digest: str) -> str:
        """Acorn numbers the sample plots within a farm. Version 3 of its form has no plot id."""
        answers = submission.answers
        if "plot_id" not in answers:
            if "plot_id" in submission.questions or "plot_geometry" not in submission.questions:
                raise submission.error(
                    "the submission has no plot_id. Fill it in, or map its question under [reading.columns]."
                )
            return f"plot-{digest}"
        number = answers.get("gt_plot_nr", "1")
        return answers["plot_id"] if number == "1" else f"{answers['plot_id']}-{number}"

    def _scale(self, submission: Entry) -> float:
        """From the unit that Acorn's form asks for, to cm."""
        stated = submission.answers.get("dbh_unit", "cm")
        for unit in filter(None, map(parse_unit, words(stated))):
            if unit.dimension == "length":
                return round(unit.size / 0.01, 9)
        if key(stated) not in ("circumference", "diameter"):
            raise submission.error(
                f'dbh_unit "{stated}" is not a unit of length. Say what it means under [reading.values.dbh_unit].'
            )
        return 1.0

    def _add_plot(self, plot: Answers) -> None:
        """A plot may take several submissions and several days. Its date and collector are those of the first."""
        plot["visit"] = plot.get("survey") or str(getattr(plot.get("survey_date"), "year", ""))
        first = self._plots.setdefault((plot["plot_id"], plot["visit"]), plot)
        self.rows["plots"].append(plot | {name: first.get(name) for name in ("survey_date", "collector")})

    def _claim(self, submission: Entry, context: Answers) -> None:
        visit = context.get("survey") or str(getattr(context.get("survey_date"), "year", ""))
        earlier = self._surveyed.setdefault((context["plot_id"], visit, context.get("subplot_id")), submission)
        if earlier is not submission:
            raise submission.error(
                f'plot "{context["plot_id"]}" was already submitted at {earlier.place}, '
                "so its plants would count twice. "
                "Reject or delete one submission, or correct its plot id."
            )

    def _add_subplot(self, submission: Entry, subplot: Entry, context: Answers) -> None:
        self._claim(submission, context)
        answers = subplot.answers
        self.rows["subplots"].append(
            self._dated(context)
            | {"geometry": answers.get("subplot_geometry", answers.get("geometry")), "area_m2": answers.get("area_m2")}
        )
        self._add_contents(subplot.children, context)

    @staticmethod
    def _dated(row: Answers) -> Answers:
        """Rows of an undated or named survey are linked later. The others belong to the year of their submission."""
        return {"survey": str(row["survey_date"].year)} | row if "survey_date" in row else row

    def _add_contents(self, entries: list[Entry], context: Answers) -> None:
        numbers = defaultdict[int, int](int)
        for entry in entries:
            if _holds_vegetation(entry):
                # Two repeats of one subplot, such as trees and crops, both count from 1.
                numbers[entry.number] += 1
                suffix = "" if numbers[entry.number] == 1 else f"/{numbers[entry.number]}"
                self._add_vegetation(entry, context | {"tag": f"{context['tag']}-{entry.number}{suffix}"})
            elif "latitude" in entry.answers:
                self.rows["corners"].append(self._dated(context | entry.answers))
            else:
                self._add_contents(
                    entry.children, context | _place(entry.answers) | {"tag": f"{context['tag']}-{entry.number}"}
                )

    def _add_vegetation(self, entry: Entry, context: Answers) -> None:
        """An entry is one plant, or a count of plants of which some or all were measured."""
        samples = [child for child in entry.children if _is_sample(child, entry)]
        shared = context | entry.answers
        count, group = shared.pop("group_size", None), {}
        if count == 0 and not samples and not shared.keys() & {*STEM_COLUMNS, "cover_percent"} and not entry.children:
            return
        if count and count > max(len(samples), 1):
            group = {"group_id": shared.get("group_id", context["tag"]), "group_size": count}
        elif count is not None and count < len(samples):
            message = f"The entry counts {count} plant(s) and measures {len(samples)}. Each measured plant is counted."
            self._findings.append(row_finding(self._dated(shared), "warning", "more_samples_than_plants", message))
        if "group_stems" in shared:
            shared["n_stems"] = max(1, shared["group_stems"] // (count or 1))
        for sample in samples:
            self._add_plant(sample, shared | group | {"tag": f"{context['tag']}.{sample.number}"})
        if not samples:
            self._add_plant(entry, shared | group)

    def _add_plant(self, entry: Entry, context: Answers) -> None:
        plant = self._dated(context | _without(entry.answers, ("group_size",)))
        plant |= _name_and_habit(plant) | {"plant_id": plant.get("plant_id", plant["tag"])}
        if "crop_height_m" in plant:
            plant.setdefault("height_m", plant["crop_height_m"])
        stems = [stem for part in entry.walk() for stem in part.stems if stem.keys() & set(STEM_COLUMNS)]
        if stems and not any(stem.keys() & {"dbh_cm", "circumference_cm"} for stem in stems) and "stems_10cm" in plant:
            plant["n_stems"] = plant["stems_10cm"]
        plant = _without(plant, STEM_COLUMNS)
        for number, stem in enumerate(stems or [{}], 1):
            sizes = {name: stem[name] * plant["scale"] for name in STEM_COLUMNS if name in stem}
            row = plant | _without(stem, ("group_size", "species", "plant_id", "habit")) | sizes
            if number > 1 and "volume_m3" in plant:
                del row["volume_m3"]
            self.rows["plants"].append(row | {"stem_number": number if len(stems) > 1 else None})


def _name_and_habit(plant: Answers) -> Answers:
    """Choice names such as `grevillea_robusta` become words again. For `other`, the name that was typed is used."""
    lists = [name for name in ("species", *SPECIES_LISTS) if name in plant]
    chosen = next((plant[name] for name in lists if key(plant[name]) not in _OTHER), None)
    if chosen and " " not in chosen and chosen.islower():
        chosen = chosen.replace("_", " ").capitalize()
    habit = plant.get("habit") or next(filter(None, map(SPECIES_LISTS.get, lists)), None)
    if plant.get("vegetation_type_woody") == "nonwoody_coverage":
        habit = "non_woody"
    return {"species": chosen or plant.get("other_species") or plant.get("language_other_species"), "habit": habit}
