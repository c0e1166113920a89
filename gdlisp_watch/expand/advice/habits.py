"""What people write out of habit from GDScript, C and other Lisps, and how GDLisp says it."""

from __future__ import annotations

import re

from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.syntax.forms import ListForm, Symbol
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
    "pow": "** expt",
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
    "(update place (+ n))": "+= inc incf inc! 1+",
    "(update place (- n))": "-= dec decf dec! 1-",
    "(update place (* n))": "*=",
}
_SPELLINGS: dict[Namespace, dict[str, str]] = {
    "value": {habit: ours for ours, habits in _VALUES.items() for habit in habits.split()},
    "function": {habit: ours for ours, habits in _FUNCTIONS.items() for habit in habits.split()},
}
_OPERATORS = {"+", "-", "*", "/", "%", "<", "<=", ">", ">=", "=", "==", "!=", "/=", "and", "or", "+=", "-="}
_OTHER_WORDS = {
    **dict.fromkeys(("void", "Void"), "a function that gives nothing needs no `(returns ...)`"),
    "Variant": "the type of every value is `Any`",
    "pass": "an empty body needs nothing in it",
    **dict.fromkeys(("public", "private", "static"), "it comes right after the parameter list"),
    **dict.fromkeys(("break", "continue", "return"), "it needs parentheses around it"),
}
_GDSCRIPT_STARTS = ("extends", "class_name", "func", "var", "const", "signal", "enum", "tool", "export", "onready")


def spelling(namespace: Namespace, name: str) -> str | None:
    return _SPELLINGS[namespace].get(name)


def word_hint(namespace: Namespace, name: str) -> str | None:
    if ours := spelling(namespace, name):
        return f"in GDLisp it is `{ours}`"
    if namespace == "function":
        return None
    if radix := re.fullmatch(r"0([xb])([0-9a-fA-F]+)", name):
        return f"write `#{radix[1]}{radix[2]}`"
    if re.match(r"[+-]?[0-9]", name):
        return "this is not a number, so it reads as a name"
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


def stray_word_hint(word: str) -> str | None:
    """For a word that stands where a definition should."""
    if word.startswith(("//", "/*", "--")):
        return "a comment starts with `;`"
    if word in _GDSCRIPT_STARTS:
        return "this looks like GDScript; a script starts as `(defclass Name (Node) main ...)`"
    return f"is the `(` before `{word}` missing?" if word.startswith("def") else None
