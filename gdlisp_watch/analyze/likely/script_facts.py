"""The facts of a hand-written script. Only its declarations count, so what it leaves untyped is unknown."""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.analyze.likely.code_tags import beside
from gdlisp_watch.analyze.likely.facts import Facts, Member, Term, class_facts, inner_name
from gdlisp_watch.engine.game.declarations import Declaration, ScriptOutline
from gdlisp_watch.engine.game.scripts import outline_script

_Scope = list[tuple[str, ScriptOutline]]
"""A class after those around it, each with its name."""


def script_facts(path: str, text: str, major: int) -> Facts:
    outline = outline_script(text)
    facts: Facts = {"classes": [], "global": outline.class_name}
    scopes: list[_Scope] = [[("", outline)]]
    for scope in scopes:
        name, own = scope[-1]
        reader = _Reader(path, scope)
        members = [each for declaration in own.declarations for each in reader.members(declaration)]
        parent = reader.parent() if own.extends else "Reference" if major == 3 else "RefCounted"
        facts |= class_facts(name, parent, members, own.whole)
        facts["classes"].append(name)
        scopes += ([*scope, (inner_name(name, inner), body)] for inner, body in own.classes.items())
    return facts


class _Reader:
    def __init__(self, path: str, scope: _Scope) -> None:
        self._path, self._scope = path, scope

    def parent(self) -> Term:
        first, *inner = self._scope[-1][1].extends
        term = self._file(first[1:]) if first.startswith('"') else self._named(first)
        for name in inner:
            term = ("field", term, name)
        return ("of", term)

    def members(self, each: Declaration) -> Iterator[tuple[str, Member]]:
        type_ = self._type(each.type)
        if each.keyword in ("func", "signal"):
            types = [self._type(parameter.type) for parameter in each.parameters]
            names = [parameter.name for parameter in each.parameters]
            kind = "method" if each.keyword == "func" else "signal"
            yield each.name, Member(kind, type_, each.least, each.most, types, names=names)
        elif each.keyword == "var":
            yield each.name, Member("field", type_, parameters=[type_])
        elif each.keyword == "class":
            yield each.name, Member("class", ("class", self._path, inner_name(self._scope[-1][0], each.name)))
        elif each.keyword == "const":
            value = self._file(each.preload) if each.preload else self._named(each.alias) if each.alias else type_
            yield each.name, Member("constant", value)
        elif each.name:
            yield each.name, Member("constant", ("enum", each.name, [name for name, _ in each.entries]))
        else:
            yield from ((name, Member("constant", "int")) for name, _ in each.entries)

    def _file(self, written: str) -> Term:
        return ("file", written if written.startswith("uid://") else beside(self._path, written) or "")

    def _type(self, text: str) -> Term:
        name, bracket, elements = text.partition("[")
        if bracket:
            return (name.strip().lower(), *(self._type(each.strip()) for each in elements.rstrip("] ").split(",")))
        return None if text in ("", "Variant", "void") else ("of", self._named(text))

    def _named(self, dotted: str) -> Term:
        first, *inner = dotted.split(".")
        term: Term = ("global", first)
        for name, outline in self._scope:
            if any(each.name == first and each.keyword in ("const", "enum", "class") for each in outline.declarations):
                term = ("field", ("class", self._path, name), first)
        for name in inner:
            term = ("field", term, name)
        return term
