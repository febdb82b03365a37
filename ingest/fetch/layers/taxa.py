"""Names from World Flora Online and wood densities from the Global Wood Density Database, as far as they are used.

Only the rows are picked here, and generously. Which of them a recorded name means is decided in SQL, in each run.
"""

import csv
import io
import re
import tempfile
import unicodedata
import zipfile
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv
from pyarrow import parquet

from ingest.fetch.addresses import shown
from ingest.fetch.errors import UnusableError
from ingest.fetch.files import unpack, whole_file, write_whole
from ingest.fetch.job import Job, digest_of
from ingest.fetch.layers.maps import file_name
from ingest.fetch.layers.sources import source_of
from ingest.fetch.manifest import REFERENCE_FOLDER, Answer

_MOST_BYTES = 2**30
_MOST_UNPACKED_BYTES = 2**32
_COLUMNS = ["taxonID", "scientificName", "taxonRank", "taxonomicStatus", "acceptedNameUsageID"]
_FILLERS = ("cf", "aff", "x")
_BINOMIAL = r"^[A-Z][a-z]+ [a-z][a-z-]+$"

# Each binomial with its one meaning. A name that is accepted means itself, whatever its homonyms are synonyms of.
_BACKBONE = f"""
    with taxa as (
        select taxonID as id, scientificName as name, lower(taxonRank) as rank, lower(taxonomicStatus) as status,
            acceptedNameUsageID as accepted_id
        from rows
    ),
    meanings as (
        select taxa.name, taxa.status, case taxa.status
            when 'synonym' then regexp_extract(accepted.name, '^[A-Z][a-z]+ [a-z][a-z-]+') else taxa.name end as meaning
        from taxa left join taxa as accepted on taxa.accepted_id = accepted.id
        where taxa.rank = 'species' and regexp_matches(taxa.name, '{_BINOMIAL}')
    )
    select name, split_part(lower(name), ' ', 1) as genus, split_part(name, ' ', 2) as epithet,
        if(bool_or(status = 'accepted') or count(distinct meaning) > 1, name, coalesce(nullif(min(meaning), ''), name))
            as scientific_name
    from meanings
    group by name
"""
_NEAR = """
    with unknown as (select * from pairs anti join backbone using (genus, epithet)),
    picked as (
        select backbone.* from backbone semi join pairs using (genus, epithet)
        union
        select backbone.* from backbone join unknown using (genus)
        where if(jaro_similarity(backbone.epithet, unknown.epithet) > 0.7,
            damerau_levenshtein(backbone.epithet, unknown.epithet) <= 2, false)
        union
        select backbone.* from backbone join unknown using (epithet)
        where if(jaro_similarity(backbone.genus, unknown.genus) > 0.7,
            damerau_levenshtein(backbone.genus, unknown.genus) <= 1, false)
    )
    select name, scientific_name from picked order by name
"""


def fetch_names(job: Job) -> None:
    address, pairs = job.fetch.addresses.wfo, sorted(_pairs(_recorded(job)))
    if job.is_settled("names", question := digest_of(pairs, file_name(address))):
        return
    job.progress("names: reading the backbone", 0, 1)
    with job.cached(address, ".names", _MOST_BYTES) as download:
        if download:
            rows = near_names(_backbone(download, address), pairs)
            _store(job, "names", address, question, "species.csv", ("name", "scientific_name"), rows)


def fetch_wood_density(job: Job) -> None:
    """Every species of each genus in use, since a genus's density is the mean of its species."""
    address, genera = job.fetch.addresses.gwdd, _genera(job)
    if job.is_settled("wood_density", question := digest_of(sorted(genera), file_name(address))):
        return
    with job.cached(address, ".csv", _MOST_BYTES) as download:
        if download:
            rows = sorted(row for row in _densities(download, address) if row[0].split()[0].lower() in genera)
            header = ("scientific_name", "wood_density_g_cm3")
            _store(job, "wood_density", address, question, "wood_density.csv", header, rows)


