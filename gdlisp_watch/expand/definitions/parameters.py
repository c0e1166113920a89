"""Parameter lists."""

from __future__ import annotations

from typing import Literal, NamedTuple

from gdlisp_watch.core.signatures import Arity, Kind, Signature
from gdlisp_watch.expand.shapes import items_of, malformed, new_name, symbol
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import show

_DIRECTIVES = {"&opt": 1, "&rest": 2, "&arr": 2}
_ORDER = "write `(required... &opt optional... &rest name)`, or `&arr name` for an array"


class Parameter(NamedTuple):
    name: Symbol
    type: Form | None = None
    is_field: bool = False
    """Written `@name`: a constructor stores the argument in that field."""


class Parameters(NamedTuple):
    written: list[Form]
    required: list[Parameter]
    optional: list[Parameter]
    rest: Parameter | None
    rest_kind: Literal["", "list", "array"]

    @property
    def arity(self) -> Arity:
        return self.signature("function").arity

    def signature(self, kind: Kind, private: bool = False) -> Signature:
        return Signature(kind, private, len(self.required), len(self.optional), self.rest_kind)

    def usage(self, name: str) -> str:
        return f"({' '.join([name, *map(show, self.written)])})"


NO_PARAMETERS = Parameters([], [], [], None, "")


def parse_parameters(form: Form, only_required: str = "", allow_fields: bool = False) -> Parameters:
    """`only_required` names the kind of definition, if it is one that takes no directives."""
    written = items_of(form, "a parameter list", "write `()` when there are no parameters")
    groups: list[list[Parameter]] = [[], [], []]
    directive: Symbol | None = None
    seen: set[tuple[str, bool]] = set()
    for item in written:
        stage = _DIRECTIVES[directive.name] if directive else 0
        if type(item) is Symbol and item.name.startswith("&"):
            _check_directive(item, stage, only_required)
            directive = item
            continue
        parameter = _parameter(item, stage == 0, allow_fields)
        if stage == 2 and groups[2]:
            raise CompileError("bad-parameters", "only one name can collect the other arguments", item.span, _ORDER)
        if (parameter.name.name, parameter.is_field) in seen:
            raise CompileError("bad-parameters", f"the parameter `{parameter.name.name}` is repeated", item.span)
        seen.add((parameter.name.name, parameter.is_field))
        groups[stage].append(parameter)
    if directive is None or directive.name == "&opt":
        return Parameters(written, groups[0], groups[1], None, "")
    if not groups[2]:
        raise CompileError("bad-parameters", f"`{directive.name}` needs a name after it", directive.span, _ORDER)
    return Parameters(written, groups[0], groups[1], groups[2][0], "list" if directive.name == "&rest" else "array")


def _check_directive(word: Symbol, stage: int, only_required: str) -> None:
    if word.name not in _DIRECTIVES:
        meant = {"&optional": "&opt", "&body": "&rest"}.get(word.name) or nearest(word.name, _DIRECTIVES)
        hint = f"did you mean `{meant}`?" if meant else _ORDER
        raise CompileError("bad-parameters", f"there is no directive `{word.name}`", word.span, hint)
    if only_required:
        hint = "a module function or a lambda can take optional parameters"
        raise CompileError("bad-parameters", f"{only_required} takes only required parameters", word.span, hint)
    if _DIRECTIVES[word.name] <= stage:
        raise CompileError("bad-parameters", f"`{word.name}` is repeated or out of order", word.span, _ORDER)


def _parameter(form: Form, is_required: bool, allow_fields: bool) -> Parameter:
    if type(form) is not ListForm:
        if is_symbol(form, "self"):
            hint = "remove it: a method has `self` without asking"
            raise CompileError("reserved-name", "`self` is a reserved name", form.span, hint)
        return Parameter(new_name(form, "a parameter's name"))
    if head_name(form) == "access-slot" and len(form.items) == 3 and is_symbol(form.items[1], "self"):
        if not allow_fields:
            raise CompileError("bad-parameters", "only `_init` takes an `@field` parameter", form.span)
        return Parameter(symbol(form.items[2]), is_field=True)
    if head_name(form) == "unquote" and form.items[0].span.end_column - form.items[0].span.column == 1:
        raise CompileError("bad-parameters", "parameters are separated by spaces alone", form.span, "remove the comma")
    if not is_required:
        hint = "an optional parameter has no type and no default: it is `()` when missing"
        raise malformed(form, "a parameter's name", hint)
    if len(form.items) != 2 or form.tail:
        raise malformed(form, "a parameter's name", "a parameter with a type is `(name Type)`")
    if type(form.items[0]) is ListForm and allow_fields:
        return _parameter(form.items[0], False, True)._replace(type=form.items[1])
    return Parameter(new_name(form.items[0], "a parameter's name"), form.items[1])
