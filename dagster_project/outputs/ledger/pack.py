"""One zip file with all that `verify` needs for a claim."""

import io
import shutil
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

from dagster_project.outputs.marts import open_marts
from dagster_project.outputs.publish import USED_SETTINGS_FILE
from dagster_project.outputs.wording import some
from dagster_project.project.folder import WAREHOUSE_FILE, ProjectFolder
from dagster_project.project.frozen import intact_record
from dagster_project.project.ledger.append import settle_claim
from dagster_project.project.ledger.claiming import claimed_result
from dagster_project.project.ledger.claims import (
    CLAIM_FILE,
    NOT_REGISTRY_CREDITS,
    SEAL_FILE,
    Claim,
    find_claim,
    is_ledger_input,
    read_ledger,
)
from dagster_project.project.publish.record import RECORD_FILE, Record
from ingest.digests import Digests
from ingest.errors import InputError
from ingest.rasters.layers.patterns import ORIGIN_FILE, origin, packed_place, resolve
from ingest.settings import SETTINGS_FILE
from ingest.settings.load import settings_file

_COMPRESSED = (".tif", ".tiff", ".jp2", ".zip", ".xlsx", ".parquet", ".png", ".jpg", ".jpeg", ".kmz")
_LEFT_OUT = "The run did not read this file, so its content was left out of the pack.\n"
_READ_ME = """\
{programme}: claim {name}

This folder holds the claim's input files, its frozen result in frozen/{name}, and the ledger up to that claim.
{note}

Install treeledger {version} with the versions in requirements.txt. Then, with no network, run in this folder:

    treeledger verify . {name}

It checks every digest of the ledger, rebuilds the result from the input files, makes the claim again, and compares.
The digest of the claim, which covers the whole ledger up to it, is

    {digest}

Digests are not signatures. Compare this one with what the programme announced when it claimed.
"""


def write_pack(folder: ProjectFolder, name: str | None, target: Path | None) -> tuple[Path, Claim]:
    """Into packs/NAME.zip, unless `target` says where. `name` is the last claim unless given."""
    settings_file(folder.root)
    with folder.lock():
        settle_claim(folder)
        claims = read_ledger(folder)
        claim = find_claim(claims, name)
        result = claimed_result(folder, claim)
        record = intact_record(result)
        if target and target.exists():
            raise InputError(f"{target} exists already. Name a new file for the pack.")
        target = target or folder.root / "packs" / f"{claim.name}.zip"
        files = dict(_inputs(folder, result, record))
        files |= {f"frozen/{claim.name}/{file}": result / file for file in (*record.files, RECORD_FILE)}
        files[f"frozen/{claim.name}/{CLAIM_FILE}"] = folder.ledger / claim.folder_name / CLAIM_FILE
        for each in claims[: claim.number]:
            own = folder.ledger / each.folder_name
            paths = {f"{name}.csv": path for name, path in each.paths.items()}
            paths |= {file: own / file for file in (CLAIM_FILE, SEAL_FILE)}
            files |= {f"ledger/{own.name}/{file}": path for file, path in paths.items()}
        _write_zip(target, claim.name, files | _notes(folder, claim, record))
    return target, claim


def _inputs(folder: ProjectFolder, result: Path, record: Record) -> Iterator[tuple[str, Path | str]]:
    """The files as they were claimed. The result has kept the settings, so a later price is no obstacle."""
    with open_marts(result / WAREHOUSE_FILE) as marts:
        unread = {
            row.source_file for row in marts.rows("select source_file from findings where code = 'file_not_read'")
        }
    changed = []
    with Digests(folder.cache) as digests:
        for name, digest in record.inputs.items():
            path = result / USED_SETTINGS_FILE if name == SETTINGS_FILE else resolve(folder.root, name)
            if name in unread and "/" not in name and path.suffix.lower() != ".zip":
                yield name, _LEFT_OUT  # a stray list of names, as likely as not
            elif not is_ledger_input(name):
                changed += [name] * (not path.is_file() or digests.of(path) != digest)
                yield packed_place(name), path
    if changed:
        raise InputError(
            f"Changed or removed since the claim: {some(changed)}. A pack holds the inputs as they were claimed, so "
            "restore them first. It is easiest to pack each claim as soon as it is made."
        )


def _notes(folder: ProjectFolder, claim: Claim, record: Record) -> dict[str, Path | str]:
    about = {**claim.fields, "note": NOT_REGISTRY_CREDITS, "digest": claim.digest}
    return {
        "README.txt": _READ_ME.format(**about, version=record.versions["treeledger"]),
        "requirements.txt": "".join(
            f"{name}=={pin}\n" for name, pin in record.versions.items() if name != "treeledger"
        ),
        ORIGIN_FILE: f"{(origin(folder.root) or folder.root).as_posix()}\n",
    }


def _write_zip(target: Path, top: str, files: dict[str, Path | str]) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.partial")
    try:
        with zipfile.ZipFile(draft, "w") as archive:
            for name, content in files.items():
                member = zipfile.ZipInfo(f"{top}/{name}", time.localtime()[:6])
                member.external_attr = 0o100644 << 16
                if not name.lower().endswith(_COMPRESSED):
                    member.compress_type = zipfile.ZIP_DEFLATED
                source = io.BytesIO(content.encode()) if isinstance(content, str) else content.open("rb")
                with source, archive.open(member, "w", force_zip64=True) as packed:
                    shutil.copyfileobj(source, packed, 2**22)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
