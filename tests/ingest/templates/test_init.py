import re
import tomllib

import pytest

from ingest.errors import InputError
from ingest.inputs import read_inputs
from ingest.settings import Settings
from ingest.settings.load import load_settings, section_of
from ingest.templates import init_project
from ingest.templates.settings_file import render_settings


def keys_of(model, prefix=""):
    for name, field in model.model_fields.items():
        section = section_of(field.annotation)
        yield from keys_of(section, f"{prefix}{name}.") if section else [prefix + name]


def test_a_new_project_is_valid_empty_and_at_its_defaults(tmp_path):
    folder = tmp_path / 'Café "Ñ" [1] \\'
    written = init_project(folder)
    settings = load_settings(folder)
    inputs = read_inputs(folder, settings)
    assert sorted(written) == sorted(path for path in folder.rglob("*") if path.is_file())
    assert len(written) == 3
    assert settings == Settings(project={"name": folder.name}, extraction={"monthly_predictors": False})
    assert inputs.findings == []
    assert not any(len(inputs.tables[name]) for name in ("plots", "subplots", "plants"))


def test_nothing_is_overwritten(tmp_path):
    settings, workbook, form = init_project(tmp_path)
    for path in (settings, workbook):
        path.write_text("mine")
    form.unlink()
    assert init_project(tmp_path) == [form]
    assert settings.read_text() == workbook.read_text() == "mine"


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(InputError, match="cannot be written"):
        init_project(tmp_path / "taken")


def test_every_setting_is_shown_under_its_description():
    shown, heading, previous = [], "", ""
    for line in render_settings("Test").splitlines():
        if match := re.fullmatch(r"(?:# )?\[+([\w.]+)\]+", line):
            heading = match[1]
        elif match := re.match(r"(?:# )?(\w+) = ", line):
            shown.append(f"{heading}.{match[1]}")
            assert previous.startswith("## "), line
        previous = line
    assert sorted(shown) == sorted(keys_of(Settings))


def test_the_values_shown_are_the_defaults():
    lines = [line.removeprefix("# ") for line in render_settings("Test").splitlines() if "<" not in line]
    shown = tomllib.loads("\n".join(lines))
    for section in ("geometry", "field", "model", "carbon", "census", "vt0005"):
        model = section_of(Settings.model_fields[section].annotation)
        assert shown[section] and model.model_validate(shown[section]) == model()
