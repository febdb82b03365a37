"""Reads a project's claims, and refuses a ledger that is not as it was written."""

from __future__ import annotations

import codecs
import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dagster_project.project.folder import ProjectFolder
from dagster_project.project.ledger.damage import DamageError, restore
from dagster_project.project.ledger.rows import FILES, Rows
from ingest.digests import Digests
from ingest.errors import InputError

FORMAT_VERSION = 1
CLAIM_FILE, SEAL_FILE = "claim.json", "claim.sha256"
NOT_REGISTRY_CREDITS = "These are the programme's own records, not registry credits."
_FOLDER = re.compile(r"(\d{4,})-(.+)")
_INPUT_NAME = re.compile(rf"ledger/(\d{{4,}})-(.+)/{CLAIM_FILE}")
_RESTORE = "The ledger is never edited: restore it from git or a backup."


@dataclass(frozen=True)
class Claim:
    """`fields` are those of claim.json. `paths` lead to files with exactly the bytes that were written."""

    fields: dict[str, Any]
    digest: str
    paths: dict[str, Path]

    @property
    def number(self) -> int:
        return self.fields["number"]

    @property
    def name(self) -> str:
        return self.fields["name"]

    @property
    def folder_name(self) -> str:
        return folder_name(self.number, self.name)


def folder_name(number: int, name: str) -> str:
    return f"{number:04}-{name}"


def salt_of(fields: Mapping[str, Any], rows: Rows) -> str:
    """Ties the check of each entry to its file, its claim and every claim before."""
    return f"{fields['previous'] or ''},{fields['name']},{rows.file},"


def ledger_inputs(claims: list[Claim]) -> dict[str, str]:
    """The ledger as a result lists it among its inputs. Each claim.json holds the digests of the other files."""
    return {f"ledger/{claim.folder_name}/{CLAIM_FILE}": claim.digest for claim in claims}


def is_ledger_input(name: str) -> bool:
    return bool(_INPUT_NAME.fullmatch(name))


def find_claim(claims: list[Claim], name: str | None) -> Claim:
    """The last one, unless `name` says which."""
    if not claims:
        raise InputError("This project has made no claim yet. Make one with `treeledger claim DIR NAME`.")
    for claim in reversed(claims):
        if name in (None, claim.name):
            return claim
    raise InputError(f'There is no claim "{name}". Choose from: {", ".join(claim.name for claim in claims)}.')


def read_ledger(folder: ProjectFolder) -> list[Claim]:
    """The claims in order, or the first `folder.claim_count` of them. Raises InputError for the first fault."""
    claims: list[Claim] = []
    with Digests(folder.cache) as digests:
        for number, path in sorted(_claim_folders(folder))[: folder.claim_count]:
            if number != len(claims) + 1:
                fault = (
                    f"claim {len(claims) + 1} is missing before it" if number > len(claims) else "its number is taken"
                )
                raise InputError(f"{fault}. {_RESTORE}", f"ledger/{path.name}")
            claims.append(_read_claim(folder, path, claims[-1] if claims else None, digests))
    if folder.claim_count is None:
        present = ledger_inputs(claims)
        for witness, name, digest in _witnessed(folder):
            if present.get(name) != digest:
                other = f"this is not the claim that {witness} records"
                fault = other if name in present else f"this claim is missing, though {witness} records it"
                raise InputError(f"{fault}. {_RESTORE}", name.removesuffix(f"/{CLAIM_FILE}"))
    return claims


def written_bytes(path: Path) -> bytes:
    """A small text file without what git or an editor on Windows adds."""
    return path.read_bytes().removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")


def _claim_folders(folder: ProjectFolder) -> Iterator[tuple[int, Path]]:
    for path in folder.ledger.iterdir() if folder.ledger.is_dir() else ():
        if not path.is_dir() or path.name.startswith("."):
            continue
        if match := _FOLDER.fullmatch(path.name):
            if any((path / name).exists() for name in (CLAIM_FILE, SEAL_FILE, *(rows.file for rows in FILES))):
                yield int(match[1]), path
        elif (path / CLAIM_FILE).exists():
            raise InputError(f"this claim's folder was renamed. {_RESTORE}", f"ledger/{path.name}")


def _read_claim(folder: ProjectFolder, path: Path, previous: Claim | None, digests: Digests) -> Claim:
    def refuse(fault: str, file: str = CLAIM_FILE, row: int | None = None) -> InputError:
        return InputError(f"{fault}. {_RESTORE}", f"ledger/{path.name}/{file}", row=row)

    def present(file: str) -> Path:
        if not (path / file).is_file():
            raise refuse("the file is missing", file)
        return path / file

    content = written_bytes(present(CLAIM_FILE))
    digest = hashlib.sha256(content).hexdigest()
    try:
        fields = json.loads(content)
        is_later = fields["format_version"] > FORMAT_VERSION
    except (ValueError, TypeError, KeyError):
        raise refuse("the file is cut off or damaged") from None
    if is_later:
        raise InputError("a later treeledger wrote this claim. Upgrade to open it.", f"ledger/{path.name}")
    if written_bytes(present(SEAL_FILE)).split()[:1] != [digest.encode()]:
        raise refuse(f"the file was changed, for it no longer has the digest in {SEAL_FILE}")
    claim = Claim(fields, digest, {})
    if claim.folder_name != path.name:
        raise refuse(f"this is claim {claim.folder_name}, so its folder was renamed or is out of order")
    if fields["previous"] != (previous and previous.digest):
        raise refuse(f"it was made after another claim than {previous.folder_name if previous else 'none'}")
    for rows in FILES:
        file, written = present(rows.file), fields["files"][rows.file]
        if (found := digests.of(file)) != written["sha256"]:
            copy = folder.cache / "ledger" / f"{found}.csv"
            if not (copy.is_file() and digests.of(copy) == written["sha256"]):
                copy.parent.mkdir(parents=True, exist_ok=True)
                try:
                    restore(file, copy, rows, written["entries"], written["sha256"], salt_of(fields, rows))
                except DamageError as damage:
                    copy.unlink()
                    raise refuse(str(damage), rows.file, damage.row) from None
            file = copy
        claim.paths[rows.name] = file
    return claim


def _witnessed(folder: ProjectFolder) -> Iterator[tuple[str, str, str]]:
    """No chain shows that its end was cut off, but the frozen results and the published output remember it."""
    for receipt in sorted(folder.frozen.glob(f"[!.]*/{CLAIM_FILE}")):
        with suppress(OSError, ValueError, TypeError, KeyError):
            content = written_bytes(receipt)
            claim = Claim(json.loads(content), hashlib.sha256(content).hexdigest(), {})
            yield from ((f"frozen/{receipt.parent.name}", *item) for item in ledger_inputs([claim]).items())
    with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
        inputs = json.loads((folder.output / "result.json").read_bytes())["inputs"]
        yield from (("the published output", name, digest) for name, digest in inputs.items() if is_ledger_input(name))
