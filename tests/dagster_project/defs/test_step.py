import dagster as dg
import pytest

from dagster_project.project.folder import ProjectFolder
from dagster_project.project.opened import open_project
from dagster_project.step import Outcome, Stage, step


def test_a_step_still_works_as_an_asset(small, tmp_path):
    with pytest.deprecated_call():

        @step(group="carbon", reads=["marts.plots"], writes=["ml.plot_errors"])
        def copy_plots(run):
            stage = Stage("copy", "done", run.settings.project.name)
            return Outcome({"ml.plot_errors": run.read("marts.plots").select("plot_id")}, stages=[stage])

    with open_project(ProjectFolder(small.copy_to(tmp_path).folder)) as project:
        assert dg.materialize([copy_plots], resources={"project": project}).success
        database = project.warehouse.duckdb
        assert database.sql("select plot_id from ml.plot_errors order by all").fetchall() == [("P1",), ("P2",)]
        assert database.sql("select stage, reason from notes.copy_plots").fetchall() == [("copy", "Small")]
