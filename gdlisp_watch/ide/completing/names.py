"""Completions for a plain name: from the locals outward to the engine, and then those of other modules."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.signatures import NAMESPACES, Namespace
from gdlisp_watch.expand.names import Found
from gdlisp_watch.expand.scope import LocalMacro, Scope
from gdlisp_watch.expand.script_dialect import script
from gdlisp_watch.ide.completing.choice import Choice
from gdlisp_watch.ide.importing import import_edit
from gdlisp_watch.ide.meaning import script_entities as scripts
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.engine_entities import built_ins, engine_globals, operands
from gdlisp_watch.ide.meaning.entity import DEFINING_WORDS, Entity
from gdlisp_watch.ide.meaning.module import Meaning, forms_around
from gdlisp_watch.ide.meaning.paths import file_named
from gdlisp_watch.ide.places import start
from gdlisp_watch.ide.repair import HOLE, Word
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import NOWHERE, Atom, Form, ListForm, Symbol, head_name

_LOCAL, _OWN, _IMPORTED, _BUILT_IN, _ENGINE, _ELSEWHERE = range(6)
_DECLARATIONS = ("defn", "defconst", "defenum", "defclass", "progn")
_TOP_LEVEL = (*_DECLARATIONS, "defmacro", "define-symbol-macro", "deflazy", "defobject", "use")
_MEMBERS = (*_DECLARATIONS, "defvar", "defvars", "defsignal", "annotate")
_MODIFIERS = {
    "defclass": ("main", "tool", "global", "abstract", "private"),
    "defvar": ("onready", "static"),
    "defn": ("static", "abstract", "private", "inline"),
    "use": ("as", "open"),
}
_SHORTEST_FOREIGN_PREFIX = 2
_MOST_FOREIGN_NAMES = 30


def name_choices(catalog: Catalog, meaning: Meaning, word: Word) -> Iterator[Choice]:
    *lists, hole = forms_around(meaning.forms, start(word.span)) or [Symbol(HOLE, word.span)]
    holder = lists[-1] if lists and isinstance(lists[-1], ListForm) else ListForm([], NOWHERE)
    index = next((index for index, item in enumerate(holder.items) if item is hole), -1)
    head = head_name(holder) or ""
    if index > 1:
        yield from (Choice(each, Entity("form", each), _BUILT_IN) for each in _MODIFIERS.get(head, ()))
    if lists and head_name(lists[0]) == "use":
        yield from _importable(catalog, meaning, lists[0]) if len(lists) > 1 else ()
        return
    if index == 1 and head in (*_TOP_LEVEL, *_MEMBERS) and head not in ("progn", "annotate"):
        return
    if index == 1 and head == "annotate":
        names = (name.replace("_", "-") for name in meaning.api.annotations)
        yield from (Choice(name, Entity("form", name)) for name in names)
        return
    is_script = isinstance(meaning.expander, script.ScriptExpander)
    uses = [use for use in meaning.expander.uses if use.symbol.name == HOLE and use.symbol.span[1:5] == word.span[1:5]]
    if index == 0 and not is_script and (words := _declaring_words(lists[:-1], holder)):
        yield from (Choice(name, built_ins(catalog.major)[name]) for name in words)
        macros = _module_names(catalog, meaning, "function")
        yield from (each for each in macros if each.entity.kind == "macro")
        return
    if not uses and not any(head_name(each) in ("quasiquote", "defmacro") for each in lists):
        return  # It is a new name, or data.
    spaces: list[Namespace] = [uses[0].namespace if uses else "function" if index == 0 else "value"]
    for namespace in NAMESPACES if is_script else spaces:
        yield from _locals(meaning, uses[0].scope if uses else Scope(), namespace)
        yield from _module_names(catalog, meaning, namespace)
        yield from _predefined(catalog, meaning, namespace, is_script)
    yield from _foreign_names(catalog, meaning, spaces[0], word.typed)


def _declaring_words(outer: list[Form], form: ListForm) -> tuple[str, ...]:
    """Empty where an expression belongs."""
    while outer and head_name(outer[-1]) == "progn":
        outer = outer[:-1]
    if not outer:
        return _TOP_LEVEL
    match outer[-1]:
        case ListForm(items=[Symbol(name="defclass" | "defobject"), _, parent, *_]) if parent is not form:
            return _MEMBERS
        case ListForm(items=[Symbol(name="new"), parent, *_]) if parent is not form:
            return _MEMBERS
    return ()


def _locals(meaning: Meaning, scope: Scope, namespace: Namespace) -> Iterator[Choice]:
    for name in scope.names(namespace):
        found = scope.find_value(name) if namespace == "value" else scope.find_function(name)
        if isinstance(found, LocalMacro):
            yield Choice(name, scripts.local_macro_entity(meaning, name, found))
        elif found and "#" not in name and name != HOLE:
            variable = found if isinstance(found, t.Variable) else found.variable
            yield Choice(name, scripts.variable_entity(meaning, variable))
    if scope.has_self and namespace == "value":
        yield Choice("self", Entity("variable", "self"), _OWN)
    if scope.has_self and namespace == "function":
        yield Choice("super", Entity("variable", "super"), _BUILT_IN)


def _module_names(catalog: Catalog, meaning: Meaning, namespace: Namespace) -> Iterator[Choice]:
    names = meaning.expander.names
    for name in names.visible(namespace):
        if own := names.own.get((namespace, name)):
            yield Choice(name, scripts.definition_entity(meaning, own), _OWN)
            continue
        try:
            found = names.find(namespace, Symbol(name, NOWHERE))
        except CompileError:  # Two imports give it.
            continue
        if isinstance(found, Found):
            yield _imported(catalog, meaning, name, found)
        elif found:
            yield Choice(name, Entity("file", found.path), _IMPORTED)


def _imported(catalog: Catalog, meaning: Meaning, label: str, found: Found) -> Choice:
    (module, name), namespace = found.name, found.signature.namespace
    usage = meaning.expander.recorder.fact(module, f"usage:{name}") if namespace == "function" else None
    kind = scripts.DEFINITION_KINDS[found.signature.kind]
    entity = Entity(kind, name, parameters=operands(usage) if usage else None, owner=module)
    return Choice(label, entity, _IMPORTED, in_full=partial(catalog.definition, meaning, namespace, found.name))


def _predefined(catalog: Catalog, meaning: Meaning, namespace: Namespace, is_script: bool) -> Iterator[Choice]:
    if is_script and namespace == "function":
        for name, (shape, _) in script.FORMS.entries.items():
            yield Choice(name, Entity("form", name, parameters=operands(shape.usage)), _BUILT_IN)
        yield from (Choice(name, Entity("constant", name), _BUILT_IN) for name in (*script.CONSTANTS, *script.RENAMED))
    for name, entity in built_ins(catalog.major).items():
        is_declaration = name.startswith("def") and entity.kind == "form"
        if (entity.parameters is None) == (namespace == "value") and not is_declaration:
            yield Choice(name, entity, _BUILT_IN)
    yield from (Choice(each.name, each, _ENGINE) for each in engine_globals(meaning.api, namespace))
    if namespace == "value":
        project = catalog.view.world.names
        for name in (*project.autoloads, *project.classes.keys()):
            entity = Entity("autoload" if name in project.autoloads else "class", name)
            yield Choice(name, entity, _IMPORTED, in_full=partial(catalog.project_global, meaning, name))


def _importable(catalog: Catalog, meaning: Meaning, use: Form) -> Iterator[Choice]:
    match use:
        case ListForm(items=[_, Atom(value=str(written)), *_]):
            path = file_named(catalog.view, meaning.path, written)
            module = catalog.meaning(path) if path and catalog.view.is_module(path) else None
            for own in module.expander.defined if module else ():
                if module and not own.signature.private:
                    yield Choice(own.symbol.name, scripts.definition_entity(module, own))


def _foreign_names(catalog: Catalog, meaning: Meaning, namespace: Namespace, typed: str) -> Iterator[Choice]:
    """From the text of the modules that define them, since none may be compiled yet."""
    view, names = catalog.view, meaning.expander.names
    if len(typed) < _SHORTEST_FOREIGN_PREFIX:
        return
    fitting = sorted(name for name in list(view.world.names.definers.keys()) if name.startswith(typed))
    places = ((name, module) for name in fitting for module in view.exporters(name) if module != meaning.path)
    visible = set(names.visible(namespace))
    importers = view.importers_of(meaning.path) if fitting else set()
    for name, module in islice(places, _MOST_FOREIGN_NAMES):
        if name in visible or module in importers or names.prefix_of(module) is not None:
            continue
        if entity := _public_definition(view.text(module) or "", name, namespace):
            in_full = partial(catalog.definition, meaning, namespace, t.GlobalName(module, name))
            edit = import_edit(meaning.forms, meaning.lines, meaning.path, module, name)
            yield Choice(name, entity._replace(owner=module), _ELSEWHERE, also=edit, in_full=in_full)


def _public_definition(text: str, name: str, namespace: Namespace) -> Entity | None:
    header = rf"^\((def[\w-]+)\s+{re.escape(name)}(?![^\s()])\s*(\((?:[^()]|\([^()]*\))*\))?(\s*private\b)?"
    for word, parameters, private in re.findall(header, text, re.MULTILINE):
        kind = DEFINING_WORDS.get(word)
        if kind and not private and (word in ("defn", "defmacro")) == (namespace == "function"):
            listed = operands(f"({name} {' '.join(parameters[1:-1].split())})") if namespace == "function" else None
            return Entity(kind, name, parameters=listed)
    return None
