"""The rows of docs/from-gdscript.md, as twins: each side of a row becomes a whole script."""

import re
from textwrap import indent

from tests.support.godot import REPOSITORY

_RUN_GDSCRIPT = """extends Node2D
var hp = 5
var result = call("run", 7, 2, [1, 2, 3], {{"key": 4}})
func run(a, b, xs, d):
\tvar sprite = Node.new()
\tsprite.name = "Sprite"
\tadd_child(sprite)
\tsprite.owner = self
\tsprite.unique_name_in_owner = true
{}
"""
_RUN_LISP = """(defclass Row (Node2D) main
  (defvar hp 5)
  (defvar result (@call "run" 7 2 [1 2 3] {{"key" 4}}))
  (defn run (a b xs d)
    (let ((sprite (Node:new)))
      (set sprite:name "Sprite")
      (@add-child sprite)
      (set sprite:owner self)
      (set sprite:unique-name-in-owner #t))
{}))
"""


def _as_script(gdscript, lisp):
    return gdscript + "\n", lisp + "\n"


def _as_members(gdscript, lisp):
    return f"extends Node\n{gdscript}\n", f"(defclass Row (Node) main\n{lisp})\n"


def _as_statements(gdscript, lisp):
    body = indent(f"{gdscript}\nreturn [a, b, xs, d, hp, position]", "\t")
    return _RUN_GDSCRIPT.format(body), _RUN_LISP.format(f"{lisp}\n[a b xs d @hp @position]")


def _as_expression(gdscript, lisp):
    return _RUN_GDSCRIPT.format(f"\treturn {gdscript}"), _RUN_LISP.format(lisp)


_SECTIONS = {
    "The script": _as_script,
    "Members": _as_members,
    "Statements": _as_statements,
    "Expressions": _as_expression,
}
RUNNING = ("statements", "expressions")
"""These rows are compared by their field `result` alone."""


def _code(cell):
    """The lines after one that ends in a colon are its block."""
    first, *others = (line.strip("`").replace("\\|", "|") for line in cell.split("<br>"))
    return "\n".join([first, *(("\t" if first.endswith(":") else "") + line for line in others)])


def guide_rows():
    """By a name such as `members_31`, where the number is the row's line: the text for each suffix."""
    rows, section = {}, ""
    lines = (REPOSITORY / "docs/from-gdscript.md").read_text(encoding="utf-8").splitlines()
    for number, line in enumerate(lines, 1):
        if line.startswith("## "):
            section = line[3:]
        elif section in _SECTIONS and line.startswith("| `"):
            gdscript, lisp = _SECTIONS[section](*map(_code, re.split(r" \| ", line[2:-2])))
            rows[f"{section.split()[-1].lower()}_{number}"] = {".gd": gdscript, ".lisp": lisp}
    return rows
