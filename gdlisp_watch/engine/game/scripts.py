"""Reads the declarations of a hand-written `.gd` file, of either engine. Its bodies are only searched for `await`."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING, cast

from gdlisp_watch.engine.game.declarations import Declaration, Keyword, Parameter
from gdlisp_watch.engine.game.declarations import ScriptOutline as ScriptOutline

if TYPE_CHECKING:
    from tree_sitter import Node, Parser

_MOST_PARSED_CHARACTERS = 2_000_000
_DEEPEST_CLASS = 50
_KEYWORDS: dict[str, Keyword] = {
    "function_definition": "func",
    "constructor_definition": "func",
    "variable_statement": "var",
    "export_variable_statement": "var",
    "onready_variable_statement": "var",
    "const_statement": "const",
    "signal_statement": "signal",
    "enum_definition": "enum",
    "class_definition": "class",
}
_LITERAL_TYPES = {
    "integer": "int", "float": "float", "string": "String", "string_name": "StringName", "node_path": "NodePath",
    "true": "bool", "false": "bool", "array": "Array", "dictionary": "Dictionary",
}  # fmt: skip
_DOTTED = r"[^\W\d]\w*(?:\.\w+)*"
_PATH_OR_NAME = r"""(?:["']([^"']*)["']|(\w+))((?:\.\w+)*)"""
_PREFIXES = r"(?:@?\w+(?:\([^\n)]*\))?[ \t]+){0,4}?"
_BEFORE_EXTENDS = r"(?m)^(?:@\w+(?:\([^\n)]*\))?[ \t]+){1,4}(?=extends\b)"
_PLAIN_DECLARATION = rf"(?m)^{_PREFIXES}(func|var|const|signal|class_name|extends)[ \t]+((\w*).*)"


@lru_cache(maxsize=64)
def outline_script(text: str) -> ScriptOutline:
    """The result is shared, and must not be changed."""
    outline = ScriptOutline()
    if before := re.search(_BEFORE_EXTENDS, text):  # The grammar wants these on a line of their own.
        outline.abstract, outline.tool = "@abstract" in before[0], "@tool" in before[0]
        text = text[: before.start()] + text[before.end() :]
    if len(text) > _MOST_PARSED_CHARACTERS:
        outline.whole = False
    else:
        root = _parse(text)
        if root.has_error or _has_lost_its_way(root):
            from gdlisp_watch.engine.game.skeleton import without_bodies

            root = _parse(without_bodies(text))
        _read_class(root, outline, 0)
    if not outline.whole:
        _salvage(text, outline)
    return outline


@cache
def _parser() -> Parser:
    import tree_sitter_gdscript
    from tree_sitter import Language, Parser

    return Parser(Language(tree_sitter_gdscript.language()))


def _parse(text: str) -> Node:
    return _parser().parse(text.encode("utf-8", "replace") + b"\n").root_node


def _has_lost_its_way(body: Node, depth: int = 0) -> bool:
    """Whether a function's statements have been taken for the class's, as their indentation shows."""
    columns: dict[int, int] = {}
    for node in body.named_children:
        if node.type not in ("comment", "region_start", "region_end"):
            columns.setdefault(*node.start_point)
        inner = node.child_by_field_name("body") if node.type == "class_definition" else None
        if inner and depth < _DEEPEST_CLASS and _has_lost_its_way(inner, depth + 1):
            return True
    return len(set(columns.values())) > 1


def _text(node: Node | None) -> str:
    return node.text.decode("utf-8", "replace") if node and node.text else ""


def _field(node: Node, name: str) -> str:
    return _text(node.child_by_field_name(name))


def _read_class(body: Node, outline: ScriptOutline, depth: int) -> None:
    outline.whole = not body.has_error
    annotations: set[str] = set()
    doc: list[str] = []
    for node in body.named_children:
        kind = node.type
        annotations.update(_annotations(node))
        if kind == "comment":
            doc = [*doc, _doc_line(node)] if _is_doc(node) else []
        if kind in ("comment", "annotation", "annotations"):
            continue
        outline.tool |= "tool" in annotations or (kind == "expression_statement" and _text(node) == "tool")
        if kind in ("class_name_statement", "extends_statement"):
            outline.abstract |= "abstract" in annotations
            outline.class_name = outline.class_name or _field(node, "name")
            outline.extends = outline.extends or _extends(node)
        elif kind in _KEYWORDS:
            declaration = _declaration(node, _KEYWORDS[kind])
            has_body = declaration.keyword != "func" or node.child_by_field_name("body") is not None
            is_abstract = "abstract" in annotations and (declaration.keyword == "class" or not has_body)
            outline.abstract |= "abstract" in annotations and not is_abstract
            outline.declarations.append(declaration._replace(abstract=is_abstract, doc="\n".join(doc)))
            if declaration.keyword == "class":
                inner = outline.classes[declaration.name] = ScriptOutline(_extends(node), abstract=is_abstract)
                if (inner_body := node.child_by_field_name("body")) and depth < _DEEPEST_CLASS:
                    _read_class(inner_body, inner, depth + 1)
        annotations, doc = set(), []


def _annotations(node: Node) -> list[str]:
    if node.type == "annotation":
        return [_text(node.named_child(0))]
    if node.type == "annotations":
        return [name for each in node.named_children for name in _annotations(each)]
    first = node.named_child(0) if node.named_child_count else None
    return _annotations(first) if first and first.type == "annotations" else []


def _is_doc(comment: Node) -> bool:
    """Not one that ends the line of the declaration before."""
    before = comment.prev_named_sibling
    return _text(comment).startswith("##") and not (before and before.end_point.row == comment.start_point.row)


def _doc_line(comment: Node) -> str:
    return _text(comment)[2:].removeprefix(" ").rstrip()


def _extends(node: Node) -> tuple[str, ...]:
    statement = node if node.type == "extends_statement" else node.child_by_field_name("extends")
    return _extended(re.sub(r"\\\n", " ", _text(statement)).removeprefix("extends"))


def _extended(text: str) -> tuple[str, ...]:
    match = re.match(_PATH_OR_NAME, text.strip())
    return (match[2] or '"' + match[1], *match[3].split(".")[1:]) if match else ()


def _declaration(node: Node, keyword: Keyword) -> Declaration:
    name = node.child_by_field_name("name")
    row, column = (name or node).start_point
    is_static = any(child.type == "static_keyword" for child in node.named_children)
    found = Declaration(keyword, _text(name), row + 1, column + 1, static=is_static)
    if keyword in ("func", "signal"):
        parameters, rest = _parameters(node.child_by_field_name("parameters"))
        found = found._replace(name=found.name or "_init", parameters=parameters, rest=rest)
        return found._replace(type=_field(node, "return_type"), waits=_waits(node.child_by_field_name("body")))
    if keyword == "enum":
        return found._replace(entries=_entries(node.child_by_field_name("body")))
    if keyword == "class":
        return found
    value = node.child_by_field_name("value")
    accessors = node.child_by_field_name("setget")
    roles = {child.type[:3] for child in accessors.named_children} if accessors else set()
    preload = re.fullmatch(r"""preload\s*\(\s*["']([^"']*)["']\s*,?\s*\)""", _text(value))
    return found._replace(
        type=_declared_type(node, is_inferred=keyword == "const"),
        has_getter="get" in roles,
        has_setter="set" in roles,
        preload=preload[1] if preload else "",
        alias=_text(value) if value and value.type in ("identifier", "attribute") and _is_name(_text(value)) else "",
        literal=_literal(value),
    )


def _is_name(text: str) -> bool:
    return re.fullmatch(_DOTTED, text) is not None


def _declared_type(node: Node, is_inferred: bool = False) -> str:
    type_ = node.child_by_field_name("type")
    if type_ and type_.type == "type":
        return _text(type_)
    value = node.child_by_field_name("value")
    return _plain_type(value) if value and (type_ or is_inferred) else ""


def _plain_type(value: Node) -> str:
    """That of a literal, a constructor or a cast."""
    text = _text(value)
    if value.type == "unary_operator" and text[0] in "+-":
        value = value.named_children[-1]
    if value.type in _LITERAL_TYPES:
        return _LITERAL_TYPES[value.type]
    if value.type == "call":
        name = _text(value.named_child(0))
        return name if name[:1].isupper() and name != "Color8" else ""
    if value.type == "attribute" and value.named_children[-1].type == "attribute_call":
        callee = text.removesuffix(_field(value.named_children[-1], "arguments"))
        return callee.removesuffix(".new") if callee.endswith(".new") and _is_name(callee) else ""
    is_cast = value.type == "binary_operator" and _field(value, "op") == "as"
    return _field(value, "right") if is_cast else ""


def _literal(value: Node | None) -> bool | int | float | str | None:
    if value is None:
        return None
    text, type_ = _text(value), _plain_type(value) if value.type != "call" else ""
    try:
        if type_ == "int":
            return int(text, 0)
        if type_ == "float":
            return float(text)
    except ValueError:
        return None
    if value.type == "string" and re.fullmatch(r""""[^"\\]*"|'[^'\\]*'""", text):
        return text[1:-1]
    return {"true": True, "false": False}.get(value.type)


