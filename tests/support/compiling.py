"""Compiles modules that exist only in memory, for tests that need thousands of them."""

from functools import cached_property

from gdlisp_watch.compiler.outline import outline
from gdlisp_watch.compiler.pipeline import compile_module, compile_runtime
from gdlisp_watch.core.inputs import ImportNeeded, Options, ProjectGlobal
from gdlisp_watch.core.paths import script_of, source_of
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.engine.target import GODOT_3, GODOT_4
from tests.support.godot import write_files
from tests.support.jobs import STOPPED, run_jobs, write_driver_project

OPTIONS = {4: Options(GODOT_4), 3: Options(GODOT_3)}


class MemoryProject:
    """`files` maps a path without `res://` to text or bytes."""

    def __init__(self, files, major=4, **options):
        self.files = {f"res://{name}": data.encode() if isinstance(data, str) else data for name, data in files.items()}
        self.options = OPTIONS[major]._replace(**options)
        self.compiled = {}

    def compile(self, name="main.lisp"):
        """None for a module that imports a faulty one, or itself."""
        path = f"res://{name}"
        if path not in self.compiled:
            self.compiled[path] = None
            while self.compiled[path] is None:
                try:
                    self.compiled[path] = compile_module(path, self.files[path], Recorder(self), self.options)
                except ImportNeeded as needed:
                    self.compile(needed.path.removeprefix("res://"))
                    if self.interface(needed.path) is None:
                        break
        return self.compiled[path]

    def outputs(self):
        """The scripts written so far, and the files that are not modules."""
        files = {path: data.decode() for path, data in self.files.items() if not self.is_module(path)}
        scripts = {
            script_of(path): done.output.gdscript for path, done in self.compiled.items() if self.interface(path)
        }
        return {path.removeprefix("res://"): text for path, text in (files | scripts).items()}

    def interface(self, path):
        done = self.compiled.get(path)
        return done.output.interface if done and done.output else None

    def find(self, path):
        if path == self.options.runtime_path or (path.endswith(".gd") and source_of(path) in self.files):
            return path
        return path if path in self.files else next((each for each in self.files if each.lower() == path.lower()), None)

    def is_module(self, path):
        return path.endswith(".lisp") and path in self.files

    def read(self, path):
        return self.files.get(path)

    def project_global(self, name):
        paths = [path for path, found in self._outlines.items() if found.global_class == name]
        return ProjectGlobal("class", paths[0]) if paths else None

    def uid_path(self, uid):
        return None

    def script_method(self, name):
        return "defined may-wait"

    def exporters(self, name):
        return [path for path, found in self._outlines.items() if name in found.names]

    @cached_property
    def _outlines(self):
        return {path: outline(path, self.files[path]) for path in sorted(self.files) if self.is_module(path)}


def diagnostics_of(source, files=None, major=4, **options):
    return MemoryProject({"main.lisp": source, **(files or {})}, major, **options).compile().diagnostics


def engine_complaints(major, folder, files, scripts):
    """What the engine says on loading each of `scripts`, for those that give an error."""
    write_driver_project(folder, major)
    write_files(folder, {"GDLisp.gd": compile_runtime(OPTIONS[major]), **files})
    printed = run_jobs(major, folder, [("load", script) for script in scripts])
    return {script: text.strip() for (_, script), text in printed.items() if "ERROR" in text or STOPPED in text}
