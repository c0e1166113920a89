"""`use`, and the files that a module names."""

from __future__ import annotations

from unicodedata import normalize

from gdlisp_watch.core.paths import resolve, resolve_from, source_of, without_extension
from gdlisp_watch.core.signatures import NAMESPACES, Namespace
from gdlisp_watch.core.tree import GlobalName, Resource
from gdlisp_watch.expand.environment import Environment
from gdlisp_watch.expand.names import Found
from gdlisp_watch.expand.shapes import items_of, malformed, new_name, symbol
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, is_symbol
from gdlisp_watch.syntax.spans import Span

_USAGE = 'write `(use "res://a.lisp")`, with `as Name`, `open` or `(names...)` after the path if you like'
_PLAIN_TEXT = ("txt", "md", "cfg", "ini", "toml", "yaml", "yml", "xml", "csv", "godot")


def named_file(expander: Environment, written: str, span: Span) -> str:
    """That of a `use` or a `preload`, whose path may be a `uid://`, or relative to the module."""
    if written.startswith("uid://"):
        path = expander.recorder.uid_path(written)
        if path is None:
            raise CompileError("missing-file", f"no file has the uid `{written[:40]}`", span, "write its `res://` path")
        # Godot gives the uid to a module's script, and none to its source.
        return source_of(path) if path.endswith(".gd") and expander.recorder.is_module(source_of(path)) else path
    path = resolve_from(expander.path, written)
    if path and not written.startswith("res://") and expander.recorder.find(path) is None:
        raise CompileError("missing-file", f"there is no file `{path}`", span, _file_hint(expander, written))
    return existing_file(expander, path or written, span)


def existing_file(expander: Environment, written: str, span: Span) -> str:
    path = resolve(written)
    if path is None:
        general = "write it from the project's folder with forward slashes, as in `res://actors/player.lisp`"
        hint = _file_hint(expander, written) or general
        raise CompileError("bad-path", f"{written[:200]!r} is not a `res://` path inside the project", span, hint)
    found = expander.recorder.find(path)
    if found is None:
        raise CompileError("missing-file", f"there is no file `{path}`", span, _file_hint(expander, path))
    if normalize("NFC", found) != normalize("NFC", path):
        message = f"the letter case of `{path}` differs from the file's, so an exported game would not find it"
        raise CompileError("wrong-case", message, span, f"write `{found}`")
    return found


def check_loadable(expander: Environment, path: str, span: Span) -> None:
    """Only a warning, since a project may bring its own loader."""
    extension = path.rpartition(".")[2].lower()
    is_text = extension in _PLAIN_TEXT or (extension == "json" and expander.api.major == 3)
    if is_text and expander.recorder.find(path + ".import") is None:
        message = f"Godot cannot preload a `.{extension}` file, and will refuse this script"
        expander.warn("not-a-resource", message, span, "a macro can read its text with `read-resource`")


def _file_hint(expander: Environment, written: str) -> str | None:
    """Tries the path from the project's folder and from the module's own, and as that of a module."""
    tail = written.replace("\\", "/").removeprefix("res:").lstrip("/")
    for folder in ("res://", expander.path.rpartition("/")[0] + "/"):
        for ending in ("", ".lisp"):
            path = resolve(folder + tail + ending)
            if found := path and expander.recorder.find(path):
                return f"did you mean `{found}`?"
    return None


def use(expander: Environment, form: ListForm) -> None:
    try:
        _use(expander, form)
    except CompileError:
        doubt_imported(expander, form)
        raise


