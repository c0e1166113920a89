"""Types a file again, a character at a time, and asks at each step what an editor would."""

from gdlisp_watch.ide.features.completion import complete
from gdlisp_watch.ide.features.formatting import indent_edit
from gdlisp_watch.ide.features.hover import hover
from gdlisp_watch.ide.features.signature_help import signature_help
from tests.ide.editing import CURSOR


def ask_all(catalog, path, cursor):
    indent_edit(catalog.view.text(path), cursor.line, path, catalog.view.read)
    signature_help(catalog, path, cursor)
    return bool(complete(catalog, path, cursor).choices), bool(hover(catalog, path, cursor))


def replay(editor, name, offsets):
    """The lines below stay at every other step, as when one types in the middle. Gives the answers."""
    text = editor.box.read(name)
    for offset in offsets:
        below = text[offset:].partition("\n")[2] if offset % 2 else ""
        yield editor.type(f"{text[:offset]}{CURSOR}\n{below}", name).ask(ask_all)