def _parameters(node: Node | None) -> tuple[tuple[Parameter, ...], str]:
    parameters, rest = [], ""
    for each in node.named_children if node else ():
        name = re.match(r"[.\s]*(\w+)", _text(each))
        if name and each.type == "variadic_parameter":
            rest = name[1]
        elif name and each.type.endswith(("identifier", "parameter")):
            parameters.append(Parameter(name[1], _declared_type(each), _field(each, "value")))
    return tuple(parameters), rest


def _entries(body: Node | None) -> tuple[tuple[str, int | None], ...]:
    entries: list[tuple[str, int | None]] = []
    following: int | None = 0
    for each in body.named_children if body else ():
        if each.type == "enumerator":
            written = each.child_by_field_name("right")
            value = _literal(written) if written else following
            entries.append((_field(each, "left"), value if isinstance(value, int) else None))
            following = value + 1 if isinstance(value, int) else None
    return tuple(entries)


def _waits(body: Node | None) -> bool:
    """An `await` inside a lambda is the lambda's own."""
    pending = [body] if body and b"await" in (body.text or b"") else []
    while pending:
        node = pending.pop()
        if node.type == "await_expression":
            return True
        if node.type != "lambda":
            pending += node.named_children
    return False


def _salvage(text: str, outline: ScriptOutline) -> None:
    """An error can hide what follows it from the parser, so this adds the names that start a line."""
    known = {each.name for each in outline.declarations}
    line, counted = 1, 0
    for match in re.finditer(_PLAIN_DECLARATION, text):
        word, name = match[1], match[3]
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        if word == "extends":
            outline.extends = outline.extends or _extended(match[2])
        elif word == "class_name":
            outline.class_name = outline.class_name or name
        elif name and name not in known:
            known.add(name)
            is_static, rest = "static" in match[0].split(word)[0], "arguments" if word in ("func", "signal") else ""
            column = match.start(2) - match.start() + 1
            outline.declarations.append(
                Declaration(cast(Keyword, word), name, line, column, static=is_static, rest=rest)
            )
