"""Whether a remark says that its plant is dead. The words of the six languages are model-labelled."""

import re
from typing import Literal

from ingest.tables.values.text import fold, words


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DEAD = _words(
    "dead died killed deadwood snag felled muerto muerta muertos muertas murio talado talada mort morte morts mortes "
    "abattu morto morta mortos mortas morreu mati ditebang umekufa imekufa amekufa uliokufa iliyokufa kufa mfu"
)
_STUMP = _words("stump tocon souche toco tunggul tunggak kisiki")
_DRY = _words("dry dried seco seca sec seche desseche kering mkavu umekauka uliokauka")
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
    "matawi kilele majani gome nusu"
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
# Rules out most cells without reading them.
MENTION = "(?i)" + "|".join(re.sub("[aeiou]", r"\\pL", word) for word in sorted(DEAD | _STUMP | _DRY))


def says_dead(text: str, is_condition: bool = False) -> Literal["dead", "unclear"] | None:
    """`dead standing` and `muerto por fuego` are dead, `dead?` is unclear, and `dead branch` is neither.

    A bare `dry` is dead only where the column `is_condition` of the plant.
    """
    verdicts = {_verdict(words(clause), is_condition) for clause in re.split(r"[,;.:/()\[\]]| - ", text)}
    if verdicts & {"dead", "stump"} and "?" not in text and not _LIFE.search(fold(text)):
        return "dead"
    is_stump = "stump" in verdicts and not _LIFE.search(fold(text))
    return "unclear" if is_stump or verdicts & {"dead", "unclear"} else None


def _verdict(clause: list[str], is_condition: bool) -> str | None:
    at = next((at for at, word in enumerate(clause) if word in DEAD | _STUMP | _DRY), None)
    if at is None or _OTHER.intersection(clause[:at]):
        return None
    said = set(clause[: next((end for end in range(at, len(clause)) if clause[end] in _THEN), len(clause))])
    is_plain = not said - DEAD - _STUMP - _DRY - _WHOLE - _FILLING
    if said & _PART or not (is_plain or said & DEAD):
        return None
    if said & DEAD:
        return "dead" if is_plain else "unclear"
    if said & _STUMP:
        return "stump"
    return "dead" if is_condition or said & _WHOLE else "unclear"
