"""Submissions as rows of plots, subplots, corners and plants."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any

from ingest.findings import Finding, found
from ingest.schema import TABLES
from ingest.surveys.choices import is_other
from ingest.surveys.entries import MADE_UP, Entry, digest
from ingest.surveys.questions import NAME_QUESTIONS, SPECIES_LISTS, UNUSABLE, Answers
from ingest.surveys.roles import (
    PLACE_ANSWERS,
    holds_vegetation,
    is_blank,
    is_sample,
    is_subplot,
    said_to_have_plants,
)
from ingest.tables.headings.headers import STEM_COLUMNS
from ingest.tables.headings.units import parse_unit
from ingest.tables.values.text import key, words

_LAND_ANSWERS = tuple(column.name for column in TABLES["subplots"].own_columns if column.name not in PLACE_ANSWERS)
_SOURCE = ("source_file", "source_sheet", "source_row")
_POSITION = ("latitude", "longitude", "easting", "northing")
# The only repeat of plants in Acorn's form and in ours, and the nameless one of a wide export.
_SOLE_REPEATS = ("newvegetation", "vegetation", "entry")

Source = tuple[object, ...]


def _source(row: Answers) -> Source:
    return tuple(row.get(name) for name in _SOURCE)


def _is_stem(answers: Answers) -> bool:
    """A diameter that cannot be read keeps its row, for a correction to find."""
    return bool({*answers, *answers.get(UNUSABLE, ())} & set(STEM_COLUMNS))


def _visited(entry: Entry) -> Answers:
    """Land that the crew calls empty is a true zero."""
    return {"visited": "yes"} if said_to_have_plants(entry) is False else {}


def _place(answers: Answers) -> Answers:
    """What plants inherit from land. A plot's count of trees must never become the size of a group."""
    return {name: answers[name] for name in PLACE_ANSWERS if name in answers}


