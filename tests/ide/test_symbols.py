from gdlisp_watch.ide.features.symbols import file_symbols, project_symbols
from tests.ide.game import USE_TOOLS


def outline(symbols):
    return [(each.name, each.kind, *([outline(each.children)] if each.children else [])) for each in symbols]


def test_a_half_typed_file_has_its_tree_with_what_macros_define(game):
    game.type(USE_TOOLS + "(defgetter one)\n(defclass A () main\n  (defvars a b)\n  (defn go (\n(defenum E (X 1) Y)")
    assert outline(game.ask(lambda catalog, path, _: file_symbols(catalog, path))) == [
        ("one", "function"),
        ("A", "class", [("a", "field"), ("b", "field"), ("go", "method")]),
        ("E", "enum", [("X", "entry"), ("Y", "entry")]),
    ]


def test_the_project_is_searched_in_either_spelling_and_in_unsaved_text(game):
    found = project_symbols(game.type("(defn take-hit-back ())").view, "Take_hit")
    assert [(each.name, holder) for each, holder in found] == [("take-hit", "Foe"), ("take-hit-back", "")]
