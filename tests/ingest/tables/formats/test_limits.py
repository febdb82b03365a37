import subprocess
import sys
import zipfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from ingest.errors import InputError
from tests.input_files import HEADER, read_plants, write_files, write_ods
from tests.paths import ROOT

# Reads a project with 2 GB of data memory and 20 s of processor time, and prints the refusal.
CAPPED = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from ingest.errors import InputError
from ingest.inputs import read_inputs
from ingest.settings import Settings
for project in sorted(Path(sys.argv[1]).iterdir()):
    try:
        read_inputs(project, Settings(project={"name": "test"}))
    except InputError as error:
        print(project.name, error)
"""


def write_oversized_text(field):
    with (field / "plants.csv").open("wb") as file:
        file.truncate(5 << 30)  # Sparse: it takes no disk.


def write_swelling_workbook(field):
    with (
        zipfile.ZipFile(field / "plants.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as member,
    ):
        for _ in range(1025):
            member.write(b" " * (1 << 20))


def write_stray_cell(field):
    with xlsxwriter.Workbook(field / "plants.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write("XFD1048576", "x")


def write_repeated_cell(field):
    cell = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="90"/>'
    write_ods(field / "plants.ods", f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>')


def write_swelling_parquet(field):
    block = pa.table({f"column {number}": pa.nulls(1_000_000) for number in range(100)})
    with pq.ParquetWriter(field / "plants.parquet", block.schema) as writer:
        for _ in range(11):
            writer.write_table(block)


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux resource limits")
def test_oversized_files_are_refused_within_caps_on_memory_and_time(tmp_path):
    expected = {
        write_oversized_text: "the table takes 5,120 MB, and the limit is 4,096 MB",
        write_swelling_workbook: "the file unpacks to 1,025 MB, and the limit is 1,024 MB",
        write_stray_cell: "the cells span 1,048,576 rows by 16,384 columns",
        write_repeated_cell: "the cells span 1,000,000 rows by 90 columns",
        write_swelling_parquet: "the table takes 4,196 MB",
    }
    for write in expected:
        (field := tmp_path / write.__name__ / "field").mkdir(parents=True)
        write(field)
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, tmp_path], cwd=ROOT, capture_output=True, text=True, check=True
    )
    refusals = dict(line.split(" ", 1) for line in done.stdout.splitlines())
    for write, message in expected.items():
        assert message in refusals[write.__name__]


@pytest.mark.parametrize("share", [0.05, 0.5, 0.9])
@pytest.mark.parametrize("name", ["plants.xlsx", "plants.xls", "plants.parquet"])
def test_a_truncated_file_is_refused(tmp_path, name, share):
    whole = {
        "plants.xlsx": {"plants": [HEADER, ["P1", "Inga", 1]]},
        "plants.xls": Path(__file__).with_name("plants.xls").read_bytes(),
        "plants.parquet": pa.table({"plot_id": ["P1"], "species": ["Inga"], "dbh_cm": [1]}),
    }
    write_files(tmp_path / "whole", whole)
    content = (tmp_path / "whole" / name).read_bytes()
    with pytest.raises(InputError, match=f"field/{name}: the file is damaged or cut short"):
        read_plants(tmp_path, content[: int(len(content) * share)], name)
