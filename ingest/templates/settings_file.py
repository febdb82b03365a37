"""A commented treeledger.toml, written from the settings models so that it cannot fall behind them."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from ingest.settings import Settings
from ingest.settings.load import section_of

_WIDTH = 110
_INTRODUCTION = """\
## Settings of a treeledger project. Only the name is needed.
## A line with one # shows a setting at its default. To change it, remove the # and edit the value; replace
## anything in <angle brackets>. Where the [heading] above it has a #, remove that too.
## A [[heading]] in double brackets may be repeated."""
_PLACEHOLDERS = {
    str: '"<text>"',
    int: "<whole number>",
    float: "<number>",
    Decimal: "<number>",
    bool: "<true or false>",
    date: "<YYYY-MM-DD>",
}


def render_settings(project_name: str) -> str:
    """Every setting with its description. As written, the file sets the name and nothing else."""
    lines = _sections(Settings, "", {"project.name": project_name}, is_on=True)
    return "\n".join([_INTRODUCTION, *lines]) + "\n"


def _sections(model: type[BaseModel], prefix: str, values: Mapping[str, object], is_on: bool) -> Iterator[str]:
    for name, field in model.model_fields.items():
        if (section := section_of(field.annotation)) is None:
            continue
        path = prefix + name
        # A list or an optional section means something by being present, so its heading starts as a comment.
        is_always_present = is_on and field.annotation is section
        heading = f"[[{path}]]" if get_origin(field.annotation) is list else f"[{path}]"
        yield from ("", "", *_comment(field.description or section.__doc__ or ""))
        yield heading if is_always_present else f"# {heading}"
        for key, setting in section.model_fields.items():
            if section_of(setting.annotation) is None:
                yield from ("", *_comment(_describe(setting)))
                given = values.get(f"{path}.{key}")
                yield f"# {key} = {_shown_value(setting)}" if given is None else f"{key} = {_toml(given)}"
        yield from _sections(section, f"{path}.", values, is_always_present)


def _comment(text: str) -> list[str]:
    return textwrap.wrap(" ".join(text.split()), _WIDTH, initial_indent="## ", subsequent_indent="## ")


def _describe(setting: FieldInfo) -> str:
    choices = ", ".join(map(_toml, _choices(setting.annotation)))
    notes = [setting.description, choices and f"Choices: {choices}.", setting.is_required() and "Required."]
    return " ".join(note for note in notes if note)


def _choices(annotation: Any) -> list[object]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def _shown_value(setting: FieldInfo) -> str:
    default = None if setting.is_required() else setting.get_default(call_default_factory=True)
    return _placeholder(setting.annotation) if default is None else _toml(default)


def _placeholder(annotation: Any) -> str:
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return '"<choice>"'
    if origin in (list, tuple):
        return f"[{_placeholder(inner[0])}]"
    if origin is dict:
        return f"{{ <name> = {_placeholder(inner[1])} }}"
    return _placeholder(inner[0]) if inner else _PLACEHOLDERS.get(annotation, "<value>")


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_toml(str(key))} = {_toml(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return value.isoformat() if isinstance(value, date) else json.dumps(value, ensure_ascii=False)
