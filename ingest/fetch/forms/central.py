"""ODK Central: a session, and the zip of a form's submissions."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Self
from urllib.parse import quote

from ingest.errors import InputError
from ingest.fetch.errors import FetchError, RefusedError
from ingest.fetch.forms.server import FormServer
from ingest.fetch.web import Web
from ingest.settings.forms import FormSettings
from ingest.settings.reading import ReadingSettings
from ingest.tables.formats.limits import open_archive

# Without deletedFields, the answers to a question that was renamed are left out.
_EXPORT = "submissions.csv.zip?attachments=false&deletedFields=true"


class Central(FormServer):
    NAME = "ODK Central"

    def __init__(self, form: FormSettings, web: Web) -> None:
        super().__init__(form, web, f"{form.server}/v1/projects/{form.project}/forms/{quote(form.form, safe='')}")
        self._has_session = False

    def __enter__(self) -> Self:
        if token := self.secret("TOKEN"):
            self.authorize("Bearer", token, self.form.variable("TOKEN"))
            return self
        login = {"email": self.required("EMAIL", "a user's email").strip()}
        login["password"] = self.required("PASSWORD", "that user's password")
        url = f"{self.form.server}/v1/sessions"
        try:
            session = self.web.request(url, "POST", body=login).json()
        except RefusedError as error:
            if error.status != 404:
                raise self._explained(error) from None
            raise FetchError(
                f"{self.form.server} offers no login by password. Check the address, or if it has single sign-on, "
                f"put a session's token in {self.form.variable('TOKEN')}."
            ) from None
        if not isinstance(session, dict) or not isinstance(session.get("token"), str):
            raise self.puzzled(url)
        self.authorize("Bearer", session["token"], url)
        self._has_session = True
        return self

    def __exit__(self, *raised: object) -> None:
        if self._has_session:
            with suppress(FetchError):  # It lapses in a day anyway.
                url = f"{self.form.server}/v1/sessions/current"
                self.web.request(url, "DELETE", self.headers(url))
        super().__exit__()
        if isinstance(raised[1], RefusedError):
            raise self._explained(raised[1]) from None

    def count(self) -> int | None:
        self._passphrases()
        count = self.ask(self.address, dict, **{"X-Extended-Metadata": "true"}).get("submissions")
        return count if isinstance(count, int) else None

    def download(self, path: Path, version: str) -> str:
        url = f"{self.address}/{_EXPORT}"
        unless_same = self.headers(url) | ({"If-None-Match": version} if version else {})
        if not (passphrases := self._passphrases()):
            return self._save(url, path, "GET", unless_same, None)
        # Only a GET can be conditional. It brings the list of encrypted submissions, without their answers.
        listing = self.web.request(url, headers=unless_same, limit=self.limit)
        if listing.status == 304:
            return version
        self._save(url, path, "POST", self.headers(url), passphrases)
        return listing.headers.get("ETag", "")

    def _save(self, url: str, path: Path, method: str, headers: dict[str, str], body: object) -> str:
        """Gives the ETag. A file with the same tables is left alone, so that it sets off no run."""
        fresh = path.with_name(f".{path.name}.new")
        try:
            reply = self.web.download(url, fresh, self.limit, method, headers, body)
            if reply.status == 304:
                return headers.get("If-None-Match", "")
            if (tables := _tables(fresh)) is None:
                raise FetchError(
                    "the server sent a zip file that is cut short, damaged or too large to unpack. Fetch again."
                )
            if tables != _tables(path):
                fresh.replace(path)
            return reply.headers.get("ETag", "")
        finally:
            with suppress(OSError):
                fresh.unlink()

    def _passphrases(self) -> dict[str, str]:
        """By key, for a form that Central encrypts. It cannot open what was encrypted with the user's own key."""
        keys = [key for key in self.ask(f"{self.address}/submissions/keys", list) if isinstance(key, dict)]
        if not all(key.get("managed") for key in keys):
            self.remark = "; some submissions are encrypted with a key of your own, and come without answers"
        managed = [key["id"] for key in keys if key.get("managed") and isinstance(key.get("id"), int)]
        return {str(key): self.required("PASSPHRASE", "the passphrase of its encryption") for key in managed}

    def _explained(self, error: RefusedError) -> FetchError:
        """By Central's own code. Its message is never shown, as it may repeat what was sent."""
        form, code = self.form, None
        with suppress(ValueError, TypeError, KeyError):
            code = str(json.loads(error.body)["code"])
        is_token = bool(self.secret("TOKEN"))
        credentials = (
            form.variable("TOKEN") if is_token else f"{form.variable('EMAIL')} and {form.variable('PASSWORD')}"
        )
        if code == "400.12":
            return FetchError(f"{self.NAME} could not decrypt the submissions. Check {form.variable('PASSPHRASE')}.")
        if code == "401.3":
            return FetchError(f"{self.NAME} takes credentials over https only. Give its https address as server.")
        causes = {
            401: f"did not accept the credentials. Check {credentials}.",
            403: "does not let this account read the submissions. Use a web user who can view the project.",
            404: f'has no form "{form.form}" in project {form.project}. Both are in the address of the form\'s page.',
        }
        return FetchError(f"{self.NAME} {causes[error.status]}" if error.status in causes else str(error))


def _tables(path: Path) -> list[tuple[str, int, int]] | None:
    """Name, size and checksum of each member of a sound zip of CSV files. Nothing is unpacked to disk."""
    with suppress(InputError, FileNotFoundError), open_archive(path, path.name, ReadingSettings(), ("",)) as archive:
        if any(name.endswith(".csv") for name in archive.namelist()) and archive.testzip() is None:
            return sorted((member.filename, member.file_size, member.CRC) for member in archive.infolist())
    return None
