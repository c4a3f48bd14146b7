"""Names that are kept as families, such as flow[hour,line], so that millions of them stay cheap."""

import bisect
import itertools
import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Each name of a family gets room for the longest, so one very long label must not count in full.
LONGEST_LABEL = 200


def printable(text: str) -> str:
    """A modelling tool's label can be any text, and must not be the reason why a solve fails."""
    if len(text) > LONGEST_LABEL:
        text = text[: LONGEST_LABEL - 1] + "…"
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)


def title_of(kind: str, variables: Iterable[str]) -> str:
    """For a model that has no name, such as "linopy model of gas, coal, wind and more"."""
    first = list(itertools.islice(variables, 4))
    return printable(f"{kind} of {', '.join(first[:3])}{' and more' * (len(first) > 3)}")


class Axis:
    """The labels of one coordinate. Families may share it."""

    def __init__(self, labels: Iterable[str]) -> None:
        self.labels = [printable(label) for label in labels]

    @cached_property
    def packed(self) -> bytes:
        """As saddle.h takes them."""
        return "\0".join([*self.labels, ""]).encode()


class Family(NamedTuple):
    """As in saddle.proto's NameFamily."""

    name: str
    axes: Sequence[Axis] = ()
    members: NDArray[np.int64] | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis.labels) for axis in self.axes)

    @property
    def size(self) -> int:
        return math.prod(self.shape) if self.members is None else len(self.members)

    def names(self, start: int, stop: int) -> list[str]:
        if not self.axes:
            return [self.name] * (stop - start)
        combinations = np.arange(start, stop) if self.members is None else self.members[start:stop]
        places = np.unravel_index(combinations, self.shape)
        labels = (
            map(axis.labels.__getitem__, each.tolist())
            for axis, each in zip(self.axes, places, strict=True)
        )
        return [f"{self.name}[{','.join(each)}]" for each in zip(*labels, strict=True)]


class Names(Sequence[str]):
    """The names of some families, one family after the other. It equals the list of them."""

    def __init__(self, families: Iterable[Family]) -> None:
        self.families = [
            family._replace(name=printable(family.name)) for family in families if family.size
        ]
        self._starts = [0, *itertools.accumulate(family.size for family in self.families)]

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[str]:
        for family in self.families:
            yield from family.names(0, family.size)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            return [self[index] for index in range(len(self))[key]]
        index = range(len(self))[operator.index(key)]
        k = bisect.bisect_right(self._starts, index) - 1
        return self.families[k].names(index - self._starts[k], index - self._starts[k] + 1)[0]

    def index(self, value: Any, *bounds: int) -> int:
        return list(self).index(value, *bounds)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Names | list) and list(self) == list(other)

    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self[:3]))
        return f"[{shown}, and {len(self) - 3} more]" if len(self) > 3 else f"[{shown}]"
