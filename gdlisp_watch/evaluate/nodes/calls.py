"""Making functions and objects, and calling them."""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import functions_of
from gdlisp_watch.evaluate.access import copied
from gdlisp_watch.evaluate.errors import EvaluationError
from gdlisp_watch.evaluate.functions import Closure, Frame, Run, call_value
from gdlisp_watch.evaluate.nodes.compiler import Compiler, compile_function, rule
from gdlisp_watch.evaluate.nodes.frames import SELF
from gdlisp_watch.evaluate.nodes.variables import compile_place
from gdlisp_watch.evaluate.values import Packed, Value

_CLOSURE_WORK = 5
_CHANGE_A_POOL_ARRAY = frozenset(
    ("append", "append_array", "clear", "fill", "insert", "invert", "push_back", "remove", "resize", "set", "sort")
)


@rule(t.Lambda)
def _lambda(compiler: Compiler, node: t.Lambda) -> Run:
    code, captured = compile_function(node, compiler.layout.boxed)
    slots = [compiler.layout.slot(variable) for variable in captured]
    compiler.work += _CLOSURE_WORK + len(slots) + len(code.unset) // 8
    return lambda frame: Closure(code, [frame[slot] for slot in slots])


@rule(t.Labels)
def _labels(compiler: Compiler, node: t.Labels) -> Run:
    layout = compiler.layout
    slots = {local: layout.declare(local.variable) for local in node.functions}
    boxes = [slot for local, slot in slots.items() if local.variable in layout.boxed]
    functions = [
        (slot, compiler.compile(local.function), local.variable in layout.boxed) for local, slot in slots.items()
    ]
    body = compiler.compile(node.body)

    def run(frame: Frame) -> Value:
        for slot in boxes:
            frame[slot] = [None]
        for slot, make, is_boxed in functions:
            if is_boxed:
                frame[slot][0] = make(frame)
            else:
                frame[slot] = make(frame)
        return body(frame)

    return run


def _function(compiler: Compiler, name: t.GlobalName | t.Variable) -> Run:
    if isinstance(name, t.Variable):
        return compiler.read(name)
    return lambda frame: frame[0].functions.get(name) or frame[0].global_function(name)


@rule(t.FunctionValue)
def _function_value(compiler: Compiler, node: t.FunctionValue) -> Run:
    return _function(compiler, node.function)


@rule(t.Call)
def _call(compiler: Compiler, node: t.Call) -> Run:
    function, arguments = _function(compiler, node.function), compiler.compile_all(node.arguments)

    def run(frame: Frame) -> Value:
        values = arguments(frame)
        try:
            return function(frame).call(frame[0], values)
        except EvaluationError as error:
            raise error.during(node.function.name, node.span) from None

    return run


@rule(t.CallValue)
def _call_value(compiler: Compiler, node: t.CallValue) -> Run:
    function, arguments = compiler.compile(node.function), compiler.compile_all(node.arguments)
    name = node.function.variable.name if isinstance(node.function, t.Local) else "funcall"

    def run(frame: Frame) -> Value:
        callee, values = function(frame), arguments(frame)
        try:
            return call_value(frame[0], callee, values)
        except EvaluationError as error:
            raise error.during(name, node.span) from None

    return run


@rule(t.CallEngine)
def _call_engine(compiler: Compiler, node: t.CallEngine) -> Run:
    name, arguments = node.name, compiler.compile_all(node.arguments)

    def run(frame: Frame) -> Value:
        values = arguments(frame)
        try:
            return frame[0].engine.call_function(name, values)
        except EvaluationError as error:
            raise error.during(name, node.span) from None

    return run


@rule(t.CallMethod)
def _call_method(compiler: Compiler, node: t.CallMethod) -> Run:
    name = node.name
    owner, arguments = compiler.compile(node.owner), compiler.compile_all(node.arguments)
    # Godot 3's pool arrays are copied, so a method changes only the variable or the own field that it is called on.
    is_own_field = isinstance(node.owner, t.GetField) and isinstance(node.owner.owner, t.Self)
    may_change_pool = name in _CHANGE_A_POOL_ARRAY
    work = compiler.work
    is_place = may_change_pool and (is_own_field or isinstance(node.owner, t.Local))
    place = compile_place(compiler, node.owner) if is_place else None
    compiler.work = work

    def run(frame: Frame) -> Value:
        machine, receiver, values = frame[0], owner(frame), arguments(frame)
        try:
            if may_change_pool and type(receiver) is Packed and machine.major == 3:
                receiver = copied(machine, receiver)
                if place:
                    place(frame).store(machine, receiver)
            return machine.call_method(receiver, name, values)
        except EvaluationError as error:
            raise error.during(name, node.span) from None

    return run


@rule(t.CallSuper)
def _call_super(compiler: Compiler, node: t.CallSuper) -> Run:
    slot, arguments = compiler.layout.slot(SELF), compiler.compile_all(node.arguments)

    def run(frame: Frame) -> Value:
        (instance, owner), values = frame[slot], arguments(frame)
        try:
            return owner.call_parent(frame[0], instance, node.name, values)
        except EvaluationError as error:
            raise error.during(f"super:{node.name}", node.span) from None

    return run


@rule(t.InitParent)
def _init_parent(compiler: Compiler, node: t.InitParent) -> Run:
    slot, arguments = compiler.layout.slot(SELF), compiler.compile_all(node.arguments)

    def run(frame: Frame) -> None:
        (instance, owner), values = frame[slot], arguments(frame)
        try:
            owner.begin_construction(frame[0], instance, values if node.runs_parent else None)
        except EvaluationError as error:
            raise error.at(node.span) from None

    return run


@rule(t.New)
def _new(compiler: Compiler, node: t.New) -> Run:
    from gdlisp_watch.evaluate.objects.classes import Class, ScriptClass
    from gdlisp_watch.evaluate.objects.methods import MethodCode

    arguments, parent = compiler.compile_all(node.arguments), compiler.compile(node.definition.parent)
    compiler.work += _CLOSURE_WORK * (4 + len(node.definition.members))

    def method(function: t.Lambda) -> Callable[[Frame], MethodCode]:
        code, captured = compile_function(function, compiler.layout.boxed)
        slots = [None if variable is SELF else compiler.layout.slot(variable) for variable in captured]
        own = captured.index(SELF) if SELF in captured else None
        compiler.work += _CLOSURE_WORK + len(slots)
        return lambda frame: MethodCode(code, [slot and frame[slot] for slot in slots], own)

    methods = {function: method(function) for function in functions_of(node.definition)}

    def run(frame: Frame) -> Value:
        values = arguments(frame)
        codes = {function: make(frame) for function, make in methods.items()}
        try:
            kind = ScriptClass(frame[0], "(anonymous)", node.definition, parent(frame), codes.__getitem__)
            return Class.invoke(kind, frame[0], "new", values)
        except EvaluationError as error:
            raise error.during("new", node.span) from None

    return run
