"""The analysis of one module. The generator, the checks and the language server all read its result."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.hierarchy import Member
from gdlisp_watch.analyze.classes.layout import Layout
from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.rules import Rules
from gdlisp_watch.analyze.types import StaticType
from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import Definition
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic


class TypedModule:
    """It takes a module with errors too: what failed to expand has no type and no definition."""

    def __init__(self, expander: Expander, variables: Variables | None = None) -> None:
        self.expander = expander
        self.path = expander.path
        self.diagnostics: list[Diagnostic] = []
        self.script_path = expander.options.runtime_path if self.path == t.LIBRARY else script_of(self.path)
        self.definitions = [own.definition for own in expander.defined if own.definition and not own.signature.is_macro]
        self.variables = variables or Variables(expander.api, self.definitions)
        self.layout = Layout(expander, self.variables, self.script_path, self._report)
        self.hierarchy = self.layout.hierarchy
        self.rules = Rules(self.hierarchy)
        self.types = Inference(expander, self.variables, self.layout, self.rules)

    def type_of(self, node: t.Expr) -> StaticType | None:
        return self.types.type_of(node)

    def definition_of(self, node: t.Expr) -> t.Variable | Definition | t.GlobalName | Member | None:
        """What a name means. A definition of another module, or of the library, is given by its name."""
        if isinstance(node, (t.Local, t.SetLocal)):
            return node.variable
        if isinstance(node, t.Global):
            return self._global("value", node.name)
        if isinstance(node, (t.Call, t.FunctionValue)):
            return node.function if isinstance(node.function, t.Variable) else self._global("function", node.function)
        return self.types.member_of(node)

    def _global(self, namespace: Namespace, name: t.GlobalName) -> Definition | t.GlobalName | None:
        return self.layout.by_key.get((namespace, name.name)) if name.module == self.path else name

    def _report(self, error: CompileError) -> None:
        self.diagnostics.append(error.diagnostic)
