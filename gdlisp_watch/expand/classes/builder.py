"""Collects the members of a class. The files beside this one fill its table."""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.advice.misplaced import CLASS_MODIFIERS, not_a_declaration
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.engine_names import reference_class
from gdlisp_watch.expand.form_tables import SPECIAL_FORMS
from gdlisp_watch.expand.modifiers import is_word, paragraphs, require_godot_4
from gdlisp_watch.expand.nodes import is_failed
from gdlisp_watch.expand.scope import EnclosingClass, Scope
from gdlisp_watch.expand.shapes import AlreadyReported, FormTable, items_of, malformed, new_name, symbol
from gdlisp_watch.expand.types import class_value, declarable_type, is_class, names_a_type
from gdlisp_watch.syntax.diagnostics import CompileError, Note, nearest
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

MEMBERS: FormTable[Callable[[ClassBuilder, ListForm], None]] = FormTable()
_SHADOWABLE = ("defvars", "defenum", "defclass", "annotate")
_NAMESPACES = {t.Method: "function", t.Signal: "signal"}


def parent_class(expander: Context, form: Form, scope: Scope) -> t.Expr | None:
    """None after an error, which is reported."""
    with expander.recovering():
        return _parent_class(expander, form, scope)
    return None


def _parent_class(expander: Context, form: Form, scope: Scope) -> t.Expr:
    parent = class_value(expander, form, scope)
    if is_failed(parent):
        raise AlreadyReported
    if not is_class(expander, parent):
        hint = "a parent is a class of the engine or of a module, or an imported `.gd` file"
        if isinstance(parent, t.Literal) and isinstance(parent.value, str):
            hint = f"import the file with `(use {brief(form)})`, and name its class here"
        raise CompileError("bad-parent", f"`{brief(form)}` is not a class known at compile time", form.span, hint)
    return parent


def listed_parent(expander: Context, form: Form) -> t.Expr | None:
    """The parent in `(Parent)` or `()`."""
    if type(form) is not ListForm or form.tail or len(form.items) > 1:
        hint = "write `(Node)`, or `()` for a plain class"
        hint += f"; `{brief(form)}` comes after that" if brief(form) in CLASS_MODIFIERS else ""
        expander.report(malformed(form, "one parent class in parentheses", hint))
        return None
    return parent_class(expander, form.items[0], Scope()) if form.items else reference_class(expander.api, form.span)


