"""KoboToolbox: an export that is ordered, waited for and downloaded."""

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote, urlencode, urljoin

from ingest.fetch.addresses import followable, origin, printable, shown
from ingest.fetch.errors import FetchError, RefusedError
from ingest.fetch.files import write_whole
from ingest.fetch.forms.labels import choice_labels, read_export, versions_in, with_labels
from ingest.fetch.forms.server import FormServer
from ingest.fetch.web import Web
from ingest.settings.forms import FormSettings, is_private_line

_ORDER = {
    "type": "xls",
    "lang": "_xml",
    "fields_from_all_versions": True,
    "hierarchy_in_labels": False,
    "group_sep": "/",
    "multiple_select": "summary",
}
_UID = re.compile(r"[A-Za-z0-9]{1,64}")
_PAGE = 1000
_MOST_PAGES = 1000
_MOST_VERSIONS = 50
# Kobo itself gives up on an export after 35 minutes.
_PATIENCE_S = 40 * 60
_LONGEST_PAUSE_S = 20


class Kobo(FormServer):
    NAME = "KoboToolbox"

    def __init__(self, form: FormSettings, web: Web) -> None:
        super().__init__(form, web, f"{form.server}/api/v2/assets/{quote(form.form, safe='')}/")

    def __enter__(self) -> Self:
        self.authorize("Token", self.required("TOKEN", "the account's API key"), self.form.variable("TOKEN"))
        return self

    def __exit__(self, *raised: object) -> None:
        super().__exit__()
        if isinstance(error := raised[1], RefusedError):
            variable = self.form.variable("TOKEN")
            causes = {
                401: f"did not accept the API key. Check {variable}, and that it is this server's.",
                403: f"refused the API key, or its account may not view the submissions. Check {variable}.",
                404: f'has no form "{self.form.form}" that this account can see. Check its id and its sharing.',
            }
            raise FetchError(f"{self.NAME} {causes[error.status]}" if error.status in causes else str(error)) from None

    def count(self) -> int | None:
        count = self._asset().get("deployment__submission_count")
        return count if isinstance(count, int) else None

    def download(self, path: Path, version: str) -> str:
        asset = self._asset()
        states = self._states()
        now = "" if states is None else _digest([states, asset.get("deployed_version_id"), self.form.language])
        if (now and now == version) or (states == [] and not path.exists()):
            return version
        result, is_new = self._export()
        export = path.with_name(f".{path.name}.new")
        try:
            self._save(result, export)
            sheets = read_export(export)
        finally:
            with suppress(OSError):
                export.unlink()
        labels: dict[tuple[str, str], str] = {}
        for content in self._contents(asset, versions_in(sheets)):
            labels |= choice_labels(content, self.form.language)
        write_whole(path, with_labels(sheets, labels))
        # An export that was already under way may be older than the list of submissions.
        return now if is_new else ""

    def _asset(self) -> dict[str, Any]:
        asset: dict[str, Any] = self.ask(self.address, dict)
        if asset.get("has_deployment") is False:
            raise FetchError(f'the form "{self.form.form}" has not been deployed on {self.NAME}. Deploy it first.')
        content = asset.get("content")
        names = content.get("translations") if isinstance(content, dict) else None
        if self.form.language and isinstance(names, list) and self.form.language not in names:
            offered = printable(self.scrub(", ".join(str(name) for name in names if name))) or "none"
            raise FetchError(f'the form has no translation "{self.form.language}". It has: {offered}.')
        return asset

    def _states(self) -> list[Any] | None:
        """Each submission's id, version and review. Exports have no ETag, and an edit changes no count or date."""
        fields = ["_id", "_uuid", "_validation_status"]
        query = {"fields": json.dumps(fields), "sort": '{"_id":1}', "limit": _PAGE}
        states: list[Any] = []
        for _ in range(_MOST_PAGES):
            try:
                page = self.ask(f"{self.address}data/?{urlencode(query | {'start': len(states)})}", dict)
            except RefusedError:
                return None
            if not isinstance(rows := page.get("results"), list) or not all(isinstance(row, dict) for row in rows):
                return None
            states += [_digest([row.get(field) for field in fields]) for row in rows]
            if not rows or not page.get("next"):
                return states
        return None

    def _export(self) -> tuple[str, bool]:
        """The address of the finished export, and whether it was begun just now."""
        url = f"{self.address}exports/"
        reply = self.web.request(url, "POST", self.headers(url) | {"Accept": "application/json"}, _ORDER)
        if not isinstance(task := reply.json(), dict):
            raise self.puzzled(url)
        url = self._task_address(task)
        waited_s, pause_s = 0.0, 0.25
        while task.get("status") in ("created", "processing"):
            if waited_s > _PATIENCE_S:
                raise FetchError(
                    f"{self.NAME} has not finished the export in {_PATIENCE_S // 60} minutes. Fetch later."
                )
            self.web.wait(pause_s)
            waited_s, pause_s = waited_s + pause_s, min(2 * pause_s, _LONGEST_PAUSE_S)
            task = self.ask(url, dict)
        if task.get("status") == "error":
            said = task["messages"].get("error") if isinstance(task.get("messages"), dict) else None
            cause = f" ({printable(self.scrub(str(said)))})" if said else ""
            raise FetchError(f"{self.NAME} could not make the export{cause}. Try it on the form's Downloads page.")
        if task.get("status") != "complete" or not isinstance(task.get("result"), str):
            raise self.puzzled(url)
        return task["result"], reply.status == 201

    def _task_address(self, task: dict[str, Any]) -> str:
        """Built from the export's id where it has one, so that the server's own `url` need not be trusted."""
        if isinstance(uid := task.get("uid"), str) and _UID.fullmatch(uid):
            return f"{self.address}exports/{uid}/"
        if isinstance(url := task.get("url"), str) and origin(url) == origin(self.address):
            return url
        raise self.puzzled(f"{self.address}exports/")

    def _save(self, result: str, path: Path) -> None:
        """The file may lie in another host's storage, which gets no token."""
        try:
            url = followable(urljoin(self.address, result), self.address)
        except ValueError:
            raise self.puzzled(f"{self.address}exports/") from None
        if not is_private_line(url):
            raise FetchError(f"{self.NAME} points to {shown(url)}, which is not encrypted, so it is not read.")
        try:
            self.web.download(url, path, self.limit, headers=self.headers(url))
        except RefusedError as error:  # It says nothing of the form or of the API key.
            raise FetchError(str(error)) from None

    def _contents(self, asset: dict[str, Any], used: list[str]) -> list[Any]:
        """The form's versions, of which the deployed one comes last. The asset's own content may be a draft."""
        deployed = asset.get("deployed_version_id")
        contents = []
        for uid in [*[uid for uid in used if uid != deployed][-_MOST_VERSIONS:], deployed]:
            if uid is None or uid == asset.get("version_id") or (uid == deployed and "version_id" not in asset):
                contents.append(asset.get("content"))
            elif isinstance(uid, str) and _UID.fullmatch(uid):
                try:
                    contents.append(self.ask(f"{self.address}versions/{uid}/", dict).get("content"))
                except RefusedError as error:
                    if error.status not in (403, 404):
                        raise
                    contents += [asset.get("content")] if uid == deployed else []
        return contents


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]
