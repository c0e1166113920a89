"""Parameter lists."""

from typing import Literal, NamedTuple

from gdlisp_watch.core.signatures import Arity, Kind, Signature
from gdlisp_watch.expand.advice.habits import typing_hint
from gdlisp_watch.expand.shapes import items_of, malformed, new_name, symbol
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import show

IGNORED = "_"
"""In a pattern, it may be repeated."""
_DIRECTIVES = {"&opt": 1, "&rest": 2, "&arr": 2}
_ORDER = "write `(required... &opt optional... &rest name)`, or `&arr name` for an array"


class Parameter(NamedTuple):
    name: Symbol
    type: Form | None = None
    is_field: bool = False
    """Written `@name`: a constructor stores the argument in that field."""
    default: Form | None = None
    pattern: ListForm | None = None
    """A list in place of the name. If it has two items, it may yet turn out to be `(name Type)`."""


class Parameters(NamedTuple):
    written: list[Form]
    required: list[Parameter]
    optional: list[Parameter]
    rest: Parameter | None
    rest_kind: Literal["", "list", "array"]

    @property
    def all(self) -> list[Parameter]:
        return [*self.required, *self.optional, *([self.rest] if self.rest else [])]

    @property
    def arity(self) -> Arity:
        return self.signature("function").arity

    def signature(self, kind: Kind, private: bool = False) -> Signature:
        return Signature(kind, private, len(self.required), len(self.optional), self.rest_kind)

    def usage(self, name: str) -> str:
        return f"({' '.join([name, *map(show, self.written)])})"


NO_PARAMETERS = Parameters([], [], [], None, "")


def parse_parameters(
    form: Form, only_required: str = "", allow_fields: bool = False, nested: bool = False
) -> Parameters:
    """`only_required` names the kind of definition, if it is one that takes no directives."""
    written = items_of(form, "a parameter list", "write `()` when there are no parameters")
    groups: list[list[Parameter]] = [[], [], []]
    directive: Symbol | None = None
    seen: set[tuple[str, bool]] = set()
    for item in written:
        stage = _DIRECTIVES[directive.name] if directive else 0
        if type(item) is Atom and ("=", False) in seen:
            raise malformed(item, "a parameter's name", "a parameter with a default is `&opt (name default)`")
        if type(item) is Symbol and item.name.startswith("&"):
            _check_directive(item, stage, only_required)
            directive = item
            continue
        parameter = _optional(item, allow_fields, nested) if stage == 1 else _parameter(item, allow_fields, nested)
        if stage == 2 and parameter.type:
            raise malformed(item, "a parameter's name", "the parameter that collects the others has no type")
        if stage == 2 and groups[2]:
            raise CompileError("bad-parameters", "only one name can collect the other arguments", item.span, _ORDER)
        if (parameter.name.name, parameter.is_field) in seen and not (nested and parameter.name.name == IGNORED):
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
        hint = "a function, a method or a lambda can take optional parameters"
        raise CompileError("bad-parameters", f"{only_required} takes only required parameters", word.span, hint)
    if _DIRECTIVES[word.name] <= stage:
        raise CompileError("bad-parameters", f"`{word.name}` is repeated or out of order", word.span, _ORDER)


def _optional(form: Form, allow_fields: bool, nested: bool) -> Parameter:
    if type(form) is not ListForm or head_name(form) in ("access-slot", "unquote"):
        return _parameter(form, allow_fields, False)
    if len(form.items) != 2 or form.tail:
        raise malformed(form, "an optional parameter", "write `name`, `(name default)` or `((name Type) default)`")
    return _parameter(form.items[0], allow_fields, nested)._replace(default=form.items[1])


def _parameter(form: Form, allow_fields: bool, nested: bool) -> Parameter:
    if type(form) is not ListForm:
        if is_symbol(form, "self"):
            hint = "remove it: a method has `self` without asking"
            raise CompileError("reserved-name", "`self` is a reserved name", form.span, hint)
        return Parameter(new_name(form, "a parameter's name"))
    if _is_field(form):
        if not allow_fields:
            raise CompileError("bad-parameters", "only `_init` takes an `@field` parameter", form.span)
        return Parameter(symbol(form.items[2]), is_field=True)
    if head_name(form) == "unquote" and form.items[0].span.end_column - form.items[0].span.column == 1:
        raise CompileError("bad-parameters", "parameters are separated by spaces alone", form.span, "remove the comma")
    if nested and head_name(form) != "access-slot":
        return Parameter(Symbol(IGNORED, form.span), pattern=form)
    if len(form.items) != 2 or form.tail:
        raise malformed(form, "a parameter's name", typing_hint(form) or "a parameter with a type is `(name Type)`")
    name, type_ = form.items
    if _is_field(name):
        return _parameter(name, allow_fields, False)._replace(type=type_)
    if type(name) is ListForm:
        hint = "a parameter with a default comes after `&opt`; `unpack` takes an argument apart"
        raise malformed(name, "a parameter's name", typing_hint(name) or hint)
    return Parameter(new_name(name, "a parameter's name"), type_)


def _is_field(form: Form) -> bool:
    items = form.items if type(form) is ListForm else []
    return len(items) == 3 and is_symbol(items[0], "access-slot") and is_symbol(items[1], "self")