@SPECIAL_FORMS.define("(new Parent member...)")
def _new(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    written = form.items[1]
    is_bare = type(written) is not ListForm or head_name(written) == "access-slot"
    items = [written] if is_bare else items_of(written, "`(Parent argument...)`")
    parent = parent_class(expander, items[0], scope) if items else reference_class(expander.api, form.span)
    values = expander.expressions(items[1:], scope)
    return t.New(form.span, values, ClassBuilder(expander, form.span, parent, scope, []).build(form.items[2:]))


class ClassBuilder:
    """An anonymous class has no `path`. `span` is that of the whole class."""

    def __init__(
        self,
        expander: Context,
        span: Span,
        parent: t.Expr | None,
        scope: Scope,
        path: list[str],
        can_export: bool = False,
    ) -> None:
        self.expander = expander
        self.span = span
        self.scope = scope
        self.can_export = can_export
        self.enclosing = EnclosingClass(path, parent, [], expander.enclosing_class)
        self.is_abstract = False
        self.annotations: list[t.Annotation] = []
        self.headings: list[t.Annotation] = []
        """The groups of the Inspector that start at the next field."""
        self.is_whole = True
        """False once a method is lost to an error. Checking the uses of such a class would blame them for it."""
        self._taken: dict[tuple[str, str], t.Member] = {}

    def build(self, forms: list[Form], abstract: Symbol | None = None) -> t.Class:
        expander, enclosing = self.expander, self.enclosing
        if abstract and is_word(expander, abstract, "abstract", self.scope):
            require_godot_4(expander, "abstract classes", abstract.span, "remove it, and give each method a body")
            self.is_abstract = True
        elif abstract:
            forms = [abstract, *forms]
        enclosing.forms, expander.enclosing_class = forms, enclosing
        try:
            self.add_all(forms)
        finally:
            expander.enclosing_class = enclosing.outer
        self.annotations += self.headings
        if enclosing.parent is None or not self.is_whole:
            raise AlreadyReported
        built = t.Class(self.span, enclosing.parent, enclosing.members, self.is_abstract, self.annotations)
        expander.classes.append(built)
        return built

    def add_all(self, forms: list[Form]) -> None:
        for form in forms:
            with self.expander.recovering(), self.expander.nested(form):
                self._add(form)
            if self.enclosing.path:
                self.expander.names.doubted_locals.clear()

    def _add(self, form: Form) -> None:
        while head_name(form) not in MEMBERS.entries or head_name(form) in _SHADOWABLE:
            expansion = self.expander.expand_macro_call(form, self.scope)
            if expansion is None:
                break
            form = expansion
        entry = MEMBERS.entries.get(head_name(form) or "")
        if entry is None or type(form) is not ListForm or form.tail:
            raise not_a_declaration(self.expander, form, True, list(MEMBERS.entries))
        try:
            entry[0].check(form)
            entry[1](self, form)
        except CompileError as error:
            self.is_whole &= (
                head_name(form) not in ("defn", "defclass", "defenum") or error.diagnostic.code == "duplicate-name"
            )
            raise entry[0].explain(error) from None

    def name_of(self, form: Form) -> str:
        name = new_name(form)
        if "." in name.name:
            self.expander.dotted_members[name.name] = None
        return self.expander.member_name(name)

    def property_named(self, name: str) -> t.Property | None:
        found = self._taken.get(("value" if self.expander.api.major == 3 else "", name))
        return found if isinstance(found, t.Property) else None

    def declare(self, member: t.Member, written: Form, doc: str | None = None) -> None:
        namespace = _NAMESPACES.get(type(member), "value") if self.expander.api.major == 3 else ""
        earlier = self._taken.setdefault((namespace, member.name), member)
        if earlier is not member:
            same_kind = _NAMESPACES.get(type(earlier)) == _NAMESPACES.get(type(member))
            hint = None if same_kind else "on Godot 4, a class's fields, methods and signals share one namespace"
            note = Note(f"`{member.name}` is first defined here", earlier.span._replace(expansion=None))
            message = f"this class already has a member `{brief(written)}`"
            raise CompileError("duplicate-name", message, written.span, hint, [note])
        member.name_span = written.span
        member.doc = paragraphs(self.expander.comments.above(member.span, self.span), doc)
        self.enclosing.members.append(member)

    def forbid_in_anonymous(self, what: str, span: Span) -> None:
        if not self.enclosing.path:
            raise CompileError("misplaced-form", f"an anonymous class cannot have {what}", span, "use `defclass`")

    def annotation(self, form: Form) -> t.Annotation:
        expander = self.expander
        usage, items = "`(annotate name argument...)`", items_of(form, "an annotation")
        if len(items) < 2:
            raise malformed(form, usage)
        name_form, arguments = symbol(items[1], usage), items[2:]
        name = name_form.name if name_form.name in expander.api.annotations else expander.member_name(name_form)
        if expander.api.major == 3:
            hint: str | None = "`(export ...)` works on both"
            raise CompileError("bad-annotation", "Godot 3 has no annotations", form.span, hint)
        if name not in expander.api.annotations:
            meant = nearest(name, expander.api.annotations)
            hint = f"did you mean `{meant.replace('_', '-')}`?" if meant else None
            raise CompileError("bad-annotation", f"there is no annotation `{brief(name_form)}`", name_form.span, hint)
        return t.Annotation(name, expander.expressions(arguments, Scope()), span=form.span)

    def export(self, form: Form) -> t.Annotation:
        if not self.can_export:
            self.can_export = bool(self.enclosing.path)  # The other exports have the same fix.
            hint = "add `main` to the class, so that a scene can attach it"
            raise CompileError("bad-export", "only a module's main class can export a field", form.span, hint)
        hints = [self._export_hint(hint) for hint in items_of(form, "`(export hint...)`")[1:]]
        if any(map(is_failed, hints)):
            raise AlreadyReported
        return t.Annotation(t.EXPORT_HINTS, hints, span=form.span)

    def _export_hint(self, form: Form) -> t.Expr:
        expander = self.expander
        if type(form) is Symbol and form.name in ("int", "float", "bool"):
            return t.EngineValue(form.span, "type", form.name)
        if head_name(form) in ("Array", "Dictionary") or (
            is_symbol(form, "Any") and names_a_type(expander, form, Scope())
        ):
            return declarable_type(expander, form)
        if type(form) is Symbol and expander.find_value(form, Scope()) is None:
            is_hint_word = form.name.isupper() and not self.enclosing.defines(("defenum",), form.name)
            return t.RawName(form.span, form.name) if is_hint_word else class_value(expander, form)
        return expander.expression(form, Scope())
