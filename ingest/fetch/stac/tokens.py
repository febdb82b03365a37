"""Planetary Computer's tokens. They live in memory alone."""

import datetime
import os
import threading

from ingest.fetch.addresses import shown
from ingest.fetch.errors import FetchError, RefusedError
from ingest.fetch.web import Web

KEY_VARIABLE = "PC_SDK_SUBSCRIPTION_KEY"
_RENEW_BEFORE = datetime.timedelta(minutes=2)


class Tokens:
    """One for each container, renewed when it is about to expire or has been refused."""

    def __init__(self, web: Web, address: str) -> None:
        self._web, self._address, self._lock = web, address, threading.Lock()
        self._known: dict[str, tuple[str, datetime.datetime]] = {}

    def sign(self, url: str, account: str, container: str, refused: str | None) -> str:
        source = self._address.format(account=account, container=container)
        with self._lock:
            now = datetime.datetime.now(datetime.UTC)
            token, expiry = self._known.get(source, ("", now))
            if expiry - now < _RENEW_BEFORE or refused == f"{url}?{token}":
                token, _ = self._known[source] = self._new(source)
        return f"{url}?{token}"

    def _new(self, source: str) -> tuple[str, datetime.datetime]:
        key = os.environ.get(KEY_VARIABLE)
        try:
            answer = self._web.request(source, headers={"Ocp-Apim-Subscription-Key": key} if key else {}).json()
            return str(answer["token"]), datetime.datetime.fromisoformat(answer["msft:expiry"]).astimezone()
        except RefusedError as error:
            if error.status not in (401, 403):
                raise
            raise FetchError(
                f"{shown(source)} gave no token (HTTP status {error.status}). This collection may need a Planetary "
                f"Computer account: put its key in the environment variable {KEY_VARIABLE}."
            ) from None
        except (KeyError, TypeError, ValueError):
            raise FetchError(f"{shown(source)} did not answer with a token. Check the address.") from None