def _stand(land: Entry) -> Answers:
    """A plot of one species names it once."""
    is_asked_again = any(part.questions & NAME_QUESTIONS for child in land.children for part in child.walk())
    return {"species": land.answers["species"]} if "species" in land.answers and not is_asked_again else {}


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
        self._first_stems: dict[Source, list[Answers]] = defaultdict(list)
        self._tags: Counter[str] = Counter()
        self._lone_subplots: set[str] = set()

    def add(self, submission: Entry, is_one_plant: bool = False) -> None:
        answers, mark = dict(submission.answers), digest(submission.key)
        answers["plot_id"] = self._plot_id(submission, mark)
        if "start_date" in answers:
            answers.setdefault("survey_date", answers["start_date"])
        # Made-up ids carry the submission, so that two visits never seem to have measured the same tree.
        context = _place(answers) | {"tag": f"{MADE_UP}{mark}", "submission": mark, "scale": self._scale(submission)}
        if is_one_plant:
            self._add_lone_plant(submission, answers, context)
            return
        context |= _stand(submission)
        subplots = [child for child in submission.children if is_subplot(child)]
        is_one_subplot = "subplot_id" in answers and not subplots
        plot = _without(answers, _LAND_ANSWERS) if is_one_subplot else answers
        self._add_plot(plot | {"geometry": answers.get("plot_geometry", plot.get("geometry"))} | _visited(submission))
        if is_one_subplot:
            with self._checking(submission, context):
                self._add_subplot(submission, submission, context)
            return
        if not subplots:
            self._claim(submission, context)
        with self._checking(submission, context):
            self._add_contents([child for child in submission.children if child not in subplots], context)
            for subplot in subplots:
                inner = context | {"subplot_id": str(subplot.number)} | _place(subplot.answers) | _stand(subplot)
                inner["tag"] = f"{context['tag']}-{inner['subplot_id']}"
                if subplot.number <= answers.get("measured_subplots", subplot.number):
                    with self._checking(subplot, inner):
                        self._add_subplot(submission, subplot, inner)
                else:
                    code = "subplot_not_measured" if subplot.children else "spare_subplot_skipped"
                    message = f"The form says that {answers['measured_subplots']} subplots were measured."
                    self._report(code, f"{message} This one is left out.", inner)

    def move_doubts_to_plants(self) -> None:
        """A doubt whether a plant lives holds its subplot by the plant's row, which is that of its first stem."""
        self._findings[:] = [
            replace(note, **dict[str, Any](zip(_SOURCE, _source(stem), strict=True))) if stem else note
            for note in self._findings
            for stem in (note.code == "may_be_dead" and self._first_stems.get(_source(asdict(note)))) or [{}]
        ]

    def _add_lone_plant(self, submission: Entry, answers: Answers, context: Answers) -> None:
        """Its plot and subplot have many submissions, and the position that each gives is the plant's."""
        land = _without(answers, _POSITION)
        if "subplot_id" in answers and land.keys() & set(_LAND_ANSWERS):
            row = self._dated(_place(land)) | {name: land.get(name) for name in _LAND_ANSWERS}
            if (known := repr(_without(row, ("survey_date", "source_row")))) not in self._lone_subplots:
                self._lone_subplots.add(known)
                self.rows["subplots"].append(row)
            land = _without(land, _LAND_ANSWERS)
        self._add_plot(land)
        self._add_vegetation(submission, context)

    def _report(self, code: str, message: str, row: Answers) -> None:
        place = _without(_place(self._dated(row)), ("survey_date",))
        self._findings.append(found(code, message, **place))

    @contextmanager
    def _checking(self, land: Entry, context: Answers) -> Iterator[None]:
        """Holds the plants that are added against what the crew said of the plot or subplot."""
        before = len(self.rows["plants"])
        yield
        said, has_plants = said_to_have_plants(land), len(self.rows["plants"]) > before
        if said and not has_plants:
            message = "The form says that plants grow here, and none was entered. It counts as 0 t/ha."
            self._report("plants_not_entered", message, context)
        elif said is False and has_plants:
            message = "The form says that nothing grows here, and plants were entered. They are counted."
            self._report("plants_on_empty_land", message, context)

    @staticmethod
    def _plot_id(submission: Entry, mark: str) -> str:
        """Acorn numbers the sample plots within a farm. Version 3 of its form has no plot id."""
        answers = submission.answers
        if "plot_id" not in answers:
            if "plot_id" in submission.questions or "plot_geometry" not in submission.questions:
                raise submission.error(
                    "the submission has no plot_id. Fill it in, or map its question under [reading.columns]."
                )
            return f"plot-{mark}"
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
            | {name: answers.get(name) for name in _LAND_ANSWERS}
            | {"geometry": answers.get("subplot_geometry", answers.get("geometry"))}
            | _visited(subplot)
        )
        self._add_contents(subplot.children, context)

    @staticmethod
    def _dated(row: Answers) -> Answers:
        """Rows of an undated or named survey are linked later. The others belong to the year of their submission."""
        return {"survey": str(row["survey_date"].year)} | row if "survey_date" in row else row

    def _add_contents(self, entries: list[Entry], context: Answers) -> None:
        for entry in entries:
            if holds_vegetation(entry):
                self._add_vegetation(entry, context | {"tag": self._tag(entry, context)})
            elif "latitude" in entry.answers:
                self.rows["corners"].append(self._dated(context | entry.answers))
            else:
                self._add_contents(entry.children, context | _place(entry.answers) | {"tag": self._tag(entry, context)})

    def _tag(self, entry: Entry, context: Answers) -> str:
        """Follows from the entry's own repeat and number, so that a change in another repeat never moves it."""
        tag = f"{context['tag']}-{'' if entry.repeat_name in _SOLE_REPEATS else entry.repeat_name}{entry.number}"
        self._tags[tag] += 1
        return tag if self._tags[tag] == 1 else f"{tag}/{self._tags[tag]}"

    def _add_vegetation(self, entry: Entry, context: Answers) -> None:
        """An entry is one plant, or a count of plants of which some or all were measured."""
        shared = context | entry.answers
        if is_blank(entry):
            self._report("entry_blank", "This entry has no name or measurement, so it is not a plant.", shared)
            return
        samples = [child for child in entry.children if is_sample(child, entry) and not is_blank(child)]
        count, group = shared.pop("group_size", None), {}
        if count == 0 and not samples and not shared.keys() & {*STEM_COLUMNS, "cover_percent"} and not entry.children:
            return
        if count and count > max(len(samples), 1):
            group = {"group_id": shared.get("group_id", context["tag"]), "group_size": count}
        elif count is not None and count < len(samples):
            message = f"The entry counts {count} plant(s) and measures {len(samples)}. Each measured plant is counted."
            self._report("more_samples_than_plants", message, shared)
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
        stems = [stem for part in entry.walk() for stem in part.stems if _is_stem(stem)]
        if stems and not any(stem.keys() & {"dbh_cm", "circumference_cm"} for stem in stems) and "stems_10cm" in plant:
            plant["n_stems"] = plant["stems_10cm"]
        plant = _without(plant, STEM_COLUMNS)
        for number, stem in enumerate(stems or [{}], 1):
            sizes = {name: stem[name] * plant["scale"] for name in STEM_COLUMNS if name in stem}
            row = plant | _without(stem, ("group_size", "species", "plant_id", "habit")) | sizes
            if number > 1 and "volume_m3" in plant:
                del row["volume_m3"]
            for source in {_source(context), _source(entry.answers)} if number == 1 else ():
                self._first_stems[source].append(row)
            self.rows["plants"].append(row | {"stem_number": number if len(stems) > 1 else None})


def _name_and_habit(plant: Answers) -> Answers:
    """Choice names such as `grevillea_robusta` become words again. For `other`, the name that was typed is used."""
    lists = [name for name in ("species", *SPECIES_LISTS) if name in plant]
    chosen = next((plant[name] for name in lists if not is_other(plant[name])), None)
    if chosen and " " not in chosen and chosen.islower():
        chosen = chosen.replace("_", " ").capitalize()
    habit = plant.get("habit") or next(filter(None, map(SPECIES_LISTS.get, lists)), None)
    if plant.get("vegetation_type_woody") == "nonwoody_coverage":
        habit = "non_woody"
    return {"species": chosen or plant.get("other_species") or plant.get("language_other_species"), "habit": habit}
