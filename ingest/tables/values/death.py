"""Whether a remark says that its plant is dead. The words of the six languages are model-labelled."""

import re
from typing import Literal

from ingest.tables.values.text import fold, words


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DEAD = _words(
    "dead died killed deadwood snag felled muerto muerta muertos muertas murio talado talada mort morte morts mortes "
    "abattu morto morta mortos mortas morreu mati ditebang umekufa imekufa amekufa uliokufa iliyokufa kufa mfu "
    "deadstanding standingdead"
)
_STUMP = _words("stump tocon souche toco tunggul tunggak kisiki")
_DRY = _words("dry dried seco seca sec seche desseche kering mkavu umekauka imekauka uliokauka")
# Such a tree may have survived.
_GONE = _words(
    "fallen uprooted windthrown logged removed caido caida cortado cortada tumbado chablis deracine tombe coupe "
    "tombada derrubada tumbang roboh umeanguka imeanguka umekatwa imekatwa"
)
# These are more often said of a tag or a crop, so they need the tree as their subject.
_LOST = _words("missing harvested cut desaparecido disparu hilang")
_SUBJECT = _words("tree plant down arbol planta arbre arvore pohon tanaman mti")
_SIGNS = DEAD | _STUMP | _DRY | _GONE | _LOST
_WHOLE = _words(
    "tree plant stem trunk standing fallen lying down arbol planta tallo tronco fuste pie parado parada caido caida "
    "arbre tige tronc pied debout tombe arvore pe pohon tanaman batang berdiri rebah tumbang mti shina umesimama "
    "uliosimama wima umeanguka"
)
_FILLING = _words(
    "a an is was has it now found already completely totally cut broken rotten rotting burnt up en el esta ya "
    "totalmente quebrado podrido sur est l deja em o ja sudah telah total ni kabisa"
)
_PART = _words(
    "branch branches limb limbs twig twigs top tip tips crown leaf leaves frond fronds bark fork leader liana lianas "
    "vine vines half partly partially almost nearly rama ramas punta apice copa hoja hojas corteza bejuco medio casi "
    "parcialmente branche cime houppier feuille feuilles ecorce liane moitie presque partiellement galho galhos ramo "
    "ramos ponteiro folha folhas casca cipo quase cabang dahan ranting pucuk daun kulit sebagian setengah hampir tawi "
    "matawi kilele majani gome nusu nearby adjacent neighbour neighbor"
)
# Before the word, these deny it or give it to another tree.
_OTHER = _words(
    "not no near next beside under against on by replaces cerca junto lado bajo sobre non pas pres cote sous contre "
    "nao perto proximo sob tidak belum bukan dekat samping si sio karibu"
)
# After the word, these start its cause or description.
_THEN = _words("with without no and from by due since in con sin y por avec sans et par com sem e karena tanpa dan kwa")
_LIFE = re.compile(
    r"\b(alive|living|live|viv[oa]|vivante?|hidup|hai|(re)?sprout|regrow|coppic|re?bro[tn]|brot|rejet|repouss|"
    r"(ber)?tunas|trubus|\w*chipu)"
)
_NOT_ALIVE = r"(?:not|no longer|no|non|tidak|si) (?:alive|living|viv[oa]|vivante?|hidup|hai)"
_NOT_FOUND = r"not found|no encontrad[oa]|introuvable|n[aã]o encontrad[oa]|tidak ditemukan|haupo"
_SPELLINGS = "|".join(re.sub("[aeiou]", r"[\g<0>à-ü]", word) for word in sorted(_SIGNS))
# Rules out most cells without reading them.
MENTION = rf"(?i)(^|[^a-z])({_SPELLINGS}|{_NOT_ALIVE}|{_NOT_FOUND})($|[^a-z])"


def says_dead(text: str, is_condition: bool = False) -> Literal["dead", "unclear"] | None:
    """`dead standing` and `muerto por fuego` are dead, `dead?` is unclear, and `dead branch` is neither.

    A bare `dry` is dead only where the column `is_condition` of the plant.
    """
    text = re.sub(rf"\b(?:{_NOT_FOUND})\b", "removed", re.sub(rf"\b{_NOT_ALIVE}\b", "dead", fold(text)))
    verdicts = {_verdict(words(clause), is_condition) for clause in re.split(r"[,;.:/()\[\]]| - ", text)}
    if verdicts & {"dead", "stump"} and "?" not in text and not _LIFE.search(text):
        return "dead"
    is_gone = bool(verdicts & {"stump", "gone"}) and not _LIFE.search(text)
    return "unclear" if is_gone or verdicts & {"dead", "unclear"} else None


def _verdict(clause: list[str], is_condition: bool) -> str | None:
    at = next((at for at, word in enumerate(clause) if word in DEAD | _STUMP | _DRY), None)
    if at is None:
        return "gone" if _is_gone(set(clause)) else None
    if _OTHER.intersection(clause[:at]):
        return None
    said = set(clause[: next((end for end in range(at, len(clause)) if clause[end] in _THEN), len(clause))])
    is_plain = _is_plain(said)
    if said & _PART or ("wood" in said and _PART.intersection(clause)) or not (is_plain or said & DEAD):
        return None
    if said & DEAD:
        return "dead" if is_plain else "unclear"
    if said & _STUMP:
        return "stump"
    return "dead" if is_condition or said & _WHOLE else "unclear"


def _is_plain(said: set[str]) -> bool:
    """Whether the words are about the whole plant and its end, and at most a year."""
    return all(re.fullmatch("(19|20)[0-9]{2}", word) for word in said - _SIGNS - _WHOLE - _FILLING)


def _is_gone(said: set[str]) -> bool:
    return _is_plain(said) and bool(said & _GONE or (said & _LOST and said & _SUBJECT))
