"""Puts every expression of a module to the model, once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gdlisp_watch.analyze.classes.declared.declarations import Declarations
from gdlisp_watch.analyze.classes.declared.exports import Export
from gdlisp_watch.analyze.classes.naming import accessor_name, accessors_of
from gdlisp_watch.analyze.forwarding import Omitted
from gdlisp_watch.analyze.refusals import calls, members, methods, operators
from gdlisp_watch.analyze.refusals.fits import Fits
from gdlisp_watch.analyze.types import VOID, Collection, plain, title
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import own_constructor, walk


def inspect_module(fits: Fits, declarations: Declarations) -> None:
    types = fits.types
    for function in types.variables.functions:
        _inspect_function(fits, function)
    for definition in types.layout.definitions:
        if isinstance(definition, d.ConstantDefinition):
            _inspect_constant(fits, definition, declarations)
    for body in types.variables.selves:
        _inspect_class(fits, body, declarations)


def _inspect_function(fits: Fits, function: t.Lambda) -> None:
    for node in fits.types.variables.expressions[function]:
        if check := _CHECKS.get(type(node)):
            check(fits, node)
    for parameter in function.parameters:
        if parameter.type:
            type_, default = fits.types.declared(parameter.type), function.default_of(parameter)
            if default and not isinstance(default, Omitted):
                fits.check(default, type_, f"the default of `{parameter.name}`")
    if function.returns and (result := fits.types.declared(function.returns)) != VOID:
        for outcome in fits.types.variables.outcomes(function):
            fits.check_branches(outcome, result, "the result", is_result=True)


def _inspect_constant(fits: Fits, constant: d.ConstantDefinition | t.ClassConstant, declarations: Declarations) -> None:
    if constant not in declarations.faulty:
        is_function = isinstance(constant, d.ConstantDefinition) and (
            fits.types.layout.signatures["value", constant.name].identifier.endswith("()")
        )
        for node in walk(constant.value):
            if (check := _CHECKS.get(type(node))) and (is_function or isinstance(node, t.Operation)):
                check(fits, node)
        fits.check(constant.value, fits.types.declared(constant.type), "the value")


def _inspect_class(fits: Fits, body: t.Class, declarations: Declarations) -> None:
    script_class = fits.types.layout.classes[body]
    constructor = own_constructor(body)
    start = constructor.body.body[0] if constructor and isinstance(constructor.body, t.Progn) else None
    if isinstance(start, t.InitParent) and start.runs_parent:
        methods.check_constructor(fits, script_class.parent, "super", start.arguments, start.span)
    for member in body.members:
        if isinstance(member, t.ClassConstant):
            _inspect_constant(fits, member, declarations)
        elif isinstance(member, t.Field) and member.initializer:
            _inspect_first_value(fits, member, member.initializer, declarations.exports.get(member))
        elif isinstance(member, t.Property):
            for role, function in accessors_of(member).items():
                for node in walk(function.body):
                    if isinstance(node, (t.GetField, t.SetField)):
                        members.check_own_property(fits, node, accessor_name(role, member.name))


def _inspect_first_value(fits: Fits, field: t.Field, initializer: t.Lambda, export: Export | None) -> None:
    expected = fits.types.declared(field.type)
    if export and export.hints and not field.type and fits.firm.type_of(initializer.body) != "null":
        expected = fits.types.declared(export.hints.type_node) or fits.rules.declared(export.hints.type)
    fits.check(initializer.body, expected, "the value", is_seen=isinstance(initializer.body, (t.MakeArray, t.MakeDict)))
    if isinstance(initializer.body, (t.Cond, t.Logic, t.Progn, t.Let)) and not isinstance(expected, Collection):
        fits.check_branches(initializer.body, expected, "the value", is_result=True)


def _check_let(fits: Fits, node: t.Let) -> None:
    for binding in node.bindings:
        if binding.variable.type:
            fits.check(binding.value, fits.types.declared(binding.variable.type), "the value")


def _check_local_assignment(fits: Fits, node: t.SetLocal) -> None:
    variable = node.variable
    if variable.type is None:
        if fits.api.major == 4:
            members.check_untyped_assignment(fits, fits.guesses.variable(variable), node.value)
    elif fits.is_sure(node) and not fits.types.variables.uses[variable].needs_cell:
        fits.check_branches(node.value, fits.types.declared(variable.type), "the value")
    else:
        fits.check(node.value, fits.types.declared(variable.type), "the value", fits.is_sure(node))


def _check_loop(fits: Fits, node: t.For) -> None:
    sequence, declared = node.sequence, fits.types.declared(node.variable.type)
    whole = fits.firm.type_of(sequence)
    type_, item = plain(whole), fits.rules.item(whole)
    if fits.rules.is_primitive(type_) and not fits.api.types[str(type_)].iterable:
        message = f"`for` cannot loop over a value of type `{title(type_)}`"
        hint = "it takes an array, a string, a dictionary or a count; `list/for` takes a list"
        fits.refuse(sequence, type_ != "null" and fits.is_sure(sequence), message, sequence.span, hint)
    elif declared and isinstance(sequence, t.MakeArray):
        for element in sequence.items:
            fits.check(element, declared, f"`{node.variable.name}`")
    elif declared and declared != "Variant":
        item = "int" if isinstance(sequence, t.CallEngine) and sequence.name == "range" else item
        if item and not fits.converts(item, declared):
            message = f"`{node.variable.name}` is of type `{title(declared)}`, but this gives `{title(item)}`"
            fits.refuse(sequence, fits.is_sure(sequence), message, sequence.span)
        elif item and item != declared:
            fits.verdicts.quiet("narrowing_conversion", "int_as_enum_without_cast")


def _note_unreached(fits: Fits, node: t.Cond) -> None:
    clause = node.clauses[0]
    if isinstance(clause.test, (t.Literal, t.Global)) and (value := fits.folding.value(clause.test)):
        untaken = node.otherwise if value[0] else clause.body
        fits.unreached.update(walk(untaken) if untaken else ())


_CHECKS: dict[type, Callable[[Fits, Any], None]] = {
    t.Operation: operators.check_operation,
    t.Unary: operators.check_unary,
    t.IsInstance: operators.check_instance_test,
    t.Cast: operators.check_cast,
    t.GetIndex: operators.check_element,
    t.SetIndex: operators.check_element,
    t.MakeDict: operators.check_dictionary,
    t.GetField: members.check_read,
    t.SetField: members.check_assignment,
    t.CallMethod: methods.check_method_call,
    t.CallSuper: methods.check_super_call,
    t.New: methods.check_anonymous,
    t.Call: calls.check_call,
    t.CallValue: calls.check_value_call,
    t.CallEngine: calls.check_engine_call,
    t.Yield: calls.check_yield,
    t.Let: _check_let,
    t.SetLocal: _check_local_assignment,
    t.For: _check_loop,
    t.Cond: _note_unreached,
}
