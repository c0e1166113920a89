"""The state of writing one module's script."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from gdlisp_watch.analyze.classes.naming import could_be_helper, engine_names, refused_field_names
from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.paths import script_of, source_of, without_extension
from gdlisp_watch.core.signatures import Namespace, Signature
from gdlisp_watch.engine.api import ENUM_PREFIX, SOME_ENUM
from gdlisp_watch.gdscript.code import Binds, Code, Line, Lines, quote
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.library.source import runtime_name

if TYPE_CHECKING:
    from gdlisp_watch.gdscript.engines.engine import Engine


class Unit:
    def __init__(self, module: TypedModule, make_engine: Callable[[Unit], Engine]) -> None:
        self.module = module
        self.expander = module.expander
        self.path = module.path
        self.script_path = module.script_path
        self.api = module.expander.api
        self.variables = module.variables
        self.layout = module.layout
        self.hierarchy = module.hierarchy
        self.ignored_warnings = set(module.verdicts.quieted)
        self.helper_names = self.layout.helper_names()
        main = self.layout.main
        self.script = Home("", self.layout.script, self.variables.selves[main.body] if main else None)
        self.parent = "Node"
        self.helper_classes: list[Lines] = []
        self.imports: Lines = []
        self.lifted: dict[t.Variable, tuple[Home, str]] = {}
        """Where each local function went, and under which name."""
        self._script_names: dict[str, str] = {}
        self.engine = make_engine(self)

    def ignore(self, *warnings: str) -> None:
        """Turns off, for this script, engine warnings about code that is right in Lisp."""
        self.ignored_warnings.update(warnings)

    def is_free_for_local(self, name: str, home: Home) -> bool:
        free = home.free_names.get(name)
        if free is None:
            is_member = self.hierarchy.find_any(home.type, name) or name in self.layout.module_names
            free = home.free_names[name] = not (is_member or name in self.api.functions or self.is_reserved(name, home))
        return free

    def is_reserved(self, name: str, home: Home) -> bool:
        """Whether a variable of this name would hide something that no other spelling reaches."""
        if name in engine_names(self.api):
            return name not in self.api.functions
        if name in self.variables.raw_names or could_be_helper(name):
            return True
        if name in self.layout.module_names and ("function", name) not in self.layout.script.members:
            return True
        is_like_renamed_field = name[0] == "_" and name[1:] in refused_field_names(self.api)
        if is_like_renamed_field and self.hierarchy.find_any(home.type, name[1:]):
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

    def script_code(self, path: str, preloaded: bool = True) -> Code:
        """A script as a value."""
        if not self.engine.can_preload(path == self.script_path, preloaded):
            return Code(f"load({quote(path)})", Binds.CALL)
        return Code(self.script_constant(path), constant=True)

    def script_constant(self, path: str) -> str:
        if path not in self._script_names:
            self._script_names[path] = self._name_script(path)
        return self._script_names[path]

    def _name_script(self, path: str) -> str:
        """Only the editor tells the engine of a global class. Until it has seen the script, a constant stands in."""
        name = self.global_class(path)
        if name and self.expander.recorder.find(path + ".uid"):
            return name
        if name and not self.layout.extends_other_scripts and path != self.script_path:
            self.ignore("shadowed_global_identifier")
        else:
            special = {self.expander.options.runtime_path: "GDLisp", self.script_path: "This"}
            name = self.helper_names.constant((special.get(path) or without_extension(path)).rpartition("/")[2])
        self.imports.append(Line(f"const {name} = preload({quote(path)})", None))
        return name

    def global_class(self, path: str) -> str:
        """Its name, where this script can use that."""
        recorder, main = self.expander.recorder, self.layout.main
        if self.api.major == 3 or path == self.expander.options.runtime_path:
            return ""
        if path == self.script_path:
            name = main.name if main and main.is_global else ""
        elif source_of(path) in recorder.imports:
            name = recorder.fact(source_of(path), "main-class:") or ""
        else:
            name = self.expander.global_classes.get(path, "")
        name = name and normalize(name)
        found = name[:1].isupper() and recorder.project_global(name)
        if not found or found.kind != "class" or script_of(found.path) != path or name in self.layout.all_names:
            return ""
        return "" if any(self.hierarchy.find_any(each, name) for each in self.layout.classes.values()) else name

    def is_runtime(self, name: str) -> bool:
        return name == self._script_names.get(self.expander.options.runtime_path)

    def is_import(self, name: str) -> bool:
        return name in self._script_names.values()

    def function_text(self, module: str, identifier: str, home: Home | None) -> str:
        """How code in `home` calls a static function. An inner class does not see those of its script."""
        if module == self.path and home is self.script and identifier not in engine_names(self.api):
            return identifier
        return f"{self.script_code(self.script_of(module)).text}.{identifier}"

    def library_function(self, name: str, home: Home | None = None) -> str:
        return self.function_text(t.LIBRARY, runtime_name(name, self.api.major), home)

    def value_code(self, module: str, identifier: str, home: Home) -> Code:
        """A module's constant, enum or inner class."""
        if module == self.path and (home is self.script or identifier not in self.layout.hidden_in_classes):
            return Code(identifier, constant=True)
        script = self.script_code(self.script_of(module))
        return Code(f"{script.text}.{identifier}", Binds.CALL, constant=script.constant)

    def written_type(self, text: str, home: Home) -> str:
        """Godot 4's name for a type, from a signature's text, since the class that it names may be out of sight."""
        if text.endswith("]"):
            name, _, elements = text[:-1].partition("[")
            return f"{name}[{', '.join(self.written_type(each, home) for each in elements.split('|'))}]"
        if text.startswith(ENUM_PREFIX):
            owner, _, name = text.removeprefix(ENUM_PREFIX).rpartition(".")
            if name == SOME_ENUM or not owner.startswith("res://"):
                return "int" if name == SOME_ENUM else text.removeprefix(ENUM_PREFIX)
            text = f"{owner}::{name}"
        path, *inner = text.split("::")
        if not path.startswith("res://"):
            return text
        # As a type, a bare name would mean the engine's enum.
        if path == self.script_path and inner and inner[0] not in self.api.global_enum_names:
            is_definition = inner[0] in self.layout.module_names
            outer = self.value_code(self.path, inner[0], home).text if is_definition else inner[0]
            return ".".join([outer, *inner[1:]])
        return ".".join([self.script_code(path).text, *inner])
