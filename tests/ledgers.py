"""A ledger on disk, kept from results that are written out by hand, for tests that need no run."""

import shutil
from decimal import Decimal

import duckdb
import pandas as pd

from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import code_digest, take_snapshot
from dagster_project.project.input_tables import settings_table
from dagster_project.project.ledger.append import claim_fields, write_claim
from dagster_project.project.ledger.claiming import make_claim
from dagster_project.project.ledger.claims import folder_name, read_ledger
from dagster_project.project.ledger.planning import offer_ledger, plan_next
from dagster_project.project.publish.record import Record, installed_versions
from ingest.digests import file_digest
from ingest.settings.load import load_settings
from tests.projects import write_files

FARM = {
    **{"area_id": None, "farmer_id": None, "stratum": "s", "area_ha": 1.0, "shared_ha": 0.0, "geometry": None},
    **{"enrolled_on": None, "claimable_tco2e": 0.0, "felling_tco2e": 0.0, "withheld_reason": None, "first_t_ha": None},
}
_RESULT = """
create table areas as
select area_id::varchar as area_id, farmer_id::varchar as farmer_id, stratum::varchar as stratum, area_ha, shared_ha,
    geometry::varchar as geometry, enrolled_on::date as enrolled_on, claimable_tco2e::double as claimable_tco2e,
    claimable_tco2e * {buffer} as buffer_tco2e, felling_tco2e,
    withheld_reason::varchar as withheld_reason, first_t_ha::double as first_t_ha
from given;
create view area_claims as
select *, 'remeasured_plots' as evidence, 2020 as checked_from_year, {year} as checked_to_year, area_ha as eligible_ha
from areas;
create view area_predictions as select area_id, 2020 as year, first_t_ha as agb_t_ha from areas;
create view stratum_claims as
select stratum, 'remeasured_plots' as evidence, 2020 as first_year, {year} as last_year, 2020 as checked_from_year,
    {year} as checked_to_year, count(*) as area_count, sum(area_ha) as eligible_ha, 0.0 as felled_ha,
    fsum(claimable_tco2e) as claimable_tco2e, 0.0 as set_off_tco2e, 'hectares' as shared_by
from areas where stratum is not null group by stratum;
create view area_benefits as
select area_id, 2020 as start_year, {year} as end_year, 1.5 * claimable_tco2e - felling_tco2e as gross_tco2e from areas;
create view findings as select 'file_not_read' as code, 'members.csv' as source_file;
create view plots as
select '2020' as survey, 'P' as plot_id, 'A' as area_id, null as survey_date, true as is_accepted, {plot} as agb_t_ha;
create view model_validation as select 'P' as plot_id, {model} as predicted_t_ha;
"""


def farm(area_id, claimable_tco2e=0.0, farmer_id=None, **columns):
    return FARM | {"area_id": area_id, "claimable_tco2e": claimable_tco2e, "farmer_id": farmer_id} | columns


def strip(west, east, south=0, north=1):
    """A rectangle, in thousandths of a degree from a point in Kenya."""
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return f"POLYGON (({', '.join(f'{36 + x / 1000:.7f} {y / 1000:.7f}' for x, y in corners)}))"


def offer_result(db, farms, year=2021, buffer=0.25, plot=1, model=1):
    """The check starts in 2020. `buffer` is per claimable tonne; `plot` and `model` stand for field data and fit."""
    db.register("given", pd.DataFrame(farms))
    db.execute(_RESULT.format(year=year, buffer=buffer, plot=plot, model=model))


class Ledger:
    def __init__(self, root, settings=""):
        self.folder = ProjectFolder(root)
        self.set(settings)

    def set(self, settings):
        write_files(self.folder.root, {"treeledger.toml": f'[project]\nname = "Test programme"\n{settings}'})
        self.settings = load_settings(self.folder.root)

    def publish(self, *farms, **result):
        """An output/ that `make_claim` takes for that of a run on the folder as it is."""
        output, snapshot = self.folder.output, take_snapshot(self.folder)
        shutil.rmtree(output, ignore_errors=True)
        output.mkdir()
        with duckdb.connect(str(self.folder.warehouse), config={"threads": 1}) as db:
            db.execute("create schema marts; use marts; begin; create table settings (key varchar, value varchar)")
            db.register("rows", settings_table(snapshot.settings_rows)).execute("insert into settings from rows")
            offer_result(db, farms, **result)
            db.commit()
        shutil.copyfile(self.folder.root / "treeledger.toml", output / "settings_used.toml")
        files = {path.name: file_digest(path) for path in output.iterdir()}
        Record(1, "", code_digest(), installed_versions(), snapshot.settings_rows, snapshot.inputs, {}, files).write(
            output
        )

    def make(self, name, *farms, **result):
        """Claims as the command does, after publishing `farms` if there are any."""
        if farms:
            self.publish(*farms, **result)
        return make_claim(self.folder, name, lambda *_: True)

    @property
    def claims(self):
        return read_ledger(self.folder)

    def claim(self, *farms, settings=(), **result):
        """Quickly, with no output or frozen result. Claims are named c1, c2 and so on. Returns the plan."""
        claims = self.claims
        with duckdb.connect(config={"threads": 1}) as db:
            offer_result(db, farms[0] if isinstance(farms[0], pd.DataFrame) else farms, **result)
            plan = plan_next(db, claims, dict(settings))
            if not plan.is_empty:
                fields = claim_fields(f"c{len(claims) + 1}", claims, plan, self.settings, "")
                write_claim(db, fields, self.folder.ledger / folder_name(fields["number"], fields["name"]))
        return plan

    def rows(self, sql):
        """Decimals come as floats. `last` is the number of the last claim."""
        with duckdb.connect(config={"threads": 1}) as db:
            offer_ledger(db, claims := self.claims)
            rows = db.execute(sql.replace("$last", str(len(claims)))).fetchall()
        return [tuple(float(cell) if isinstance(cell, Decimal) else cell for cell in row) for row in rows]

    def entries(self, columns="area_id, kind, cause, tco2e"):
        """Of the last claim."""
        return self.rows(f"select {columns} from past_entries where claim_number = $last order by entry")

    def payable(self):
        """To each farmer in the last claim."""
        sums = "select coalesce(farmer_id, area_id), sum(payable_tco2e) as tco2e from past_payables"
        return dict(self.rows(f"{sums} where claim_number = $last group by all having tco2e > 0"))
