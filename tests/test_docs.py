"""The docs name only what exists, their links lead somewhere, and the generated pages are current."""

import re
import runpy
import shlex
import tomllib
from functools import cache

import pytest
import typer

from dagster_project.cli import app
from ingest.settings import Settings
from ingest.settings.load import section_of
from tests.paths import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
NUMBERED_EQUATIONS = {"PT006": 10, "PU008": 6, "VT0005": 19, "CP-AB": 9}
COMMANDS = typer.main.get_command(app).commands
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def quoted(page):
    return re.findall(r"`([^`]+)`", " ".join(prose(page).split()))


@cache
def source():
    folders = ("dagster_project", "dbt", "ingest", "ml", "tests")
    paths = (path for folder in folders for path in (ROOT / folder).rglob("*") if "target" not in path.parts)
    kinds = (".py", ".sql", ".yml", ".toml", ".html", ".j2", ".js")
    return "\n".join(
        f"{path.stem.removeprefix('bench_')} {path.read_text(encoding='utf-8')}"
        for path in paths
        if path.suffix in kinds
    )


@cache
def source_words():
    return set(re.findall(r"\w+", source()))


def is_setting(section, key):
    model = Settings
    for name in section.split("."):
        if name not in model.model_fields or not (model := section_of(model.model_fields[name].annotation)):
            return False
    return not key or key in model.model_fields


def found(pattern, folder, files):
    texts = (path.read_text(encoding="utf-8") for path in (ROOT / folder).rglob(files))
    return {name for text in texts for name in re.findall(pattern, text, re.MULTILINE)}


def stems(folder):
    return {path.stem for path in (ROOT / folder).rglob("*.sql")}


def equation_tables():
    """Each standard's rows, as lists of cells, without the header."""
    sections = (section.splitlines() for section in prose(DOCS / "methods" / "equations.md").split("\n## ")[1:])
    return {
        standard: [line.strip("| ").split(" | ") for line in lines if line.startswith("| ")][1:]
        for standard, *lines in sections
    }


def named_in(column):
    cells = [re.findall(r"`(.+?)`", row[column]) for rows in equation_tables().values() for row in rows]
    assert cells and all(cells)
    return {name for names in cells for name in names}


def is_defined_in_python(dotted_name):
    *folders, name = dotted_name.split(".")
    module = ROOT.joinpath(*folders).with_suffix(".py")
    return module.is_file() and re.search(rf"(?m)^(def |class )?{name}\b", module.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ (.+)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize(("standard", "count"), NUMBERED_EQUATIONS.items())
def test_every_numbered_equation_is_listed(standard, count):
    labels = ", ".join(row[0] for row in equation_tables()[standard])
    numbers = {int(number) for number in re.findall(r"(?:^|, )(\d+)", labels)}
    assert numbers == set(range(1, count + 1))


def test_what_computes_each_equation_exists():
    in_dbt = stems("dbt/models") | found(r"\{%-? macro (\w+)", "dbt/macros", "*.sql")
    assert [name for name in named_in(2) - in_dbt if not ("." in name and is_defined_in_python(name))] == []


def test_what_tests_each_equation_exists():
    unit_tests = found(r"^  - name: (\w+)\n(?:    .*\n)*?    model: ", "dbt/models", "*.yml")
    assert named_in(3) - unit_tests - stems("dbt/tests") - found(r"^def (test_\w+)", "tests", "test_*.py") == set()


@each_page
def test_relative_links_resolve(page):
    links = re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page))
    assert [link for link in links if not resolves(page, link)] == []


@each_page
def test_commands_parse(page):
    script = "".join(blocks(page, "sh"))
    for line in re.findall(r"(?m)^treeledger (.+)", script):
        name, *arguments = shlex.split(line, comments=True)
        COMMANDS[name].make_context(name, arguments)
    for _, name, *arguments in (text.split() for text in quoted(page) if re.match("treeledger [a-z]", text)):
        options = {option for parameter in COMMANDS[name].params for option in parameter.opts}
        assert name == "dbt" or {word for word in arguments if word.startswith("--")} <= options


def test_every_command_is_listed():
    assert {text.split()[1] for text in quoted(DOCS / "reference" / "commands.md") if " " in text} >= set(COMMANDS)


@each_page
def test_settings_are_accepted(page):
    for block in blocks(page, "toml"):
        Settings.model_validate({"project": {"name": "Example"}} | tomllib.loads(block))
    mentions = (re.match(r"\[+([a-z][\w.]+)\]+ ?(\w*)", text) for text in quoted(page))
    assert [match[0] for match in mentions if match and not is_setting(*match.groups())] == []


@each_page
def test_named_marts_columns_and_codes_exist(page):
    marts = {name for text in quoted(page) for name in re.findall(r"^marts\.(\w+)", text)}
    assert marts - stems("dbt/models") == set()
    assert {text for text in quoted(page) if re.fullmatch(r"[a-z]\w*_\w+", text)} - source_words() == set()


def test_the_site_lists_every_page():
    listed = re.findall(r"[\w/-]+\.md", (ROOT / "mkdocs.yml").read_text(encoding="utf-8"))
    assert sorted(DOCS / name for name in listed) == sorted(DOCS.rglob("*.md"))


def test_pages_that_the_code_names_exist():
    assert [name for name in re.findall(r"\bdocs/[\w/-]+\.md", source()) if not (ROOT / name).is_file()] == []


def test_generated_pages_are_current():
    pages = runpy.run_path(str(DOCS / "generate.py"))["pages"]()
    stale = [name for name, text in pages.items() if (DOCS / name).read_text(encoding="utf-8") != text]
    assert stale == [], "run `make generated`"
