"""Makes a failing program smaller, as long as it fails in the same way."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from tests.support.random_programs.code import Code, Place

BATCH = 40
"""How many candidates share one build."""
SIMPLEST = {
    "stmt": "0",
    "definition": "",
    **dict.fromkeys(("int", "small", "index", "maybe", "test", "number"), "1"),
    **dict.fromkeys(("array", "seq", "ints"), "[1 2 3]"),
    **dict.fromkeys(("mapper", "predicate", "closure"), "#'-"),
    **dict.fromkeys(("string", "key"), '"a"'),
    "folder": "#'+",
    "bool": "#t",
    "float": "0.5",
    "symbol": "'a",
    "list": "'(1)",
    "dict": '{"a" 1 "b" 2}',
    "vector": "V{1 2}",
}

Edit = tuple[Place, Code]


def shrink(program: Code, still_fail: Callable[[Sequence[Code]], list[bool]], rounds: int = 40) -> Code:
    """`still_fail` judges many programs at once, since starting the engines costs more than a program does."""
    useless: set[tuple[Place, str, str]] = set()
    for _ in range(rounds):
        pieces = dict(program.pieces())
        keyed = (((place, str(pieces[place]), str(new)), (place, new)) for place, new in _edits(pieces))
        batch = dict(islice((item for item in keyed if item[0] not in useless), BATCH))
        if not batch:
            break
        verdicts = dict(
            zip(batch, still_fail([program.replaced(dict([edit])) for edit in batch.values()]), strict=True)
        )
        useless |= {key for key, fails in verdicts.items() if not fails}
        # Edits that keep the failure one by one may lose it together, so try the first one, the first two, and so on.
        good = _apart([batch[key] for key, fails in verdicts.items() if fails])
        combined = [program.replaced(dict(good[:count])) for count in range(1, len(good) + 1)]
        if combined:
            kept = [True, *(still_fail(combined[1:]) if combined[1:] else [])]
            program = [each for each, fails in zip(combined, kept, strict=True) if fails][-1]
    return program


def _edits(pieces: dict[Place, Code]) -> list[Edit]:
    """Each piece made trivial or replaced by a piece inside it, the largest gain first."""
    edits = [
        (len(str(new)) - len(str(piece)), place, new)
        for place, piece in pieces.items()
        if piece.kind
        for new in _replacements(piece)
    ]
    return [(place, new) for growth, place, new in sorted(edits, key=lambda edit: edit[:2]) if growth < 0]


def _replacements(piece: Code) -> Iterator[Code]:
    if piece.kind in SIMPLEST:
        yield Code(piece.kind, (SIMPLEST[piece.kind],))
    if piece.kind != "definition":
        yield from _nearest(piece, piece.kind)


def _nearest(piece: Code, kind: str) -> Iterator[Code]:
    for part in piece.parts:
        if isinstance(part, Code):
            if part.kind == kind or (kind in ("stmt", "test") and part.kind in ("int", "bool", "maybe", "test")):
                yield Code(kind, part.parts)
            else:
                yield from _nearest(part, kind)


def _apart(edits: list[Edit]) -> list[Edit]:
    """The edits that are neither inside nor around an earlier one."""
    chosen: list[Edit] = []
    for place, new in edits:
        if not any(place[: len(other)] == other or other[: len(place)] == place for other, _ in chosen):
            chosen.append((place, new))
    return chosen
