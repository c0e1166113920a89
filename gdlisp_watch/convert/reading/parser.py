"""Reads a script with tree-sitter, and gives its declarations."""

from __future__ import annotations

from functools import cache

import tree_sitter_gdscript
from tree_sitter import Language, Node, Parser

from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.reading.bodies import BodyReader
from gdlisp_watch.convert.reading.masking import NOTHING, Masked
from gdlisp_watch.convert.refusal import Refusal, godot_3

_GROUP_ANNOTATIONS = ("export_category", "export_group", "export_subgroup")
_SCRIPT_ANNOTATIONS = ("tool", "icon", "static_unload")
_VARIABLES = ("variable_statement", "const_statement")
_FUNCTIONS = ("function_definition", "constructor_definition")
_DECLARATIONS = (
    *_FUNCTIONS, "annotation", "annotations", "class_name_statement", "extends_statement", "signal_statement",
    "enum_definition", "class_definition", "pass_statement",
)  # fmt: skip


@cache
def _parser() -> Parser:
    return Parser(Language(tree_sitter_gdscript.language()))


def parse(text: str) -> g.Script:
    """Raises Refusal. Where statements stand outside any function, the plain variables among them are locals."""
    masked = Masked(text)
    root = _parser().parse(masked.text.encode()).root_node
    if root.has_error:
        line = masked.line_at(min(_first_error(root), len(masked.text.rstrip()) - 1))
        raise Refusal(
            line, "this cannot be read as GDScript", "see whether Godot reports an error here", "bad-gdscript"
        )
    reader = BodyReader(masked)
    nodes = [node for node in root.named_children if not _is_remark(reader, node)]
    loose = [node for node in nodes if not _is_declaration(node)]
    if all(node.type in _VARIABLES for node in loose):
        loose = []
    main = g.Class(1, "")
    taken = set(loose)
    _ClassReader(reader, main).read([node for node in nodes if node not in taken])
    statements = reader.block(loose)
    return g.Script(
        main, statements, sorted(masked.comments, key=lambda each: each.line), frozenset(masked.words), text
    )


def _first_error(node: Node) -> int:
    while faulty := [child for child in node.children if child.has_error]:
        if node.is_error and faulty[0] != node.children[0] and not faulty[0].is_error:
            break
        node = faulty[0]
    # An error's node starts with whatever was whole before the mistake.
    stray = (child for child in node.children if not child.type.endswith(("_statement", "_definition")))
    return next(stray, node).start_byte


def _is_declaration(node: Node) -> bool:
    if node.type in _VARIABLES:
        return any(child.type in ("annotations", "static_keyword", "setget") for child in node.children)
    return node.type in _DECLARATIONS


def _is_remark(reader: BodyReader, node: Node) -> bool:
    if node.type != "expression_statement" or node.named_children[0].type != "identifier":
        return False
    found = reader.operand(node.named_children[0])
    if isinstance(found, g.Literal) and found.type == "String" and found.spans_lines:
        reader.keep_as_comment(found)
        return True
    return False


class _ClassReader:
    def __init__(self, reader: BodyReader, found: g.Class) -> None:
        self._reader, self._class = reader, found
        self._annotations: list[g.Annotation] = []

    def read(self, nodes: list[Node]) -> None:
        for node in nodes:
            self._note_annotations(node)
            if node.type in ("class_name_statement", "extends_statement"):
                self._header(node)
                self._class.annotations += self._take_annotations()
                self._class.head_lines.append(self._reader.line(node))
            elif node.type not in ("annotation", "annotations", "pass_statement") and not _is_remark(
                self._reader, node
            ):
                annotations = self._take_annotations()
                member = self._member(node)
                member.annotations = annotations
                member.is_static = any(child.type == "static_keyword" for child in node.children)
                member.line = min([member.line, *(a.line for a in annotations)])
                self._class.members.append(member)
        self._class.annotations += self._take_annotations()

    def _note_annotations(self, node: Node) -> None:
        reader = self._reader
        if node.type == "annotation":
            arguments = node.child_by_field_name("arguments")
            name = reader.word(node.named_children[0])
            found = g.Annotation(reader.line(node), name, reader.expressions(arguments) if arguments else [])
            if name in _GROUP_ANNOTATIONS:
                self._class.members.append(g.Group(found.line, "", annotations=[found]))
            elif name in _SCRIPT_ANNOTATIONS:
                self._class.annotations.append(found)
                self._class.head_lines.append(found.line)
            else:
                self._annotations.append(found)
            return
        for child in node.children:
            if child.type in ("annotation", "annotations"):
                self._note_annotations(child)

    def _take_annotations(self) -> list[g.Annotation]:
        taken, self._annotations = self._annotations, []
        return taken

    def _header(self, node: Node) -> None:
        reader = self._reader
        if node.type == "extends_statement":
            self._class.extends = reader.type_name(node.named_children[-1])
            return
        if node.child_by_field_name("icon_path"):
            raise godot_3(reader.line(node), "an icon after `class_name`")
        self._class.name = reader.word(reader.child(node, "name"))
        if extends := node.child_by_field_name("extends"):
            self._header(extends)

    def _member(self, node: Node) -> g.Member:
        reader, kind = self._reader, node.type
        line = reader.line(node)
        written = node.child_by_field_name("name")
        name = reader.word(written) if written else ""
        if kind in _FUNCTIONS:
            if node.child_by_field_name("arguments"):
                raise godot_3(line, "`_init(...).(...)`")
            return reader.function(node, name or "_init")
        if kind in _VARIABLES:
            variable = reader.variable(node)
            accessors = self._accessors(node.child_by_field_name("setget"))
            return g.Field(
                line, name, variable.type, variable.is_inferred, variable.value, variable.is_constant, accessors
            )
        if kind == "signal_statement":
            return g.Signal(line, name, reader.function(node, name).parameters)
        if kind == "enum_definition":
            entries = map(self._entry, reader.child(node, "body").named_children)
            return g.Enum(line, name, [entry for entry in entries if entry.name != NOTHING])
        if kind != "class_definition":
            raise reader.invalid(node)
        inner = g.Class(line, name)
        extends = node.child_by_field_name("extends")
        _ClassReader(reader, inner).read([*([extends] if extends else []), *reader.child(node, "body").named_children])
        return inner

    def _entry(self, node: Node) -> g.Entry:
        reader = self._reader
        return g.Entry(
            reader.line(node), reader.word(reader.child(node, "left")), reader.optional_expression(node, "right")
        )

    def _accessors(self, node: Node | None) -> dict[str, g.Function | str]:
        found: dict[str, g.Function | str] = {}
        for each in node.named_children if node else ():
            role = each.type[:3]
            found[role] = self._reader.function(each, role) if each.type.endswith("_body") else self._reader.word(each)
        return found
