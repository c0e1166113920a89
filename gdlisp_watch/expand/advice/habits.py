"""What people write out of habit from GDScript, C and other Lisps, and how GDLisp says it."""

from __future__ import annotations

import re

from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief

_VALUES = {
    "#t": "true True t else otherwise",
    "#f": "false False",
    "nil": "null None",
    "self": "this",
}
_FUNCTIONS = {
    "defn": "defun define func def",
    "defconst": "const defconstant",
    "defclass": "class",
    "defenum": "enum",
    "defsignal": "signal",
    "use": "import require",
    "set": "setq setf set!",
    "let": "var local",
    "lambda": "fn",
    "progn": "begin do",
    "cond": "elif else",
    "match": "case switch",
    "for": "dotimes for-each foreach",
    "list/for": "dolist",
    "=": "== eq eq? eql",
    "equal?": "equal",
    "/=": "!= not=",
    "and": "&&",
    "not": "!",
    "mod": "% rem modulo",
    "**": "expt",
    "unpack": "destructuring-bind",
    "as": "cast",
    "bit-and": "&",
    "shift-left": "<<",
    "shift-right": ">>",
    "member?": "in contains? member",
    "instance?": "is",
    "len": "length size count",
    "elt": "nth aref",
    "str": "concat string-append",
    "print": "println display",
    "array/map": "map",
    "list/map": "mapcar",
    "array/filter": "filter",
    "array/fold": "reduce fold",
    "pair:car": "car first",
    "pair:cdr": "cdr rest",
    "(= x nil)": "null? nil? null",
    "(array:append x)": "push",
    "(update place (+ n))": "+= inc incf inc!",
    "(update place (- n))": "-= dec decf dec!",
    "(update place (* n))": "*=",
}
_SPELLINGS: dict[Namespace, dict[str, str]] = {
    "value": {habit: ours for ours, habits in _VALUES.items() for habit in habits.split()},
    "function": {habit: ours for ours, habits in _FUNCTIONS.items() for habit in habits.split()},
}
_OPERATORS = {"+", "-", "*", "/", "%", "<", "<=", ">", ">=", "=", "==", "!=", "/=", "**", "as", "and", "or", "+=", "-="}
_OTHER_WORDS = {
    **dict.fromkeys(("void", "Void"), "a function that gives nothing has `(returns Void)`"),
    "abstract": "it comes right after a class's parent, or stands in place of a method's body",
    "inline": "it comes right after the parameter list of a module's function",
    "explicit-super": "it comes right after the parameter list of `_init`",
    **dict.fromkeys(("onready", "early"), "it comes after the value of a `defvar`"),
    **dict.fromkeys(("&opt", "&rest", "&arr"), "it belongs in a parameter list or a pattern"),
    "Variant": "the type of every value is `Any`",
    "pass": "an empty body needs nothing in it",
    **dict.fromkeys(("public", "private"), "it comes right after the parameter list of a module's function"),
    "static": "it comes after a method's parameter list or a field's value; a module's functions are static already",
    **dict.fromkeys(("break", "continue", "return", "breakpoint"), "it needs parentheses around it"),
}
MODIFIERS = {
    "returns": "`(returns Type)` comes right after a function's parameter list",
    "type": "`(type Type)` comes after the value of a `defvar` or `defconst`; a local's clause is `((x Type) value)`",
    **{word: f"`({word} ...)` belongs in a `defvar`, after its value" for word in ("setter", "getter", "export")},
    "annotate": "`(annotate ...)` belongs in a class: as a member, in a `defvar`, or first in a method's body",
    "guard": "`(guard pattern test)` is a pattern of `match`",
}
_GDSCRIPT_STARTS = ("extends", "class_name", "func", "var", "const", "signal", "enum", "tool", "export", "onready")


def spelling(namespace: Namespace, name: str) -> str | None:
    return _SPELLINGS[namespace].get(name)


def word_hint(namespace: Namespace, name: str) -> str | None:
    if ours := spelling(namespace, name):
        return f"in GDLisp it is `{ours}`"
    if namespace == "function":
        return MODIFIERS.get(name)
    if radix := re.fullmatch(r"0([xb])([0-9a-fA-F_]+)", name):
        return f"write `#{radix[1]}{radix[2].replace('_', '')}`"
    if re.fullmatch(r"[+-]?[0-9][0-9_]*(\.[0-9_]+)?([eE][+-]?[0-9]+)?", name):
        return f"write `{name.replace('_', '')}`"
    if re.match(r"[+-]?[0-9]", name):
        return "this is not a number, so it reads as a name"
    if re.fullmatch(r"%\w.*", name):
        return f"a unique node is `${name}`"
    if re.fullmatch(r"-\w.*", name):
        return f"write `(- {name[1:]})` to negate it"
    return _OTHER_WORDS.get(name)


def infix_hint(form: ListForm) -> str | None:
    if len(form.items) < 3 or type(operator := form.items[1]) is not Symbol or operator.name not in _OPERATORS:
        return None
    left, right = brief(form.items[0]), brief(form.items[2])
    if operator.name in ("+=", "-="):
        return f"write `(update {left} ({operator.name[0]} {right}))`"
    hint = f"an operator comes first: `({spelling('function', operator.name) or operator.name} {left} {right})`"
    return f"{hint} compares, and `(set {left} {right})` assigns" if operator.name == "=" else hint


def type_spelling(name: str) -> str:
    return name.title() if name in ("int", "float", "bool", "void") else "Any" if name == "Variant" else name


def typing_hint(form: Form) -> str | None:
    """For `name: Type` and `name := value`, which read as fields."""
    if (
        type(form) is not ListForm
        or head_name(form) != "access-slot"
        or len(form.items) != 3
        or is_symbol(form.items[1], "self")
    ):
        return None
    name, type_ = map(brief, form.items[1:])
    if type_ == "=":
        return f"a value follows its name, as in `(let (({name} 1)) ...)`, `(defvar {name} 1)` or `&opt ({name} 1)`"
    return f"a name with a type is `({name} {type_spelling(type_)})`"


def keyword_hint(slot: ListForm) -> str | None:
    """For `x :a` and `x := 1`, which read as fields of `x`."""
    if len(slot.items) != 3:
        return None
    colon, owner = slot.items[0].span, slot.items[1].span
    if (
        owner[4] >= colon[2]
        or owner[3] != colon[1]
        or slot.items[2].span[1:3] != colon[3:5]
        or colon[:5] == slot.span[:5]
    ):
        return None
    word = brief(slot.items[2])
    return (
        typing_hint(slot)
        if word == "="
        else f"there are no keywords: a symbol is `'{word}`, a step of `->` is `(:{word})`, a field is `x:{word}`"
    )


def annotation_hint(name: str) -> str:
    """For `@name` among a class's members."""
    name = lisp_spelling(name)
    if name in ("export", "onready"):
        return f"it follows the field's value: `(defvar name value {'(export)' if name == 'export' else name})`"
    if name in ("tool", "abstract"):
        return f"write `{name}` right after the class's parent"
    return f"an annotation is `(annotate {name} argument...)`, inside the field or the method that it is for"


def stray_word_hint(word: str) -> str | None:
    """For a word that stands where a definition should."""
    if word.startswith(("//", "/*", "--")):
        return "a comment starts with `;`"
    if word in _GDSCRIPT_STARTS:
        return "this looks like GDScript; a script starts as `(defclass Name (Node) main ...)`"
    return f"is the `(` before `{word}` missing?" if word.startswith("def") else None
