"""One module, read, expanded and analysed for questions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.analyze.likely.kinds import Kind, Kinds
from gdlisp_watch.analyze.likely.questions import Likely
from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.analyze.types import UNTYPED, Named, StaticType, Type, plain
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import classes_in, functions_of, walk
from gdlisp_watch.ide.meaning.expansion import expand
from gdlisp_watch.ide.places import Position, start, touches
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.ide.repair import read_mended
from gdlisp_watch.syntax.forms import NOWHERE, Form, ListForm
from gdlisp_watch.syntax.tokens import Token

_Result = TypeVar("_Result")
MemberNode = t.GetField | t.SetField | t.CallMethod | t.CallSuper


class Meaning:
    def __init__(self, view: EditorView, path: str, text: str, tokens: list[Token]) -> None:
        self.view, self.path, self.lines, self.tokens = view, path, text.split("\n"), tokens
        self.forms = read_mended(tokens, path)
        self.expander, self.typed = view.with_imports(
            lambda: (expander := expand(view, path, text, self.forms), TypedModule(expander))
        )
        self.api = self.expander.api

    def type_of(self, node: t.Expr | t.Variable) -> StaticType | None:
        types = self.typed.types
        return self._inferred(lambda: types.variable(node) if isinstance(node, t.Variable) else types.type_of(node))

    def owners_of(self, node: MemberNode) -> list[StaticType]:
        """The types that may have the member."""
        if not isinstance(node, t.CallSuper):
            return self.likely_types(node.owner)
        inside = self.class_at(start(node.span))
        parent = self.parent_of(inside) if inside else None
        return [parent] if parent else []

    def likely_types(self, node: t.Expr | t.Variable) -> list[StaticType]:
        """By the scenes and the other scripts, where those tell more than the language guarantees."""
        sure = self.type_of(node)
        if isinstance(node, t.Self) or isinstance(sure, Named) or self._is_primitive(sure):
            return [sure] if sure else []
        kinds = self.kinds_of(t.Local(node.span or NOWHERE, node) if isinstance(node, t.Variable) else node)
        likely = [each for each in dict.fromkeys(map(self._type_of_kind, kinds)) if each]
        if isinstance(sure, ScriptClass) and not any(isinstance(each, ScriptClass) for each in likely):
            return [sure]
        return likely or ([sure] if sure and sure not in UNTYPED else [])

    def is_plain_value(self, node: t.Expr) -> bool:
        """Whether it is known to be no object."""
        return any(map(self._is_primitive, self.likely_types(node)))

    def _is_primitive(self, type_: StaticType | None) -> bool:
        return type_ not in UNTYPED and type_ != "null" and plain(type_) in self.api.type_names

    def _type_of_kind(self, kind: Kind) -> StaticType | None:
        found: Type | None = kind.base if self.api.owners(kind.base) else None
        if kind.script:
            address = [kind.script[0], *filter(None, kind.script[1].split("."))]
            found = self.class_of_script(address) or found
        return Named(found) if found and kind.is_class else found

    def class_of_script(self, address: Sequence[str]) -> Type | None:
        return self.view.with_imports(lambda: self.typed.hierarchy.at(address, settled=True))

    @cached_property
    def likely(self) -> Likely | None:
        return self._inferred(lambda: Likely(self.typed, self.view.game))

    def kinds_of(self, node: t.Expr) -> Kinds:
        likely = self.likely
        return (likely and self._inferred(lambda: likely.kinds_of(node))) or ()

    def nodes_at(self, owner: t.Expr, path: str) -> Kinds:
        """What `get-node` would find."""
        return self.kinds_of(t.CallMethod(owner.span, owner, "get_node", [t.Literal(owner.span, path)]))

    def parent_of(self, script_class: ScriptClass) -> Type | None:
        return self.view.with_imports(lambda: script_class.parent)

    def result_of(self, function: t.Lambda) -> StaticType | None:
        return self._inferred(lambda: self.typed.types.result(function))

    def _inferred(self, infer: Callable[[], _Result]) -> _Result | None:
        try:
            return self.view.with_imports(infer)
        except KeyError:  # The analysis has not seen a macro's body, nor what a faulty definition held.
            return None

    @cached_property
    def bodies(self) -> dict[ScriptClass, t.Class]:
        return {script_class: body for body, script_class in self.typed.layout.classes.items()}

    def class_at(self, position: Position) -> ScriptClass | None:
        """The innermost one whose text holds the position."""
        around = [each for each, body in self.bodies.items() if touches(body.span, position)]
        return max(around, key=lambda each: self.bodies[each].span[1:3], default=None)

    @cached_property
    def nodes(self) -> list[t.Expr]:
        """Every expression, once."""
        in_tree = (node for own in self.typed.definitions for root in _roots(own) for node in walk(root))
        return list(dict.fromkeys((*in_tree, *self.expander.nodes)))

    @cached_property
    def variables(self) -> list[t.Variable]:
        in_scopes = (each for scope in self.expander.scopes for each in scope.values.values())
        found = (*self.typed.variables.uses, *self.local_functions, *in_scopes)
        return [each for each in dict.fromkeys(found) if isinstance(each, t.Variable) and each.span]

    @cached_property
    def local_functions(self) -> dict[t.Variable, t.Lambda]:
        groups = (node for node in self.nodes if isinstance(node, t.Labels))
        return {local.variable: local.function for group in groups for local in group.functions}


def forms_around(forms: list[Form], position: Position) -> list[Form]:
    """From the outermost to the innermost. Of two neighbours that touch the position, it takes the later one."""
    chain: list[Form] = []
    while found := next((form for form in reversed(forms) if touches(form.span, position)), None):
        chain.append(found)
        forms = found.items if isinstance(found, ListForm) else []
    return chain


def _roots(definition: d.Definition) -> Iterator[t.Expr]:
    if isinstance(definition, d.FunctionDefinition):
        yield definition.function
    elif isinstance(definition, d.LazyDefinition):
        yield definition.compute
    elif isinstance(definition, d.ClassDefinition):
        for body in classes_in(definition.body):
            yield from functions_of(body)
