"""The analysis of one module. The generator, the checks and the language server all read its result."""

from __future__ import annotations

from functools import cached_property

from gdlisp_watch.analyze.classes.declared.declarations import Declarations
from gdlisp_watch.analyze.classes.hierarchy import Member
from gdlisp_watch.analyze.classes.layout import Layout
from gdlisp_watch.analyze.heat import Heat
from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.interference import Interference
from gdlisp_watch.analyze.procedures import procedures_of
from gdlisp_watch.analyze.refusals.fits import Fits
from gdlisp_watch.analyze.refusals.inspection import inspect_module
from gdlisp_watch.analyze.rules import Rules
from gdlisp_watch.analyze.types import StaticType
from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.analyze.verdicts import Verdicts
from gdlisp_watch.analyze.waiting import Waiting
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import Definition, FunctionDefinition
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.core.signatures import Namespace, Signature
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.syntax.diagnostics import CompileError


class TypedModule:
    """It takes a module with errors too: what failed to expand has no type and no definition."""

    def __init__(self, expander: Expander) -> None:
        self.expander = expander
        self.path = expander.path
        self.verdicts = Verdicts()
        self.diagnostics = self.verdicts.diagnostics
        self.script_path = expander.options.runtime_path if self.path == t.LIBRARY else script_of(self.path)
        self.definitions = [own.definition for own in expander.defined if own.definition and not own.signature.is_macro]
        self.variables = Variables(expander.api, self.definitions, self._function_signature)
        self.layout = Layout(expander, self.variables, self.script_path, self.report)
        self.hierarchy = self.layout.hierarchy
        self.rules = Rules(self.hierarchy)
        self.types = Inference(expander, self.variables, self.layout, self.rules)
        self.declarations = Declarations(self.layout, self.types)
        self.diagnostics += self.declarations.diagnostics
        self.fits = Fits(self.types, self.verdicts)
        self.folding = self.fits.folding
        self.procedures = procedures_of(self.variables)
        self.callees = self.fits.callees
        self.waiting = Waiting(self.types, self.callees, self.procedures)
        self.rules.members_are_settled()
        self.waiting.report(self.verdicts)
        inspect_module(self.fits, self.declarations)

    @cached_property
    def interference(self) -> Interference:
        return Interference(self.expander, self.definitions, self.variables)

    @cached_property
    def heat(self) -> Heat:
        return Heat(self.path, self.definitions, self.variables)

    @cached_property
    def named_functions(self) -> set[t.Lambda]:
        """The methods, and the module's functions."""
        return set(self.layout.methods.values())

    @cached_property
    def called_by_name(self) -> set[t.Lambda]:
        """The module's functions and the local ones."""
        own = (each.function for each in self.definitions if isinstance(each, FunctionDefinition))
        return {*own, *self.variables.local_functions.values()}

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

    def _function_signature(self, name: t.GlobalName) -> Signature | None:
        if name.module == t.LIBRARY:
            return self.expander.library.signature("function", name.name)
        if name.module != self.path:
            return self.expander.recorder.signature("function", name)
        own = self.expander.names.own.get(("function", name.name))
        return own.signature if own else None

    def release(self) -> None:
        """Ends its use. Freed now, its parts take a fraction of the time that the collector of cycles would need."""
        for hub in (self.expander.macros, self.expander, self.hierarchy, self.layout, self):
            vars(hub).clear()

    def report(self, error: CompileError) -> None:
        self.diagnostics.append(error.diagnostic)
