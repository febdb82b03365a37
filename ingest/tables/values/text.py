"""Text as it is compared, and as it is stored."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from ingest.tables.values.arrays import Array, may_hold

MISSING = (
    *("na", "n/a", "n.a.", "n.a", "#n/a", "#n/d", "<na>", "nan", "nat", "null", "none", "nil", "no data", "\\n"),
    *("-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "?", ".", "not measured", "not recorded"),
    *("nd", "n/d", "n.d.", "s/d", "s.d.", "s/n", "sin dato", "sin datos", "sem dados", "non mesuré"),
    *("tidak ada", "tidak diukur", "hakuna", "haikupimwa"),
)
_FILLERS = frozenset({"of", "the", "de", "del", "du", "des", "da", "do", "dos", "la", "le", "ya", "wa", "cha", "za"})
_INVISIBLE = r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\x{200b}\x{feff}\x{ad}]"


class UnreadableError(ValueError):
    """A cell that cannot be read. The message completes a sentence that starts with the column and the cell."""


def fold(text: str) -> str:
    """Without case, accents or typographic variants."""
    return "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char)).casefold()


def words(text: str) -> list[str]:
    """The folded words of a name, without articles."""
    found = re.findall(r"[^\W_]+", fold(text).replace("%", " percent "))
    return [word for word in found if word not in _FILLERS] or found


@lru_cache(maxsize=1 << 16)
def key(text: str) -> str:
    """What two spellings of a name have in common: `Nº de Parcela` and `no_parcela` give the same key."""
    return "".join(words(text))


def clean(texts: Array, missing: Iterable[str] = ()) -> Array:
    """Composes accents, drops control characters and stray spaces, and makes blank and `missing` cells null."""
    if may_hold(texts, lambda byte: (byte <= ord(" ")) | (byte > ord("~"))):
        texts = pc.replace_substring_regex(texts, _INVISIBLE, "")
        texts = pc.utf8_trim(pc.replace_substring_regex(texts, r"[\s\p{Z}]+", " "), " ")
        if not pc.all(pc.string_is_ascii(texts)).as_py():
            texts = pa.array([text and unicodedata.normalize("NFC", text) for text in texts.to_pylist()], pa.string())
    spellings = {form for text in ("", *missing) for form in (text, text.lower(), text.upper(), text.title())}
    spellings |= {"NaN", "NaT"} if "nan" in spellings else set()
    is_missing = pc.is_in(texts, value_set=pa.array(sorted(spellings)))
    return pc.if_else(is_missing, None, texts) if pc.any(is_missing).as_py() else texts


def quote(cell: object) -> str:
    """A cell as messages show it."""
    text = " ".join(str(cell).split())
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


def listing(names: Iterable[object], limit: int = 12) -> str:
    """Names for a message, cut short when there are many."""
    shown = [quote(name) for name in names]
    return ", ".join(shown[:limit]) + (f" and {len(shown) - limit} more" if len(shown) > limit else "")
