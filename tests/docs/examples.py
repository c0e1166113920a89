"""The examples in the README and the manual, as cases.

Each `lisp` block is a module, which must load without a warning on both engines. Words after a block's language:

    godot4, godot3      it is for that engine only
    file=PATH           it is another file of the next example; the block may be in any language
    rejects=CODE        it must fail with that error
    fragment            it is not run

A `text output` block has what the `main` of the example before it prints, and a `gdscript generated` block has lines
of its script. An example may instead hold claims: see claims.py.
"""

import re
from dataclasses import dataclass
from textwrap import dedent

from tests.docs.claims import ALL_HOLD, ARROW, claims_program
from tests.support.cases import Case
from tests.support.godot import REPOSITORY

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```(?P<info>[^`\n]*)\n(?P<text>.*?)^\1```$", re.MULTILINE | re.DOTALL)


@dataclass
class Example(Case):
    generated: str = ""


def read_examples(page):
    examples, files = [], {}
    text = page.read_text(encoding="utf-8")
    for block in FENCE.finditer(text):
        language, *words = block["info"].split() or [""]
        options = dict(word.partition("=")[::2] for word in words)
        # Each case has a folder of its own in one project.
        body = dedent(block["text"]).replace("res://", "res://HERE/")
        line = text.count("\n", 0, block.start()) + 1
        place = f"{page.relative_to(REPOSITORY)}:{line}"
        if "file" in options:
            files[options["file"]] = body
        elif language == "lisp" and "fragment" not in options:
            examples.append(_example(place, body, options, files))
            files = {}
        elif "output" in options:
            examples[-1].kind, examples[-1].expected = "prints", body.strip()
        elif "generated" in options:
            examples[-1].generated = body
    return examples


def _example(place, source, options, files):
    assert options.keys() <= {"godot3", "godot4", "rejects"}, f"{place} has an unknown word after its language"
    name = place + "".join(f" [{engine}]" for engine in ("godot3", "godot4") if engine in options)
    if "rejects" in options:
        return Example(name, {"main.lisp": source, **files}, "rejects", f"main.lisp {options['rejects']}")
    if ARROW in source:
        program = claims_program(source, ["in tail position"], in_macros=False)
        return Example(name, {"main.lisp": program, **files}, "prints", ALL_HOLD)
    return Example(name, {"main.lisp": source, **files}, "loads")
