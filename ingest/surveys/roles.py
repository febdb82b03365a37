"""What an entry is, judged by its questions: a subplot, a plant or group, a sample, a stem, or nothing."""

from ingest.surveys.entries import Entry
from ingest.surveys.questions import NAME_QUESTIONS
from ingest.tables.headings.headers import STEM_COLUMNS
from ingest.tables.headings.vocabulary import CHOICE_NAMES, STEM_WORDS
from ingest.tables.values.text import key

_PLANT_QUESTIONS = frozenset({"height_m", "crop_height_m", "plant_id", "n_stems", "stems_10cm", "status"})
_SHAPE_QUESTIONS = frozenset({"subplot_geometry", "geometry", "area_m2"})
PLACE_ANSWERS = ("plot_id", "subplot_id", "survey", "survey_date", "source_file", "source_sheet", "source_row")


def holds_vegetation(entry: Entry) -> bool:
    """Not a repeat that only contains plants, whatever totals it asks for."""
    if entry.questions & NAME_QUESTIONS:
        return True
    is_container = entry.questions & _SHAPE_QUESTIONS or any(
        child.questions & NAME_QUESTIONS for child in entry.children
    )
    return not is_container and bool(entry.questions & {*STEM_COLUMNS, "height_m"})


def is_subplot(entry: Entry) -> bool:
    if entry.questions & _SHAPE_QUESTIONS:
        return True
    if holds_vegetation(entry):
        return False
    if "radius_m" in entry.questions:
        return True
    if "latitude" in entry.questions and not entry.children and "has_plants" not in entry.questions:
        return False
    return "subplot_id" in entry.questions or "subplot" in entry.repeat_name


def is_sample(child: Entry, parent: Entry) -> bool:
    """Whether a repeat within an entry lists plants. Otherwise it lists the stems of one plant, or something else."""
    if child.children or not child.questions & set(STEM_COLUMNS):
        return bool(child.questions & _PLANT_QUESTIONS)
    if _is_named_for_stems(child):
        return False
    return parent.answers.get("group_size", 1) > 1 or not parent.questions & {"height_m", "n_stems", "plant_id"}


def _is_named_for_stems(entry: Entry) -> bool:
    return any(word in entry.repeat_name for word in STEM_WORDS)


def are_single_plants(submissions: list[Entry]) -> bool:
    """Whether a form has a submission for each plant, with at most its stems in a repeat.

    The other reading is a plot of one species, whose repeat lists plants.
    """
    questions = submissions[0].questions
    repeats = [entry for submission in submissions for entry in submission.children]
    if not questions & NAME_QUESTIONS or any(
        entry.children
        or entry.questions & {*NAME_QUESTIONS, "plant_id"}
        or (holds_vegetation(entry) and not _is_named_for_stems(entry))
        for entry in repeats
    ):
        return False
    places = {tuple(entry.answers.get(name) for name in ("plot_id", "subplot_id", "survey")) for entry in submissions}
    if questions & {*STEM_COLUMNS, "plant_id", "n_stems"} or 2 * len(places) <= len(submissions):
        return True
    return not questions & {*_SHAPE_QUESTIONS, "plot_geometry", "radius_m"} and "height_m" in questions


def is_blank(entry: Entry) -> bool:
    """An entry that was opened and not filled in, or that a later answer hid, holds only what the form puts there."""
    preset = {"group_size": 1, "n_stems": 1, "status": "alive", "habit": "tree", "plant_id": str(entry.number)}
    return all(map(is_blank, entry.children)) and all(
        name in PLACE_ANSWERS or preset.get(name) == value for stem in entry.stems for name, value in stem.items()
    )


def said_to_have_plants(entry: Entry) -> bool | None:
    answer = key(entry.answers.get("has_plants", ""))
    return next((choice == "yes" for choice in ("yes", "no") if answer in (choice, *CHOICE_NAMES[choice])), None)
