"""Has a Dask worker download and cut a file. The copy comes back as bytes, so workers need no shared disk."""

from dataclasses import dataclass, field

from ingest.fetch.errors import FetchError
from ingest.fetch.web import Web
from ingest.fetch.windows.cut import Plan, copied
from ingest.fetch.windows.remote import Head, Link, open_remote
from ingest.settings.fetch import FetchSettings
from ingest.settings.rasters import ExtractionSettings
from ingest.workers import map_on_workers


@dataclass(frozen=True)
class _Task:
    """`url` may hold a token, and Dask logs a task that fails."""

    url: str = field(repr=False)
    head: Head = field(repr=False)
    plan: Plan = field(repr=False)
    settings: FetchSettings = field(repr=False)
    received: int


def copied_on_cluster(
    web: Web, link: Link, head: Head, plan: Plan, settings: FetchSettings, extraction: ExtractionSettings
) -> bytes:
    """What the worker downloads counts towards the limit of `web`. Tokens are renewed here."""

    def attempt(url: str) -> bytes:
        [(outcome, size)] = map_on_workers(_perform, [_Task(url, head, plan, settings, web.received)], extraction)
        web.count(size)
        if isinstance(outcome, FetchError):
            raise outcome
        return outcome

    return link.signed(attempt)


def _perform(task: _Task) -> tuple[bytes | FetchError, int]:
    """The copy or why there is none, and the bytes that were downloaded."""
    outcome: bytes | FetchError
    with Web(1, task.settings.retries, task.settings.timeout_s, task.settings.max_download_gb * 1e9) as web:
        web.received = task.received
        try:
            with open_remote(web, Link(task.url), task.head) as (source, file):
                outcome = copied(source, file, task.plan)
        except FetchError as error:
            outcome = error
    return outcome, web.received - task.received
