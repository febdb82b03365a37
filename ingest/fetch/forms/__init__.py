"""Submissions from ODK Central and KoboToolbox. Each form is one file, which a fetch replaces whole or not at all."""

from pathlib import Path

from ingest.digests import file_digest
from ingest.fetch.errors import FetchError
from ingest.fetch.files import size_text
from ingest.fetch.forms.central import Central
from ingest.fetch.forms.kobo import Kobo
from ingest.fetch.manifest import Manifest, Source
from ingest.fetch.web import Web
from ingest.settings.forms import FormSettings

LAYER = "forms"


def fetch_form(project: Path, form: FormSettings, web: Web, manifest: Manifest, dry_run: bool) -> str:
    """Brings the form's file up to date, and says in one line what happened. A dry run only counts submissions."""
    server = Central(form, web) if form.service == "central" else Kobo(form, web)
    path = project / form.file
    try:
        with server:
            if dry_run:
                count = server.count()
                held = "submissions" if count is None else f"{count:,} submission(s)"
                return f"{form.file}: {held} on {server.NAME}"
            known = manifest.entry(path)
            before = file_digest(path) if path.is_file() else None
            is_intact = known is not None and (known.address, known.sha256) == (server.address, before)
            version = server.download(path, known.details.get("version", "") if known and is_intact else "")
        if not path.is_file():
            return f"{form.file}: no submissions yet"
        source = Source(name=server.NAME, licence="the project's own data")
        entry = manifest.describe(path, LAYER, source, form.form, server.address, version=server.scrub(version))
        manifest.record(entry)
        # Under an earlier name, the form would be read a second time.
        manifest.remove(old for old in manifest.entries(LAYER) if old.address == entry.address and old != entry)
    except FetchError as error:
        message = server.scrub(str(error))
    except OSError as error:
        message = f"the file cannot be written ({error.strerror}). Check the disk's space and rights, and fetch again."
    else:
        state = "unchanged" if entry.sha256 == before else f"{size_text(entry.size_bytes)} from {server.NAME}"
        return f"{form.file}: {state}{server.remark}"
    # Raised out here, it carries no earlier error whose text may hold a secret.
    raise FetchError(f"{form.file}: {message}")
