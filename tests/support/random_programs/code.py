"""Program text as a tree of typed pieces, so that a piece can be swapped for a simpler one of its kind."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

Place = tuple[int, ...]


@dataclass(frozen=True)
class Code:
    kind: str
    """The type of an expression, "stmt" or "definition". A piece of no kind ("") has to stay as it is."""
    parts: tuple["Code | str", ...]

    def __str__(self) -> str:
        return "".join(map(str, self.parts))

    def pieces(self, place: Place = ()) -> Iterator[tuple[Place, "Code"]]:
        yield place, self
        for index, part in enumerate(self.parts):
            if isinstance(part, Code):
                yield from part.pieces((*place, index))

    def replaced(self, changes: Mapping[Place, "Code"], place: Place = ()) -> "Code":
        if place in changes:
            return changes[place]
        parts = (
            part.replaced(changes, (*place, index)) if isinstance(part, Code) else part
            for index, part in enumerate(self.parts)
        )
        return Code(self.kind, tuple(parts))


def joined(pieces: Iterable[Code | str], separator: str = " ") -> Code:
    return Code("", tuple(part for piece in pieces for part in (separator, piece))[1:])
