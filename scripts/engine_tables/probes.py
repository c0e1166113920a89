"""Finds out what no dump tells, by compiling and running small scripts in the engine."""

import json
import math
import re
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import TypeVar

from scripts.engine_tables.dumps import Engine
from tests.support.godot import run_script

Key = TypeVar("Key", bound=Hashable)

MOST_ARGUMENTS = 5
BINARY = ("==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "in", "and", "or")
UNARY = ("-", "+", "~", "not")
SAMPLES = {
    "null": "null",
    "Variant": "1",
    "Object": "null",
    "bool": "true",
    "int": "1",
    "float": "1.0",
    "String": '"1"',
    "StringName": '&"1"',
    "NodePath": 'NodePath("a")',
    "Array": "[1]",
    "Dictionary": "{0: 1}",
}
RUNNER = """
func main():
\tvar sources = load("res://sources.gd").SOURCES
\tfor index in sources.size():
\t\tprinterr("@@ at ", index)
\t\tvar script = GDScript.new()
\t\tscript.source_code = sources[index]
\t\tif script.reload() == OK:
\t\t\treport(index, script.new())
\tprinterr("@@ done")
func report(index, probe):
\tvar result = probe.probe()
\tif result is Array:
\t\tprinterr("@@ ", index, " ", typeof(result[0]))
"""


def probe_engine(engine: Engine, scratch: Path) -> None:
    prober = _Prober(engine, scratch)
    prober.find_type_ids()
    prober.find_containers()
    prober.find_arities()
    prober.find_constant_functions()
    # The reference rounds these.
    engine.constants |= {"PI": math.pi, "TAU": math.tau}
    if engine.major == 3:
        prober.find_constructors()
        prober.find_operators()
        prober.find_generic_results()


def _giving(expression: str, before: str = "pass") -> str:
    return f"func probe():\n\t{before}\n\treturn [{expression}]\n"


class _Prober:
    def __init__(self, engine: Engine, scratch: Path) -> None:
        self.engine = engine
        self.scratch = scratch

    def type_ids(self, sources: Mapping[Key, str]) -> dict[Key, int]:
        """The type of the value that each script gives. Those that fail to compile or to run are left out."""
        self.scratch.mkdir(exist_ok=True)
        (self.scratch / "sources.gd").write_text(f"const SOURCES = {json.dumps(list(sources.values()))}\n")
        output = run_script(self.engine.major, self.scratch, RUNNER)
        keys = list(sources)
        results = {keys[int(index)]: int(type_id) for index, type_id in re.findall(r"@@ (\d+) (\d+)$", output, re.M)}
        if "@@ done" not in output:
            # Some wrong operands crash Godot 3, which is a rejection too.
            crashed = int(re.findall(r"@@ at (\d+)", output)[-1])
            results |= self.type_ids({key: sources[key] for key in keys[crashed + 1 :]})
        return results

    def type_name(self, type_id: int) -> str:
        return next((name for name, row in self.engine.types.items() if row["id"] == type_id), "Object")

    def sample(self, name: str) -> str:
        if name in SAMPLES:
            return SAMPLES[name]
        if name.endswith("Array"):
            element = next(
                (each for each in self.engine.types if each != "Array" and name.endswith(f"{each}Array")), ""
            )
            return f"{name}([{self.sample(element or 'int')}])"
        return f"{name}.ONE" if "ONE" in self.engine.types[name]["constants"] else f"{name}()"

    def call(self, name: str, types: list[str]) -> str:
        return f"{name}({', '.join(map(self.sample, types))})"

    def find_type_ids(self) -> None:
        constants = {self.engine.constants[name]: name for name in self.engine.global_enums["Variant.Type"]}
        for name, type_id in self.type_ids({name: _giving(self.sample(name)) for name in self.engine.types}).items():
            self.engine.types[name] |= {"id": type_id, "constant": constants[type_id]}

    def find_containers(self) -> None:
        uses = {"iterable": ("0", "for _each in value: break"), "indexable": ("value[0]", "pass")}
        sources = {
            (name, use): _giving(expression, f"var value = [{self.sample(name)}].back()\n\t{statement}")
            for name in self.engine.types
            for use, (expression, statement) in uses.items()
        }
        accepted = self.type_ids(sources)
        for name, use in sources:
            self.engine.types[name][use] = (name, use) in accepted

    def find_arities(self) -> None:
        """The reference says only "vararg" of `print`, `max` and `range`, which all differ."""
        variadic = {name: function for name, function in self.engine.functions.items() if function.variadic}
        counts = range(MOST_ARGUMENTS + 1)
        accepted = self.type_ids(
            {(name, count): _giving("0", self.call(name, ["int"] * count)) for name in variadic for count in counts}
        )
        for name, function in variadic.items():
            taken = [count for count in counts if (name, count) in accepted]
            function.required = taken[0]
            function.variadic = taken[-1] == MOST_ARGUMENTS
            function.parameters = ["Variant"] * (taken[0] if function.variadic else taken[-1])

    def find_constant_functions(self) -> None:
        """A function counts if some sample arguments make a constant: `len` takes any type, but not a number."""
        sources = {}
        for name, function in self.engine.functions.items():
            for stand_in in ("int", "String"):
                types = [stand_in if each == "Variant" else each for each in function.parameters]
                arguments = types or ["int"] * function.variadic
                sources[name, stand_in] = f"const VALUE = {self.call(name, arguments)}\n" + _giving("VALUE")
        for name, _ in self.type_ids(sources):
            self.engine.functions[name].constant = True

    def find_constructors(self) -> None:
        """Godot 3 also takes no argument, a copy and some conversions, which its reference does not list."""
        types = self.engine.types
        sources = {
            (name, tuple(parameters)): _giving(self.call(name, parameters))
            for name, row in types.items()
            for parameters in [[], *([each] for each in types), *row["constructors"]]
            if name != "null"
        }
        accepted = self.type_ids(sources)
        for name, row in types.items():
            # A parameter that takes an object rejects our sample, which is null.
            listed = [tuple(parameters) for parameters in row["constructors"] if "Object" in parameters]
            row["constructors"] = sorted({*listed, *(parameters for owner, parameters in accepted if owner == name)})

    def find_operators(self) -> None:
        sources = {}
        for left in self.engine.types:
            for operator in UNARY:
                sources[left, operator, ""] = _giving(f"{operator} a", f"var a = {self.sample(left)}")
            for operator in BINARY:
                for right in self.engine.types:
                    first = '"%s"' if (left, operator) == ("String", "%") else self.sample(left)
                    before = f"var a = {first}\n\tvar b = {self.sample(right)}"
                    sources[left, operator, right] = _giving(f"a {operator} b", before)
        for (left, operator, right), type_id in self.type_ids(sources).items():
            self.engine.operators.setdefault(left, {}).setdefault(operator, {})[right] = self.type_name(type_id)

    def find_generic_results(self) -> None:
        """Godot 3's reference says that `abs`, `max` and their like give a float, but integers give an integer."""
        functions = self.engine.functions
        sources = {
            name: _giving(self.call(name, ["int"] * len(function.parameters)))
            for name, function in functions.items()
            if function.returns == "float"
        }
        for name, type_id in self.type_ids(sources).items():
            if self.type_name(type_id) != "float":
                functions[name].returns = "Variant"
