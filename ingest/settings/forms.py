"""Forms whose submissions `treeledger fetch` downloads."""

import ipaddress
import re
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, field_validator, model_validator

from ingest.settings.section import Section


def is_private_line(address: str) -> bool:
    """Whether nobody on the way can read a request: it is encrypted, or it stays on this machine."""
    try:
        parts = urlsplit(address)
        host = parts.hostname or ""
        return parts.scheme == "https" or host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


class FormSettings(Section):
    """A form on ODK Central or KoboToolbox. Passwords and tokens come from the environment, never from this file."""

    service: Literal["central", "kobo"]
    """ODK Central or KoboToolbox."""
    server: str
    """Its address, such as "https://kf.kobotoolbox.org". Plain http is allowed for this machine only."""
    project: int | None = Field(default=None, gt=0)
    """ODK Central's number for the project."""
    form: str = Field(pattern=r"^[^/\\\x00-\x1f]*\w[^/\\\x00-\x1f]*$", max_length=200)
    """The form's id, as in the address of its page."""
    name: str | None = Field(default=None, pattern=r"^\w[\w -]*$", max_length=60)
    """Name of its file in field/fetched/, without the ending; the form's id when absent."""
    account: str | None = Field(default=None, pattern=r"^[A-Za-z0-9_]+$")
    """Picks other credentials: with "eu", KOBO_TOKEN_EU is read in place of KOBO_TOKEN."""
    language: str | None = None
    """Kobo's translation whose labels name the species; when absent, one called Latin or scientific, else the first."""
    max_mb: int = Field(default=500, gt=0)
    """Largest export, in MB. Photos and other attachments are never downloaded."""

    @field_validator("server")
    @classmethod
    def _without_api_path(cls, server: str) -> str:
        return re.sub(r"(/v1|/api/v2)?/*$", "", server)

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        """The error of a field would quote its value, and an address may hold a password."""
        server = self.server
        if not re.fullmatch(r"https?://[^/@?#\\\s]+(/[^?#\s]*)?", server) or re.search("/(projects|forms)/", server):
            raise ValueError('give the server alone, as "https://example.org", with no user, password or page')
        if not is_private_line(server):
            raise ValueError("use https:// for the server, as plain http would show the credentials to the network")
        if (self.project is None) == (self.service == "central"):
            raise ValueError("a form on ODK Central needs its project's number, and one on Kobo takes none")
        if self.language and self.service == "central":
            raise ValueError("language is for forms on Kobo")
        return self

    @property
    def file(self) -> str:
        """Relative to the project folder. Nothing that a server says has a part in it."""
        stem = self.name or re.sub(r"[^\w-]", "_", self.form)[:60]
        return f"field/fetched/{stem}.{'zip' if self.service == 'central' else 'xlsx'}"

    def variable(self, secret: str) -> str:
        """The environment variable that holds one of this form's credentials."""
        return "_".join(filter(None, ("ODK" if self.service == "central" else "KOBO", secret, self.account))).upper()


def _are_distinct(forms: list[FormSettings]) -> list[FormSettings]:
    for position, form in enumerate(forms):
        for other in forms[:position]:
            if form.file.casefold() == other.file.casefold():
                raise ValueError(f"two forms would be saved as {form.file}; give one of them a name")
            if (form.server, form.project, form.form) == (other.server, other.project, other.form):
                raise ValueError(f"the form {form.form} is listed twice")
            if form.variable("TOKEN") == other.variable("TOKEN") and form.server != other.server:
                raise ValueError(f"{form.server} would get the credentials of {other.server}; give it an account")
    return forms


Forms = Annotated[list[FormSettings], AfterValidator(_are_distinct)]
