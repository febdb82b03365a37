"""What the two services have in common: credentials from the environment, which go to one server and no further."""

import os
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, ClassVar, Self
from urllib.parse import quote, quote_plus

from ingest.errors import InputError
from ingest.fetch.addresses import origin, shown
from ingest.fetch.errors import FetchError
from ingest.fetch.web import Web
from ingest.settings import SETTINGS_FILE
from ingest.settings.forms import FormSettings


class FormServer(ABC):
    """One form at `address`, open within a `with` block. `remark` is added to the line that reports its fetch."""

    NAME: ClassVar[str]

    def __init__(self, form: FormSettings, web: Web, address: str) -> None:
        self.form, self.web, self.address = form, web, address
        self.limit = form.max_mb * 1_000_000
        self.remark = ""
        self._secrets: list[str] = []
        self._authorization = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._authorization = ""

    @abstractmethod
    def count(self) -> int | None:
        """Submissions on the server, if it says."""

    @abstractmethod
    def download(self, path: Path, version: str) -> str:
        """Replaces `path` unless the server is still at `version`. Gives the version now held, or empty text."""

    def secret(self, name: str) -> str:
        value = os.environ.get(self.form.variable(name), "")
        self._secrets.append(value.strip())
        return value

    def required(self, name: str, what: str) -> str:
        if not (value := self.secret(name)).strip():
            message = f"the form {self.form.form} needs {what} in the environment variable {self.form.variable(name)}."
            raise InputError(message, SETTINGS_FILE)
        return value

    def authorize(self, scheme: str, token: str, source: str) -> None:
        self._secrets.append(token := token.strip())
        if not token or not all("!" <= letter <= "~" for letter in token):
            raise FetchError(f"the token from {source} has spaces or other characters that no token has. Check it.")
        self._authorization = f"{scheme} {token}"

    def headers(self, url: str) -> dict[str, str]:
        return {"Authorization": self._authorization} if origin(url) == origin(self.form.server) else {}

    def ask(self, url: str, kind: type, **headers: str) -> Any:
        """The JSON at an address, which must be of this kind."""
        headers |= self.headers(url) | {"Accept": "application/json"}
        if not isinstance(answer := self.web.request(url, headers=headers).json(), kind):
            raise self.puzzled(url)
        return answer

    def puzzled(self, url: str) -> FetchError:
        return FetchError(f"{shown(url)} did not answer as {self.NAME} does. Check server and service.")

    def scrub(self, text: str) -> str:
        """A server may echo what it was sent, in an error or in an address."""
        spellings = {form for secret in self._secrets for form in (secret, quote(secret), quote_plus(secret)) if form}
        for spelling in sorted(spellings, key=len, reverse=True):
            text = text.replace(spelling, "***")
        return text
