"""Calls of the engine's functions, methods, constructors and operators, made by the evaluator and by the engine.

The engine's tables give the signatures, and a seeded choice among samples gives the arguments. A sample is written
so that both GDScript and Python can read it.
"""

import itertools
import math
import random
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from gdlisp_watch.evaluate import access, operators
from gdlisp_watch.evaluate.conversions import packed_element
from gdlisp_watch.evaluate.errors import EvaluationError
from gdlisp_watch.evaluate.kinds import type_code
from gdlisp_watch.evaluate.printing import text_of
from gdlisp_watch.evaluate.structs import GODOT_3_NAMES
from gdlisp_watch.evaluate.values import Dictionary
from tests.support.evaluation import Module
from tests.support.godot import run_script

_STRINGS = (
    "|a|b|o|,| |ab|Hello, World|  two  words |a,b,,c,|aXbxc|camelCase2DName|snake_case_name|HTTPRequest-x|größe Éa"
    "|12|-7|+3.50|1e3|12ab.5|0x1F|0b101|res://a/b.c/d.tar.gz|/a/../b//c/|a*|?e*|{0} and {a}|<a b='c'>&amp;|%20a+b"
    r"|#ff8000|80ff0080|red|\tx\n\t y\n|say \"a\\n\"?|img10|img9|[1, 2.5, {\"a\": null}]|Vector2( 1, 2 )|1.2.3.4|_a|.b"
)
_BASES = [
    "Basis(Vector3(1, 2, 3), Vector3(4, 5, 6), Vector3(7, 8, 9.5))",
    "Basis(Vector3(0, 2, 0), Vector3(3, 0, 0), Vector3(0, 0, 0.5))",
    "Basis(Vector3(0.6, 0, 0.8), 2.5)",
    "Basis(Vector3(1, 0, 0), 0.3)",
]
SAMPLES = {
    "null": ["null"],
    "bool": ["true", "false"],
    "int": ["0", "1", "2", "3", "-1", "-2", "5", "-7", "16", "97"],
    "float": ["0.0", "1.0", "0.5", "-0.25", "2.5", "-3.5", "0.1", "0.3", "100.125", "1.0 / 3.0"],
    "String": [f'"{text}"' for text in _STRINGS.split("|")],
    "StringName": ['StringName("a")', 'StringName("Hello, World")'],
    "NodePath": ['NodePath("")', 'NodePath("a")', 'NodePath("/root/A/B:position:x")'],
    "Vector2": ["Vector2(0, 0)", "Vector2(3, 4)", "Vector2(0, -1)", "Vector2(0.6, 0.8)", "Vector2(-1.3, 25.7)"],
    "Vector3": [
        "Vector3(0, 0, 0)",
        "Vector3(1, 2, 2)",
        "Vector3(0, 1, 0)",
        "Vector3(0.6, 0, 0.8)",
        "Vector3(-1.3, 9, 0.1)",
    ],
    "Vector4": ["Vector4(0, 0, 0, 0)", "Vector4(1, 2, 2, -4.5)", "Vector4(0.1, 0.7, 3, 3)"],
    "Vector2i": ["Vector2i(0, 0)", "Vector2i(3, 4)", "Vector2i(-7, 2)"],
    "Vector3i": ["Vector3i(0, 0, 0)", "Vector3i(1, 2, 2)", "Vector3i(-7, 2, 9)"],
    "Vector4i": ["Vector4i(1, 2, 2, 4)", "Vector4i(-7, 2, 9, 1)"],
    "Color": ["Color(0, 0, 0, 1)", "Color(1, 0.5, 0.25, 1)", "Color(0.1, 0.7, 0.9, 0.4)", "Color(0.3, 0.3, 0.3, 0)"],
    "Rect2": ["Rect2(0, 0, 0, 0)", "Rect2(0, 0, 3, 4)", "Rect2(1, -1.5, 10, 2.25)", "Rect2(3, 4, 1, 1)"],
    "Rect2i": ["Rect2i(0, 0, 3, 4)", "Rect2i(1, -1, 9, 2)"],
    "AABB": ["AABB(Vector3(0, 0, 0), Vector3(1, 2, 2))", "AABB(Vector3(0.5, -1, 1), Vector3(4, 1.5, 3))"],
    "Plane": ["Plane(0, 1, 0, 2)", "Plane(0.6, 0, 0.8, -1)", "Plane(1, 2, 2, 0.5)"],
    "Quaternion": ["Quaternion(0, 0, 0, 1)", "Quaternion(0, 0.6, 0, 0.8)", "Quaternion(0.1, 0.7, -0.5, -0.5)"],
    "Transform2D": ["Transform2D(0.0, Vector2(0, 0))", "Transform2D(Vector2(2, 1), Vector2(-1, 3), Vector2(5, 0.5))"],
    "Basis": _BASES,
    "Transform3D": [f"Transform3D({basis}, Vector3({n}, 2, -0.5))" for n, basis in enumerate(_BASES)],
    "Array": [
        "[]",
        "[1]",
        "[3, 1, 2, 1]",
        "[1, 2, 3, 5, 16]",
        '["b", "a", "ab"]',
        '[1.0, "a", null, [1], true]',
        "[2.5, 1]",
    ],
    "Dictionary": ["{}", '{"a": 1}', '{"b": [1], "a": 2.5, 1: null}'],
}
SAMPLES |= {old: [sample.replace(new, old) for sample in SAMPLES[new]] for new, old in GODOT_3_NAMES.items()}
_PACKED_ITEMS = {"int": "[97, 300, 1, 1, 0, 200, 64, 63]", "float": "[0.1, 2.5, 1]", "String": '["b", "a"]'}
_COMMON = ["null", "bool", "int", "int", "int", "float", "float", "String", "Vector2", "Array", "Dictionary"]
_OPERATORS = ["+", "-", "*", "/", "%", "==", "<", ">=", "in", "&", "^"]
_OPERAND_TYPES = [*_COMMON, "StringName", "NodePath", "Vector3", "Vector2i", "Color", "Transform2D"]
_ROTATION_TYPES = ["float", "Vector3", "Quaternion", "Quat", "Basis", "Transform3D", "Transform"]
# The engine gives garbage for other values of these operands, or crashes.
_PLACES = ["0", "1", "2", "97"]
_CODES = ["97", "44", "233"]
_SPECIAL_SAMPLES = {
    r"^char\(|c%%>": (0, _CODES),
    r"\.(chr|get_slicec|remove_char|replace_char)\(": (1, _CODES),
    r"\.replace_chars?\(": (2, _CODES),
    r"^move_toward\(": (2, ["0.5", "100.125"]),
    r"^cubic_interpolate_angle": (4, ["0.0", "0.3", "1.0"]),
    r"\.split_floats\(": (1, ['","', '" "']),
    r"^lerp\(": (2, SAMPLES["float"]),
    r"\.from_hsv\(": (1, ["0.0", "0.1", "0.5", "0.9"]),
}
# These print, reach the project, give an object or take the code of a type.
_LEFT_OUT = ("print", "push_", "load", "weakref", "convert", "type_convert", "is_instance_of", "validate_json", "range")


