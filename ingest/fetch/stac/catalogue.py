"""Searches a STAC API, and turns the addresses that it hands back into links that are safe to read."""

import json
import re
import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any
from urllib.parse import urljoin

import shapely
from pystac import Link as StacLink
from pystac import STACError, STACTypeError
from pystac_client import Client
from pystac_client.errors import ClientTypeError
from pystac_client.stac_api_io import StacApiIO
from pystac_client.warnings import DoesNotConformTo, PystacClientWarning
from shapely.errors import GEOSException

from ingest.fetch.addresses import followable, shown
from ingest.fetch.errors import FetchError, RefusedError, UnusableError
from ingest.fetch.job import Job
from ingest.fetch.stac.item import Item
from ingest.fetch.stac.tokens import Tokens
from ingest.fetch.web import Web
from ingest.fetch.windows.remote import Link

_PAGE_ITEMS = 50  # Earth Search fails on larger pages
_MOST_ITEMS = 50_000
_AZURE = re.compile(r"https://(?P<account>[a-z0-9]+)\.blob\.core\.windows\.net/(?P<path>(?P<container>[a-z0-9-]+)/.+)")
_S3 = re.compile(r"s3://(?P<bucket>[a-z0-9][a-z0-9.-]+)/(?P<path>.+)")
_MALFORMED = (KeyError, TypeError, ValueError, AttributeError, GEOSException, STACError, STACTypeError, ClientTypeError)


class Catalogue:
    """Asks by place and time alone, since some servers answer any other filter with nothing."""

    def __init__(self, job: Job) -> None:
        self._job, self._address = job, job.fetch.catalog
        self._tokens = Tokens(job.web, job.fetch.addresses.tokens)
        self._is_signed = "tokens" in job.fetch.addresses.model_fields_set

    def search(self, layer: str, usual: Sequence[str], years: Sequence[int | None]) -> list[Item]:
        """The items that touch a zone. Of the `usual` collections, the catalogue may lack all but one."""
        collections = [named] if (named := self._job.collection(layer)) else usual
        try:
            client = self._open()
            questions = [(collection, year) for collection in collections for year in years]
            answers = self._job.each(f"{layer}: searching", lambda asked: self._search(client, *asked), questions)
        except (*_MALFORMED, DoesNotConformTo) as error:
            raise FetchError(
                f"{shown(self._address)} does not answer as a STAC API with item search ({type(error).__name__}). "
                "Check [fetch] catalog."
            ) from None
        refusals = [answer for answer in answers if isinstance(answer, RefusedError)]
        found = [item for answer in answers if isinstance(answer, list) for item in answer]
        if len(refusals) == len(answers) or (not found and any(refusal.status != 404 for refusal in refusals)):
            raise FetchError(f"{refusals[0]} If the catalogue has {layer}, name its collection in [fetch] collections.")
        return list({(item.collection, item.id): item for item in found}.values())

    def link(self, item: Item, asset: Mapping[str, Any]) -> Link:
        href, addresses = asset["href"], self._job.fetch.addresses
        if "jp2" in str(asset.get("type")):
            raise UnusableError("Its files are JPEG 2000. Name a catalogue of GeoTIFFs in [fetch] catalog.")
        if match := _AZURE.fullmatch(href):
            url = addresses.azure.format(**match.groupdict())
            sign = partial(self._tokens.sign, url, match["account"], match["container"])
            return Link(url, sign if self._is_signed and "?" not in href else None)
        if match := _S3.fullmatch(href):
            return Link(addresses.s3.format(**match.groupdict()))
        if href.startswith(("/", "\\")):
            raise UnusableError(f'"{shown(href)}" is a path and not a web address, so it is not read.')
        return Link(followable(href if ":" in href.partition("/")[0] else urljoin(item.address, href), self._address))

    def _open(self) -> Client:
        client = Client.open(self._address, stac_io=_ThroughWeb(self._job.web, self._address))
        client.get_root()  # or each of the searches that start together may download the landing page again
        self._is_signed |= client.id == "microsoft-pc"
        return client

    def _search(self, client: Client, collection: str, year: int | None) -> list[Item] | RefusedError:
        ground, items = self._job.ground, list[Item]()
        warnings.simplefilter("ignore", PystacClientWarning)  # catch_warnings is not safe in threads
        search = client.search(
            collections=[collection],
            intersects=json.loads(shapely.to_geojson(shapely.orient_polygons(ground.region))),
            datetime=f"{year}-01-01T00:00:00Z/{year}-12-31T23:59:59Z" if year else None,
            limit=_PAGE_ITEMS,
        )
        count = 0
        try:
            for count, document in enumerate(search.items_as_dicts(), start=1):
                if count > _MOST_ITEMS:
                    raise FetchError(f"{shown(self._address)} lists over {_MOST_ITEMS:,} items of {collection}.")
                try:
                    item = Item.of(document, collection, self._address, ground)
                except _MALFORMED:
                    self._job.remarks.append(f"An item of {collection} lacks a date, footprint or files.")
                    continue
                if item and document.get("collection", collection) == collection:
                    items.append(item)
        except RefusedError as error:
            if count or error.status not in (400, 404, 422):
                raise
            return error
        return items


class _ThroughWeb(StacApiIO):
    """As it comes, pystac-client would open a link that is no web address as a local file."""

    def __init__(self, web: Web, catalog: str) -> None:
        super().__init__()
        self._web, self._catalog = web, catalog

    def read_text(self, source: Any, *args: Any, **kwargs: Any) -> str:
        if isinstance(source, StacLink):
            return super().read_text(source, *args, **kwargs)
        return self.request(str(source), *args, **kwargs)

    def request(
        self,
        href: str,
        method: str | None = None,
        headers: dict[str, str] | None = None,
        parameters: dict[str, Any] | None = None,
    ) -> str:
        is_post = (method or "").upper() == "POST"
        url = followable(urljoin(self._catalog, href), self._catalog)
        reply = self._web.request(url, "POST" if is_post else "GET", headers, parameters if is_post else None)
        return reply.content.decode()
