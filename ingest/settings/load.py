"""Reads treeledger.toml, and flattens it for SQL."""

import codecs
import difflib
import json
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ingest.errors import InputError
from ingest.fetch.joining import with_fetched
from ingest.settings import SETTINGS_FILE, Settings


def settings_file(project: Path) -> Path:
    path = project / SETTINGS_FILE
    if not path.is_file():
        raise InputError(
            f"{project} has no {SETTINGS_FILE}. Name a project folder, or make one with `treeledger init`."
        )
    return path


def load_settings(project: Path) -> Settings:
    content = settings_file(project).read_bytes()
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        settings = Settings.model_validate(tomllib.loads(content.decode("utf-16" if is_utf16 else "utf-8-sig")))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text. Save the file as UTF-8.", SETTINGS_FILE) from None
    except tomllib.TOMLDecodeError as error:
        remedy = "Text goes in quotes, decimals take a point, and paths take / in place of \\."
        raise InputError(f"{error}. {remedy}", SETTINGS_FILE) from None
    except ValidationError as error:
        raise InputError("\n".join(map(_describe, error.errors())), SETTINGS_FILE) from None
    if settings.extraction.monthly_predictors is None:  # settled here, so that extraction need not read [model]
        extraction = settings.extraction.model_copy(
            update={"monthly_predictors": settings.model.method == "aocp_forest"}
        )
        settings = settings.model_copy(update={"extraction": extraction})
    return with_fetched(project, settings)


def flatten(settings: Settings) -> dict[str, str]:
    """Every value that is set, defaults included, as text under its dotted key. Lists are JSON."""
    return dict(_leaves(settings.model_dump(mode="json", exclude_none=True), ""))


def section_of(annotation: Any) -> type[BaseModel] | None:
    """The settings section inside a type such as `list[Section]` or `Section | None`."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(section_of, get_args(annotation))), None)


def _leaves(values: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _keys(section: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, field in section.model_fields.items():
        yield prefix + name
        if inner := section_of(field.annotation):
            yield from _keys(inner, f"{prefix}{name}.")


def _nearest(path: Sequence[str]) -> str | None:
    """The same key in another section, else the nearest spelling, preferably in the same section."""
    known = [key.rpartition(".") for key in _keys(Settings)]
    here = ".".join(path[:-1])
    siblings = {name: section + dot + name for section, dot, name in known if section == here}
    anywhere = {name: section + dot + name for section, dot, name in known} | siblings
    for keys, cutoff in ((anywhere, 1.0), (siblings, 0.6), (anywhere, 0.6)):
        if matches := difflib.get_close_matches(path[-1].lower(), keys, n=1, cutoff=cutoff):
            return keys[matches[0]]
    return None


def _describe(error: ErrorDetails) -> str:
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in error["loc"]).lstrip(".")
    if error["type"] == "extra_forbidden":
        nearest = _nearest([part for part in error["loc"] if isinstance(part, str)])
        return f"{key} is not a setting. " + (f"Did you mean {nearest}?" if nearest else "Remove it.")
    if error["type"] == "missing":
        return f"{key} is missing. Add it."
    cause = error["msg"].removeprefix("Value error, ").rstrip(".")
    given = "" if isinstance(error["input"], dict) else f" = {error['input']!r}"
    return f"{key}{given}: {cause}."
