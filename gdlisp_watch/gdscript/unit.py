"""The state of writing one module's script."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.analyze.classes.naming import HelperNames, could_be_helper, engine_names, refused_field_names
from gdlisp_watch.analyze.heat import Heat
from gdlisp_watch.analyze.interference import Interference
from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.paths import script_of, without_extension
from gdlisp_watch.core.signatures import Namespace, Signature
from gdlisp_watch.expand.constants import Constants
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.gdscript.checks import Checks
from gdlisp_watch.gdscript.code import Binds, Code, Line, Lines, Type, quote
from gdlisp_watch.library.source import runtime_name
from gdlisp_watch.syntax.diagnostics import CompileError, diagnose
from gdlisp_watch.syntax.spans import Span

if TYPE_CHECKING:
    from gdlisp_watch.gdscript.engines.engine import Engine
    from gdlisp_watch.gdscript.frame import Local


class Home:
    """A class of the output, as a place to write code in. The script's own class has no name."""

    def __init__(self, name: str, type_: ScriptClass, this: t.Variable | None = None) -> None:
        self.name = name
        self.type = type_
        self.this = this
        self.captures: dict[t.Variable, Local] = {}
        """Those of an anonymous class, in its fields."""
        self.variables: Lines = []
        self.helpers: list[Lines] = []
        self.symbols: dict[str, str] = {}
        self.super_proxies: dict[tuple[str, int], str] = {}
        self.emitted_signals: set[str] = set()
        self.free_names: dict[str, bool] = {}
        """Whether a local may have a name, for those asked about so far."""


class Unit:
    def __init__(self, expander: Expander, analysis: Variables, make_engine: Callable[[Unit], Engine]) -> None:
        self.expander = expander
        self.path = expander.path
        self.api = expander.api
        self.variables = self.analysis = analysis
        self.module = TypedModule(expander, analysis)
        self.diagnostics = self.module.diagnostics
        self.ignored_warnings: set[str] = set()
        self.script_path = self.script_of(self.path)
        self.layout = self.module.layout
        self.hierarchy = self.layout.hierarchy
        self.constants = Constants(expander)
        self.interference = Interference(expander, self.layout.definitions, analysis)
        self.checks = Checks(self)
        self.heat = Heat(self.path, self.layout.definitions, analysis)
        self.helper_names = HelperNames(self.path, self.layout.extends_other_scripts, self.layout.all_names)
        main = self.layout.main
        self.script = Home("", self.layout.script, analysis.selves[main.body] if main else None)
        self.parent = "Node"
        self.helper_classes: list[Lines] = []
        self.imports: Lines = []
        self.lifted: dict[t.Variable, tuple[Home, str]] = {}
        """Where each local function went, and under which name."""
        self.tail_calls: list[tuple[t.Lambda, list[t.Lambda]]] = []
        """Each function that would wait if one of those that it may end with did."""
        self.returns_enums = False
        """Whether a function so far gives an enum's entry, which Godot 4 then takes for the type of its calls."""
        self.enum_holders: set[str] = set()
        """The variables and fields whose first value is an enum's entry, which Godot 4 takes for their type."""
        self._script_constants: dict[str, str] = {}
        self.engine = make_engine(self)

    def report(self, error: CompileError) -> None:
        self.diagnostics.append(error.diagnostic)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """An error ends the block, and the rest of the module is still written."""
        try:
            yield
        except CompileError as error:
            self.report(error)
        except AlreadyReported:
            return

    def error(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        self.diagnostics.append(diagnose("error", code, message, span, hint))

    def warn(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        self.diagnostics.append(diagnose("warning", code, message, span, hint))

    def ignore(self, *warnings: str) -> None:
        """Turns off, for this script, engine warnings about code that is right in Lisp."""
        self.ignored_warnings.update(warnings)

    def is_free_for_local(self, name: str, home: Home) -> bool:
        free = home.free_names.get(name)
        if free is None:
            free = home.free_names[name] = not self._has_other_meaning(name, home)
        return free

    def _has_other_meaning(self, name: str, home: Home) -> bool:
        if name in engine_names(self.api) or name in self.layout.module_names or name in self.analysis.raw_names:
            return True
        if could_be_helper(name):
            return True
        is_like_renamed_field = name[0] == "_" and name[1:] in refused_field_names(self.api)
        if is_like_renamed_field and self.hierarchy.find_any(home.type, name[1:]):
            return True
        if self.hierarchy.find_any(home.type, name):
            return True
        return name[0].isupper() and self.expander.recorder.project_global(name) is not None

    # Naming things from a place in the output

    def signature(self, namespace: Namespace, name: t.GlobalName) -> Signature:
        if name.module == self.path:
            return self.layout.signatures[namespace, name.name]
        if name.module == t.LIBRARY:
            signature = self.expander.library.signature(namespace, name.name)
            identifier = runtime_name(name.name, self.api.major, self.expander.recorder.project_global)
            return signature._replace(identifier=identifier)
        found = self.expander.recorder.signature(namespace, name)
        assert found is not None, "a resolved name has a signature"
        return found

    def script_of(self, module: str) -> str:
        return self.expander.options.runtime_path if module == t.LIBRARY else script_of(module)

    def script_code(self, path: str, meta: Type | None, preloaded: bool = True) -> Code:
        """A script as a value."""
        if not self.engine.can_preload(path == self.script_path, preloaded):
            return Code(f"load({quote(path)})", Binds.CALL, meta=meta)
        return Code(self.script_constant(path), constant=True, meta=meta)

    def script_constant(self, path: str) -> str:
        if path not in self._script_constants:
            special = {self.expander.options.runtime_path: "GDLisp", self.script_path: "This"}
            base = special.get(path) or without_extension(path)
            self._script_constants[path] = name = self.helper_names.constant(base.rpartition("/")[2])
            self.imports.append(Line(f"const {name} = preload({quote(path)})", None))
        return self._script_constants[path]

    def is_import(self, name: str) -> bool:
        return name in self._script_constants.values()

    def function_text(self, module: str, identifier: str, home: Home | None) -> str:
        """How code in `home` calls a static function. An inner class does not see those of its script."""
        if module == self.path and home is self.script and identifier not in engine_names(self.api):
            return identifier
        return f"{self.script_code(self.script_of(module), None).text}.{identifier}"

    def library_function(self, name: str, home: Home | None = None) -> str:
        return self.function_text(t.LIBRARY, runtime_name(name, self.api.major), home)

    def value_code(self, module: str, identifier: str, home: Home) -> Code:
        """A module's constant, enum or inner class."""
        if module == self.path and (home is self.script or identifier not in self.layout.hidden_in_classes):
            return Code(identifier, constant=True)
        script = self.script_code(self.script_of(module), None)
        return Code(f"{script.text}.{identifier}", Binds.CALL, constant=script.constant)