def _use(expander: Environment, form: ListForm) -> None:
    if len(form.items) < 2:
        raise malformed(form, "a path after `use`", _USAGE)
    written, *options = form.items[1:]
    path = named_file(expander, _path_of(written), written.span)
    names = expander.names
    aliases = _default_aliases(path) if not options else []
    if len(options) == 2 and is_symbol(options[0], "as"):
        aliases = [new_name(options[1]).name]
    elif options and (len(options) > 1 or not (is_symbol(options[0], "open") or type(options[0]) is ListForm)):
        raise malformed(options[0], "`as Name`, `open` or a list of names", _USAGE)

    if not path.endswith(".lisp"):
        if not aliases:
            message = f"`{path}` is not a module, so it can only be imported as one value"
            raise CompileError("bad-import", message, options[0].span, f'write `(use "{path}" as Name)`')
        check_loadable(expander, path, written.span)
        for alias in aliases:
            names.import_name("value", Symbol(alias, written.span), Resource(written.span, path))
        return

    if not expander.recorder.is_module(path):
        hint = "it is in a hidden folder or one with a `.gdignore`, or `gdlisp.toml` leaves it out"
        raise CompileError("bad-import", f"`{path}` is not compiled, so it cannot be imported", written.span, hint)
    expander.recorder.require(path, written.span)
    if aliases or is_symbol(options[0], "open"):
        for prefix in [alias + "/" for alias in aliases] or [""]:
            names.import_all(prefix, path, written.span)
        return
    for item in items_of(options[0], "a list of names"):
        try:
            _import_name(expander, path, item)
        except CompileError as error:
            expander.report(error)
            expander.names.doubt_all([item])


def _path_of(form: Form) -> str:
    if type(form) is not Atom or not isinstance(form.value, str):
        raise malformed(form, "a path in quotes", _USAGE)
    return form.value


def _default_aliases(path: str) -> list[str]:
    """An accent may be a character of its own on the disk, and not in the source, or the other way round."""
    wholes = normalize("NFC", without_extension(path)), normalize("NFD", without_extension(path))
    return list(dict.fromkeys(alias for whole in wholes for alias in (whole.rpartition("/")[2], whole)))


def _import_name(expander: Environment, path: str, item: Form) -> None:
    first, *rest = (item.items or [item]) if type(item) is ListForm else [item]
    name = alias = symbol(first)
    wanted: list[Namespace] = [space for space in NAMESPACES if rest and is_symbol(rest[0], space)]
    rest = rest[len(wanted) :]
    if len(rest) == 2 and is_symbol(rest[0], "as"):
        alias = new_name(rest[1])
    elif rest:
        raise malformed(item, "`name`, `(name as other)`, `(name value)` or `(name function as other)`")

    target = GlobalName(path, name.name)
    defined = [found for space in wanted or NAMESPACES if (found := expander.recorder.signature(space, target))]
    public = [signature for signature in defined if not signature.private]
    if defined and not public:
        hint = "remove `private` from its definition"
        raise CompileError("private-name", f"`{name.name}` is private to `{path}`", name.span, hint)
    if not public:
        offered = [n for space in NAMESPACES for n in expander.recorder.fact(path, f"{space}-names:") or ()]
        meant = nearest(name.name, offered)
        owners = [owner for owner in expander.recorder.exporters(name.name) if owner not in (path, expander.path)]
        hint = f"did you mean `{meant}`?" if meant else f"`{owners[0]}` defines it" if owners else ""
        message = f"`{path}` defines no {wanted[0] + ' ' if wanted else ''}`{name.name}`"
        raise CompileError("unknown-import", message, name.span, hint or None)
    if len(public) > 1:
        hint = f"write `({name.name} function)` or `({name.name} value)`"
        raise CompileError("ambiguous-name", f"`{name.name}` is both a function and a value", name.span, hint)
    expander.names.import_name(public[0].namespace, alias, Found(target, public[0]))


def doubt_imported(expander: Environment, form: ListForm) -> None:
    written, *options = form.items[1:] or [form]
    aliases = [option.name for option in options[1:] if type(option) is Symbol]
    if not options and not isinstance(written, ListForm):
        aliases = _default_aliases(written.name if isinstance(written, Symbol) else str(written.value))
    for alias in aliases:
        expander.names.doubt(alias)
        expander.names.doubt_prefix(alias + "/")
    for option in options:
        expander.names.doubt_all([option])
        if is_symbol(option, "open") or (type(option) is Symbol and len(options) == 1):
            expander.names.doubt_prefix("")
