"""What all assets share: keys, groups, and how a failure is reported."""

from collections.abc import Iterator
from contextlib import contextmanager

import dagster as dg

from dagster_project.project.catalog import Relation
from dagster_project.project.errors import INPUT_ERRORS, RunError, machine_fault
from dagster_project.session import Session

SESSION = "session"


def asset_key(name: str) -> dg.AssetKey:
    """The key of the table `schema.table`."""
    return dg.AssetKey(name.split(".", 1))


def group_of(relation: Relation) -> str:
    """A table's group is its dbt folder, unless its `meta` names another."""
    return relation.meta.get("graph_group", relation.subject)


@contextmanager
def reporting(context: dg.AssetExecutionContext) -> Iterator[Session]:
    """Give the run's session, and turn a known cause of failure into a message without a traceback."""
    session: Session = getattr(context.resources, SESSION)
    try:
        yield session
    except Exception as error:
        cause = machine_fault(error) or error
        session.error = session.error or cause
        if isinstance(cause, (*INPUT_ERRORS, RunError)):
            raise dg.Failure(str(cause), allow_retries=False) from None
        raise
