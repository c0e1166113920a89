"""`(help)` and `(doc name)`, which every REPL has."""

from __future__ import annotations

from gdlisp_watch.compiler.prompt import Command, Screen
from gdlisp_watch.core.inputs import Project
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.syntax.forms import ListForm

_COMMON = {
    "(doc name)": "describes a function, a macro, a class or Class:member",
    '(use "res://a.lisp")': "imports a module; definitions and imports last",
    "Tab": "completes a name",
    "Ctrl-C": "stops an input",
    "(quit), Ctrl-D": "ends the REPL",
}
IN_A_GAME = {
    "$Path, @member": "reach into `self`, which is the current scene at first",
    "(in-node $Path)": "makes that node `self`; (in-node) goes back",
    **_COMMON,
    "Tab": "completes a name, a node's path or a member",
    "Ctrl-C": "stops waiting for an input",
    "(quit), Ctrl-D": "ends the game",
}
IN_THE_DOCK = {key: meaning for key, meaning in IN_A_GAME.items() if "Ctrl" not in key} | {
    "Up, Down": "recall an input",
    "Escape": "stops waiting for an input",
    "Ctrl+Shift+E": "in a Lisp tab, evaluates the form at the caret",
}


def help_commands(
    root: str | None, project: Project, screen: Screen, topics: dict[str, str] = _COMMON
) -> dict[str, Command]:
    def show_doc(expander: Expander, call: ListForm) -> None:
        from gdlisp_watch.ide.prompt_help import documentation

        screen.write(documentation(root, project, expander, call))

    def show_help(expander: Expander, call: ListForm) -> None:
        if call.items[1:]:
            return show_doc(expander, call)
        rows = (f"  {key:24}{meaning}\n" for key, meaning in topics.items())
        return screen.write("Type an expression, and its value is printed.\n" + "".join(rows))

    return {"doc": show_doc, "help": show_help}
