"""What `(doc name)` says at a prompt."""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.compiler.pipeline import analyze_module
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import Options, Project
from gdlisp_watch.core.names import member_name
from gdlisp_watch.core.signatures import NAMESPACES
from gdlisp_watch.expand import engine_names
from gdlisp_watch.expand.advice.hints import unknown_name
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.names import Found
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import malformed
from gdlisp_watch.ide.meaning.engine_entities import built_ins, engine_function, engine_members, engine_value
from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.sync.engine.help import description
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.forms import ListForm, Symbol, head_name

_USAGE = "write `(doc name)`, or `(doc Node2D:position)` for a member of one of the engine's classes"


def documentation(root: str | None, project: Project, expander: Expander, call: ListForm) -> str:
    """Of all that the name stands for, since it may be both a function and a value."""
    asked = call.items[1] if len(call.items) == 2 else call
    if head_name(asked) in ("quote", "function") and isinstance(asked, ListForm):
        asked = asked.items[-1]
    if isinstance(asked, Symbol):
        entries = list(_defined(project, expander, asked)) or [
            _entry(root, each) for each in _built_in(expander, asked)
        ]
        if not entries:
            raise unknown_name(expander, "function", asked, Scope())
        return "\n".join(dict.fromkeys(entries))
    if head_name(asked) == "access-slot" and isinstance(asked, ListForm) and len(asked.items) == 3:
        _, owner, name = asked.items
        found = engine_names.find_value(expander, owner) if isinstance(owner, Symbol) else None
        if isinstance(found, t.EngineValue) and found.kind not in ("constant", "enum") and isinstance(name, Symbol):
            return _entry(root, _member(expander, found.name, name))
    raise malformed(asked, "a name", _USAGE)


def _defined(project: Project, expander: Expander, name: Symbol) -> Iterator[str]:
    for namespace in NAMESPACES:
        found = expander.names.find(namespace, name)
        if isinstance(found, t.Resource):
            yield _text(name.name, f"the resource {found.path}", "")
        elif isinstance(found, Found):
            is_own = found.name.module == expander.path
            home = expander if is_own else _expanded(project, expander.options, found.name.module)
            declaration = home.names.own.get((namespace, found.name.name)) if home else None
            definition = declaration.definition if declaration else None
            about = found.signature.kind + ("" if is_own else f" in {found.name.module}")
            usage = expander.usage_of(found.name) if namespace == "function" else name.name
            yield _text(usage, about, definition.doc if definition else "")


def _expanded(project: Project, options: Options, path: str) -> Expander | None:
    """An interface has no documentation, so that editing a comment rebuilds no importer."""
    typed, _ = analyze_module(path, project.read(path) or b"", project, options)
    return typed.expander if typed else None


def _built_in(expander: Expander, name: Symbol) -> Iterator[Entity]:
    api = expander.api
    if entity := built_ins(api.major).get(name.name):
        yield entity
    elif isinstance(value := engine_names.find_value(expander, name), t.EngineValue):
        yield engine_value(api, value)
    elif engine_names.find_function(api, name.name):
        yield engine_function(api, member_name(name.name, api.major))


def _member(expander: Expander, owner: str, name: Symbol) -> Entity:
    api = expander.api
    members = [each for holder in api.owners(owner) for each in engine_members(api, holder.name)]
    for entity in members:
        if member_name(entity.name, api.major) == member_name(name.name, api.major):
            return entity
    meant = nearest(name.name, [each.name for each in members])
    raise CompileError(
        "unknown-member", f"`{owner}` has no `{name.name}`", name.span, meant and f"did you mean `{meant}`?"
    )


def _entry(root: str | None, entity: Entity) -> str:
    page = entity.help
    if page is None:
        return _text(entity.signature, f"built-in {entity.kind}", entity.doc)
    owner = "" if page.class_name.startswith("@") else page.class_name
    relation = "extending" if entity.kind == "class" else "of"
    about = f"the engine's {entity.kind}" + (f" {relation} {entity.owner}" if entity.owner else "")
    return _text(entity.signature, about, (root and description(root, owner, page.member)) or "")


def _text(usage: str, about: str, doc: str) -> str:
    return "".join([f"{usage}\n", *(f"  {line}".rstrip() + "\n" for line in (about, *doc.splitlines()))])
