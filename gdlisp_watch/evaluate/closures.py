"""Compiles the core tree to Python closures, each of which takes a frame and gives a value.

The closures are cached and shared between modules, so all state is in the frame and in its machine.
"""

from __future__ import annotations

from collections.abc import Mapping

from gdlisp_watch.core import tree as t
from gdlisp_watch.evaluate.functions import Closure, Code

# Importing these fills the table of rules.
from gdlisp_watch.evaluate.nodes import calls, control, data, types, variables  # noqa: F401
from gdlisp_watch.evaluate.nodes.compiler import compile_function
from gdlisp_watch.evaluate.nodes.frames import boxed_variables
from gdlisp_watch.evaluate.values import Value


def code_of(function: t.Lambda) -> Code:
    """For a function that captures nothing, or only `self`."""
    code = function.compiled
    if not isinstance(code, Code):
        code = function.compiled = compile_function(function, boxed_variables(function))[0]
    return code


def closure_over(function: t.Lambda, boxes: Mapping[t.Variable, list[Value]]) -> Closure:
    code, captured = compile_function(function, boxed_variables(function).union(boxes))
    return Closure(code, [boxes[variable] for variable in captured])
