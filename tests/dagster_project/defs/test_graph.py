"""The Dagster graph, its jobs and its lineage."""

from collections import defaultdict
from graphlib import TopologicalSorter

import dagster as dg
import pytest

from dagster_project.defs.definitions import project_definitions
from dagster_project.defs.inputs import OBSERVED
from dagster_project.defs.lineage import trace
from dagster_project.defs.metadata import plain_markdown
from dagster_project.defs.publish import OUTPUT
from dagster_project.defs.tables import name_of
from dagster_project.project.folder import ProjectFolder
from tests.projects import write_files
from tests.small_project import PLANTS


@pytest.fixture(scope="module")
def graph(small):
    return project_definitions(ProjectFolder(small.folder)).resolve_asset_graph()


def test_every_asset_lies_between_the_files_and_the_output(graph):
    corners = dg.AssetKey(["raw", "corners"])  # kept for the record; ingest has made shapes of them
    everything = graph.get_all_asset_keys()
    unused = everything - dg.AssetSelection.assets(OUTPUT).upstream(include_self=True).resolve(graph) - {corners}
    assert set(map(name_of, unused)) <= OBSERVED.keys()
    roots = {name_of(key) for key in everything if not graph.get(key).parent_keys}
    assert {name for name in roots if not name.startswith("reference.")} == OBSERVED.keys()


def test_the_groups_read_left_to_right(graph):
    earlier = defaultdict(set)
    for node in graph.asset_nodes:
        earlier[node.group_name] |= {graph.get(key).group_name for key in node.parent_keys} - {node.group_name}
    order = list(TopologicalSorter(earlier).static_order())
    assert (order[0], order[-1]) == ("inputs", "publish/output")
    rank = {group: ("inputs", "measure", "estimate", "publish").index(group.split("/")[0]) for group in order}
    assert [(parent, group) for group in order for parent in earlier[group] if rank[parent] > rank[group]] == []


def test_every_asset_is_described_and_every_mart_checked(graph):
    assert [node.key for node in graph.asset_nodes if not node.description or node.group_name == "default"] == []
    assert [node.key for node in graph.asset_nodes if node.key.path[0] == "marts" and not node.check_keys] == []


def test_a_run_from_the_command_line_is_in_the_history_with_its_figures(small):
    with dg.DagsterInstance.from_config(str(ProjectFolder(small.folder).dagster_home)) as instance:
        assert [(run.job_name, run.is_success) for run in instance.get_runs()] == [("everything", True)]
        metadata = instance.get_latest_materialization_event(
            dg.AssetKey(["marts", "plants"])
        ).asset_materialization.metadata
    assert metadata["dagster/row_count"].value == 3
    assert "Cedrela odorata" in metadata["preview"].value
    assert metadata["dagster/column_lineage"].value.deps_by_column["agb_kg"]


def test_a_partial_job_publishes_nothing(small, tmp_path):
    folder = ProjectFolder(small.copy_to(tmp_path).folder)
    published = folder.warehouse.read_bytes()
    definitions = project_definitions(folder)
    for job, wanted in (("field_data", "plots"), ("design", "sample_candidates")):
        result = definitions.resolve_job_def(job).execute_in_process()
        assert dg.AssetKey(["marts", wanted]) in {
            event.asset_key for event in result.get_asset_materialization_events()
        }
    write_files(folder.root, {"field/plants.csv": PLANTS.replace("10,8,0.6", "10,9,0.6")})
    with pytest.raises(dg.Failure, match="Stale tables are never published"):
        definitions.resolve_job_def("everything").execute_in_process(asset_selection=[OUTPUT])
    assert folder.warehouse.read_bytes() == published


def test_columns_are_traced_through_ctes_unions_and_subqueries():
    sql = """
        with stems as (select * from working.raw.plants),
        both_kinds as (select id, dbh from stems union all by name select girth / pi() as dbh, id from stems)
        select id, dbh * (select value from working.raw.settings) as scaled, 1 as constant from both_kinds
    """
    assert trace(sql, {"raw.plants": ["id", "dbh", "girth"], "raw.settings": ["value"]}) == {
        "id": [("raw.plants", "id")],
        "scaled": [("raw.plants", "dbh"), ("raw.plants", "girth"), ("raw.settings", "value")],
        "constant": [],
    }


def test_field_text_stays_text_in_a_preview():
    assert not set(plain_markdown("![x](y) <b> a|b *c* `d`\n_e_")) & set("![]()<>|*`_\n")
