"""How a long stage says how far it is. The terminal works out the time left from that."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import TypeVar

Item = TypeVar("Item")
Progress = Callable[[str, int, int], None]
"""Takes a label, the work done and all the work. The unit, such as bytes or steps, is the stage's own."""


def unreported(label: str, done: int, total: int) -> None:
    """For when nobody is watching."""


def paced(label: str, items: Iterable[Item], efforts: Sequence[int], progress: Progress) -> Iterator[Item]:
    """The items. Each one's effort counts as done once the caller comes back for the next."""
    total = sum(efforts)
    progress(label, 0, total)
    for item, done in zip(items, accumulate(efforts), strict=True):
        yield item
        progress(label, done, total)
