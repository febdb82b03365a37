"""The bytes of a text file as UTF-8."""

import codecs
import re

from ingest.errors import InputError
from ingest.findings import Finding, found
from ingest.tables.formats.limits import DAMAGED
from ingest.tables.values.text import quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_WESTERN_LETTERS = "áàâãäåæçéèêëíîïñóôõöøœúùûüß"
_WESTERN = frozenset(_WESTERN_LETTERS + _WESTERN_LETTERS.upper() + "°ºª²³µ×±¿¡«»‘’“”–—…´€\N{NO-BREAK SPACE}")
_SAMPLE_WORDS = 2000


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, from the byte-order mark or from zeros in every other byte."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset:400:2].count(0) > len(head[:400]) / 3:
            return encoding
    return None


def to_utf8(data: bytes, encoding: str | None, label: str, findings: list[Finding]) -> bytes:
    """What the file marks comes first, then UTF-8, then the setting, then a Western European code page."""
    if wide := wide_encoding(data):
        try:
            return data.decode(wide).encode()
        except UnicodeError as error:
            raise InputError(DAMAGED, label) from error
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        data.isascii() or data.decode()
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
    else:
        return data
    if encoding:
        try:
            return data.decode(encoding).encode()
        except UnicodeError as error:
            raise InputError(f"the text is not in {encoding}. Correct encoding under [reading].", label) from error
    return _from_western(data, label, row, findings)


def _from_western(data: bytes, label: str, row: int, findings: list[Finding]) -> bytes:
    """Only runs of bytes that are not UTF-8 are translated, so a file edited on two systems keeps all its accents."""
    runs = set(re.findall(rb"[\x80-\xff]+", data))
    foreign = {run for run in runs if run.decode(errors="ignore").encode() != run}
    samples: dict[bytes, None] = {}
    for match in re.finditer(rb"[A-Za-z]?([\x80-\xff]+)[A-Za-z]?", data):
        if match[1] in foreign:
            samples[match[0]] = None
        if len(samples) >= _SAMPLE_WORDS:
            break
    shares = {page: _western_share([sample.decode(page, "replace") for sample in samples]) for page in _WESTERN_PAGES}
    page = max(shares, key=shares.__getitem__)
    if shares[page] < 0.9:
        raise InputError(
            f'the text is neither Unicode nor Western European. Save the file as "CSV UTF-8", or set encoding under '
            f"[reading]{_suggestion(data)}.",
            label,
            row=row,
        )
    translated = {run: run.decode(page, "replace").encode() for run in foreign}
    example = next(iter(samples)).decode(page, "replace")
    message = f"The file is not UTF-8, and is read as {page}, as in {quote(example)}."
    findings.append(found("encoding_detected", message, source_file=label, source_row=row))
    return re.sub(rb"[\x80-\xff]+", lambda match: translated.get(match[0], match[0]), data)


def _western_share(samples: list[str]) -> float:
    """The share that look like accents within Latin words. Other scripts give long runs of odd letters."""

    def is_western(sample: str) -> bool:
        accents = [char for char in sample if not char.isascii()]
        capital_inside = re.search(r"[a-z][À-Þ]", sample)
        return len(accents) <= 3 and _WESTERN.issuperset(accents) and not capital_inside

    return sum(map(is_western, samples)) / len(samples)


def _suggestion(data: bytes) -> str:
    from charset_normalizer import from_bytes

    guesses = [
        match.encoding
        for match in from_bytes(b" ".join(re.findall(rb"[^\n,;\t]*[\x80-\xff][^\n,;\t]*", data[:20_000])))
    ]
    return f" (perhaps {' or '.join(guesses[:3])})" if guesses else ""
