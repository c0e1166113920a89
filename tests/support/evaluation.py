"""Runs a module on the evaluator alone, as a macro would."""

from gdlisp_watch.core.inputs import DEFAULT_MACRO_BUDGET, Options
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.tree import GlobalName
from gdlisp_watch.engine.target import GODOT_3, GODOT_4
from gdlisp_watch.expand.library import NoProject, library_for
from gdlisp_watch.expand.module import expand_module
from gdlisp_watch.syntax.reader import read

PATH = "res://main.lisp"


class Module:
    def __init__(self, source, major=4, budget=DEFAULT_MACRO_BUDGET, project=None):
        options = Options(GODOT_4 if major == 4 else GODOT_3, macro_budget=budget)
        forms, mistakes = read(source, PATH)
        assert forms is not None and not mistakes, mistakes
        self.expander = expand_module(PATH, forms, options, Recorder(project or NoProject()), library_for(options))
        self.errors = [found for found in self.expander.diagnostics if found.severity == "error"]
        self.machine = self.expander.macros.machine

    def call(self, name="main"):
        assert not self.errors, self.errors
        return self.machine.run(self.expander.macros.function(GlobalName(PATH, name)).function, [])

    def printed(self):
        self.call()
        return self.machine.take_output()