@dataclass
class Call:
    """`code` is GDScript that uses the operands as `v0`, `v1` and so on."""

    code: str
    operands: list[str]
    run: Callable

    def __str__(self):
        return f"{self.code} with {', '.join(self.operands)}"


class Calls:
    def __init__(self, major, seed=0, samples=SAMPLES):
        self.major = major
        self._samples = samples
        self.machine = Module("", major).machine
        self.api = self.machine.api
        self.random = random.Random(seed)

    def samples(self, kind):
        if kind == "Variant":
            return self.samples(self.random.choice(_COMMON))
        if element := packed_element(kind):
            return [f"{kind}([])", f"{kind}({_PACKED_ITEMS.get(element) or f'[{SAMPLES[element][1]}]'})"]
        return self._samples.get(kind, [])

    def _calls(self, code, kinds, run, count):
        for _ in range(count):
            choices = [self.samples(kind) for kind in kinds]
            if self._samples is SAMPLES and packed_element(kinds[0] if kinds else ""):
                choices = [
                    _PLACES if kind == "int" and choice else choice for kind, choice in zip(kinds, choices, strict=True)
                ]
            for name, (place, samples) in _SPECIAL_SAMPLES.items():
                if self._samples is SAMPLES and re.search(name, code) and place < len(kinds) and choices[place]:
                    choices[place] = samples
            if all(choices):
                yield Call(code, [self.random.choice(choice) for choice in choices], run)

    def _signatures(self, function):
        return [function.parameters[:count] for count in range(function.required, len(function.parameters) + 1)]

    def functions(self, count):
        for name, function in self.api.functions.items():
            for kinds in self._signatures(function) if not name.startswith(_LEFT_OUT) else []:
                run = partial(lambda name, *values: self.machine.engine.call_function(name, list(values)), name)
                yield from self._calls(
                    f"{name}({_names(0, len(kinds))})", kinds, run, count * (1 + 3 * ("Variant" in kinds))
                )

    def constructors(self, count):
        for name, primitive in self.api.types.items():
            for kinds in primitive.constructors if name != "null" else []:
                run = partial(lambda name, *values: self.machine.engine.call_function(name, list(values)), name)
                yield from self._calls(f"{name}({_names(0, len(kinds))})", kinds, run, count) if kinds else []

    def methods(self, count):
        for owner, primitive in self.api.types.items():
            for name, method in primitive.methods.items():
                if (name == "resize" and owner.startswith("Pool")) or (name, owner) == ("bsearch", "PackedColorArray"):
                    continue  # The new elements hold whatever was in memory, and colors have no order.
                for kinds in self._signatures(method):
                    run = partial(lambda name, v0, *values: self.machine.call_method(v0, name, list(values)), name)
                    code = f"v0.{name}({_names(1, len(kinds))})"
                    code = (
                        f'Callable.create(v0, "{name}").call({_names(1, len(kinds))})'
                        if self._is_void(method)
                        else code
                    )
                    yield from self._calls(
                        code, [owner, *kinds], run, count * (4 if owner in ("String", "Array") else 1)
                    )

    def _is_void(self, method):
        return self.major == 4 and method.returns == "void"

    def fields(self, count):
        for owner, primitive in self.api.types.items():
            for name in primitive.properties:
                yield from self._calls(f"v0.{name}", [owner], partial(access.get_field, self.machine, name=name), count)
            yield from self._calls("not v0", [owner], lambda value: not value, count)
            yield from self._calls("-v0", [owner], partial(operators.unary, self.machine, "-"), count)
            yield from self._calls("v0[v1]", [owner, "int"], partial(access.get_index, self.machine), count)

    def operations(self, count):
        kinds = [kind for kind in dict.fromkeys(_OPERAND_TYPES) if kind in self.api.types]
        for name in _OPERATORS:
            for pair in ((left, right) for left in kinds for right in kinds):
                if self.major == 3 and pair in (("Array", "Array"), ("String", "NodePath")) and name in ("<", ">="):
                    continue  # Godot 3 has no sensible order for these, and can crash.
                yield from self._calls(f"v0 {name} v1", pair, partial(operators.operate, self.machine, name), count)

    def products(self, count):
        kinds = [kind for kind in _ROTATION_TYPES if kind in self.api.types]
        for name, *pair in itertools.product("*/+", kinds, kinds):
            yield from self._calls(f"v0 {name} v1", pair, partial(operators.operate, self.machine, name), count)

    def formats(self, count):
        for letter in "sdxXofcv":
            for options in ("", "5", "-6", "+", "05", "+07.2", ".0", "-9.3"):
                for kind in ("int", "float", "String", "Vector2"):
                    template = f"<%{options}{letter}%%>"
                    run = partial(lambda text, value: operators.operate(self.machine, "%", text, [value]), template)
                    code = f'any("{template}") % [v0]'
                    yield from self._calls(code, [kind], run, count)

    def sorts(self, count):
        """Many elements are equal, which shows whether both sorts take the same steps."""
        for size in range(0, 20 * count, 7):
            numbers = [self.random.choice((int, float))(self.random.randrange(9)) for _ in range(size)]
            code = 'Callable.create(v0, "sort").call()' if self.major == 4 else "v0.sort()"
            yield Call(code, [str(numbers)], lambda items: self.machine.call_method(items, "sort", []))

    def value(self, sample):
        def converted(value):
            if isinstance(value, dict):
                return Dictionary.of(self.machine, [(key, converted(item)) for key, item in value.items()])
            return [converted(item) for item in value] if isinstance(value, list) else value

        def construct(name, *values):
            return self.machine.engine.call_function(name, converted(list(values)))

        names = {name: partial(construct, name) for name in self.api.types}
        return converted(
            eval(sample, names | {"null": None, "true": True, "false": False, "INF": math.inf, "NAN": math.nan})
        )

    def evaluated(self, call):
        """The result's type, the result, and the first operand afterwards; or the error."""
        self.machine.renew_budget()
        try:
            values = [self.value(operand) for operand in call.operands]
            result = call.run(*values)
        except EvaluationError as error:
            return error
        parts = [type_code(self.machine, result), result, *(values or [""])[:1]]
        return " ".join(text_of(self.machine, part) for part in parts)

    def in_engine(self, calls, folder):
        """All that each call printed, which may start with an error."""
        lines = ["func any(value): return value", "func main():", f"\tfor i in {len(calls)}:"]
        lines += ['\t\tprint("@@call")', '\t\tcall("c" + str(i))']
        for index, call in enumerate(calls):
            lines += [f"func c{index}():", *(f"\tvar v{i} = any({operand})" for i, operand in enumerate(call.operands))]
            first = "v0" if call.operands else '""'
            lines += [f"\tvar result = any({call.code})", f'\tprint(typeof(result), " ", result, " ", {first})']
        output = run_script(self.major, folder, "\n".join(lines) + "\n", seconds=300)
        printed = [part.removesuffix("\n") for part in output.split("@@call\n")[1:]]
        assert len(printed) == len(calls), f"the engine stopped near {calls[len(printed) - 1]}:\n{output[-2000:]}"
        return printed

    def differences(self, calls, folder):
        """Where the two give different results, or only the evaluator fails, or only the engine stops."""
        results = {str(call): (call, self.evaluated(call)) for call in calls}
        tried = [(call, ours) for call, ours in results.values() if getattr(ours, "code", "") != "needs-engine"]
        assert tried
        found = []
        for (call, ours), theirs in zip(tried, self.in_engine([call for call, _ in tried], folder), strict=True):
            if isinstance(ours, EvaluationError):
                agree, ours = re.search("ERROR|WARNING|Unicode parsing error", theirs), ours.message
            else:
                agree = theirs == ours or ("SCRIPT ERROR" not in theirs and theirs.endswith("\n" + ours))
            if not agree:
                found.append(f"{call}: the evaluator gives {ours!r}, the engine {theirs[:300]!r}")
        return found


def _names(first, count):
    return ", ".join(f"v{index}" for index in range(first, first + count))