def near_names(backbone: Path, pairs: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """The backbone's names that are among `pairs`, or a slip of the pen from a pair that it lacks."""
    columns = {
        name: pa.array([pair[at] for pair in pairs], pa.string()) for at, name in enumerate(("genus", "epithet"))
    }
    with _database() as database:
        database.register("pairs", pa.table(columns))
        database.read_parquet(str(backbone)).create("backbone")
        return database.sql(_NEAR).fetchall()


def _database() -> duckdb.DuckDBPyConnection:
    config: dict[str, Any] = {"autoinstall_known_extensions": False, "temp_directory": tempfile.gettempdir()}
    return duckdb.connect(config=config).execute("set enable_progress_bar = false")


def _backbone(download: Path, address: str) -> Path:
    """The binomials as Parquet, made once beside the download."""
    path = download.with_suffix(".parquet")
    if path.is_file() and path.stat().st_mtime >= download.stat().st_mtime:
        return path
    with _database() as database, whole_file(path) as file:
        database.register("rows", _taxa(download, address))
        parquet.write_table(database.sql(_BACKBONE).to_arrow_table(), file)
    return path


def _taxa(download: Path, address: str) -> pa.Table:
    """Read as bytes, and kept where in plain letters, so that a slip of encoding in an author's name does no harm."""
    with tempfile.TemporaryDirectory(dir=download.parent) as scratch:
        table = download
        if zipfile.is_zipfile(download):
            unpack(download, "classification.csv", table := Path(scratch, "table"), _MOST_UNPACKED_BYTES, address)
        with table.open("rb") as file:
            delimiter = "\t" if b"\t" in file.readline(2**16) else ","
        parsing = arrow_csv.ParseOptions(delimiter=delimiter, newlines_in_values=True)
        columns = arrow_csv.ConvertOptions(include_columns=_COLUMNS, column_types=dict.fromkeys(_COLUMNS, pa.binary()))
        try:
            with arrow_csv.open_csv(table, parse_options=parsing, convert_options=columns) as reader:
                taxa = reader.read_all()
            taxa = taxa.filter(pc.match_substring_regex(taxa["scientificName"], "^[ -~]+$"))
            return taxa.cast(pa.schema(dict.fromkeys(_COLUMNS, pa.string())))
        except (pa.ArrowInvalid, pa.ArrowKeyError):
            raise UnusableError(f"{shown(address)} is damaged, or is not World Flora Online's backbone.") from None


def _densities(path: Path, address: str) -> list[tuple[str, str]]:
    """`wsg_est` is the database's estimate for the species. The R package BIOMASS has it as `wsg`."""
    found = []
    try:
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            for row in csv.DictReader(file):
                name, density = (
                    " ".join(unicodedata.normalize("NFKC", cell or "").split())
                    for cell in (row.get("species"), row.get("wsg_est") or row.get("wsg"))
                )
                name = name if " " in name else f"{row.get('genus')} {name}"
                if re.fullmatch(_BINOMIAL, name) and re.fullmatch(r"\d*\.?\d+", density):
                    found.append((name, density))
    except csv.Error:
        found = []
    if not found:
        raise UnusableError(f"{shown(address)} has no columns species and wsg_est. Check the address.")
    return found


def _recorded(job: Job) -> set[str]:
    """Every name in the project's own tables, in plain lower-case letters."""
    names: set[str] = set()
    for name, table in job.tables.items():
        is_own = pc.invert(pc.starts_with(table["source_file"].cast(pa.string()), f"{REFERENCE_FOLDER}/"))
        columns = {"species", "applies_to", "scientific_name"} & set(table.column_names)
        # A whole database of densities is no list of what grows here.
        for column in columns if name != "wood_density" else ():
            names.update(pc.unique(table[column].filter(is_own)).drop_null().to_pylist())
    return set(map(_plain, names))


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return " ".join(word for word in re.findall(r"[a-z][a-z-]*", letters) if word not in _FILLERS)


def _pairs(names: Iterable[str]) -> set[tuple[str, str]]:
    return {pair for name in names for pair in pairwise(name.split()) if min(map(len, pair)) > 2}


def _genera(job: Job) -> set[str]:
    """Each word that may be a genus, and the genera that the built-in and fetched names lead to."""
    names = _recorded(job)
    probes = names | {" ".join(pair) for pair in _pairs(names)}
    for path in (job.builtin_names, job.project / REFERENCE_FOLDER / "species.csv"):
        if path and path.is_file():
            with path.open(encoding="utf-8", newline="") as file:
                rows = [(_plain(row["name"]), _plain(row["scientific_name"])) for row in csv.DictReader(file)]
            names.update(*(row for row in rows if path != job.builtin_names or probes.intersection(row)))
    return {word for name in names for word in name.split()}


def _store(
    job: Job, layer: str, address: str, question: str, name: str, header: Sequence[str], rows: list[tuple[str, str]]
) -> None:
    path, text = job.project / REFERENCE_FOLDER / name, io.StringIO()
    if rows:
        csv.writer(text, lineterminator="\n").writerows([header, *rows])
        write_whole(path, text.getvalue().encode())
        job.manifest.record(job.manifest.describe(path, layer, source_of(layer), file_name(address), address))
    else:
        job.manifest.remove(job.manifest.entries(layer))
    files = [entry.file for entry in job.manifest.entries(layer)]
    job.manifest.answer(layer, Answer(question=question, is_final=True, files=files))
