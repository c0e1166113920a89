"""Compiles programs in memory, and runs them on the evaluator, which here can wait and use the shared scripts."""

from itertools import count
from pathlib import Path

from gdlisp_watch.core.inputs import ProjectGlobal
from gdlisp_watch.core.tree import GlobalName
from tests.support.compiling import MemoryProject
from tests.support.evaluation import Module

SHARED = Path(__file__).with_name("project")
_SUPPORT, _TWINS, _GATE = "res://support.lisp", "res://twins.lisp", "res://gate.lisp"
_CLASSES = {"res://typed.gd": GlobalName(_TWINS, "Typed"), "res://gate.gd": GlobalName(_GATE, "Gate")}


def shared_files(major: int) -> dict[str, str]:
    names = {"support.lisp": "support.lisp", "gate.lisp": "gate.lisp", "typed.gd": f"typed.godot{major}.gd"}
    return {name: (SHARED / source).read_text(encoding="utf-8") for name, source in names.items()}


class Batch(MemoryProject):
    def __init__(self, major: int) -> None:
        twins = {"twins.lisp": (SHARED / "twins.lisp").read_text(encoding="utf-8")}
        super().__init__(shared_files(major) | twins, major)
        self.major = major
        for name in ("support.lisp", "gate.lisp", "twins.lisp"):
            assert self.compile(name).output, self.compile(name).diagnostics

    def add(self, files: dict[str, str]) -> None:
        self.files |= {f"res://{name}": text.encode() for name, text in files.items()}

    def project_global(self, name):
        return ProjectGlobal("class", _GATE) if name == "Gate" else None

    def exporters(self, name):
        return []

    def evaluated(self, folder: str) -> str:
        """What the program prints. It waits for one thing at a time, so each wait can end at once."""
        machine = Module("", self.major, project=self).machine
        ticks = count(1)
        machine.wait = lambda: next(ticks)
        machine.engine.script = lambda path: machine.global_value(_CLASSES[path])
        machine.functions[GlobalName(_SUPPORT, "later")] = machine.global_function(GlobalName(_TWINS, "later"))
        for name in (GlobalName(f"res://{folder}/main.lisp", "start"), GlobalName(_TWINS, "report")):
            machine.run(machine.definitions.function(name).function, [])
        return machine.take_output()
