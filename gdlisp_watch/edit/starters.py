"""The text of a new module."""

from __future__ import annotations

import re
from collections.abc import Callable

from gdlisp_watch.core.paths import without_extension
from gdlisp_watch.edit.classes import main_class
from gdlisp_watch.sync.paths import RES, name_of
from gdlisp_watch.syntax.forms import NOWHERE, Atom
from gdlisp_watch.syntax.printer import show

_NODE_METHODS = """
  ;; Runs when the node and its children have entered the scene.
  (defn _ready ()
    ())

  ;; Runs in every frame. `delta` is the seconds since the last one.
  (defn _process ((delta Float))
    ())"""


def starter(path: str, parent: str, parent_text: str, is_node: bool, is_taken: Callable[[str], bool]) -> str:
    """`parent` is a class's name or a script's path, and `parent_text` that script's text if it is Lisp.

    `is_taken` tells the names that a class cannot have.
    """
    imports, parent_name = "", parent
    if parent.endswith(".lisp"):
        parent_name = show(main_class(parent_text, parent).items[1])
        imports = f"(use {show(Atom(parent, NOWHERE))} ({parent_name}))\n\n"
    elif parent.startswith(RES):
        parent_name = _class_name(parent, is_taken)
        imports = f"(use {show(Atom(parent, NOWHERE))} as {parent_name})\n\n"
    name = _class_name(path, lambda word: word == parent_name or is_taken(word))
    return f"{imports}(defclass {name} ({parent_name}) main{_NODE_METHODS if is_node else ''})\n"


def _class_name(path: str, is_taken: Callable[[str], bool]) -> str:
    words = re.findall(r"[A-Za-z0-9]+", without_extension(name_of(path)))
    name = "".join(word[0].upper() + word[1:] for word in words)
    while not name[:1].isalpha() or is_taken(name):
        name = "My" + name
    return name
