"""The declarations of hand-written scripts."""

import pytest

from gdlisp_watch.engine.game.scripts import outline_script


@pytest.mark.parametrize(
    "head",
    [
        "@abstract extends Node\n",
        "@abstract\nclass_name A extends Node\n",
        "@abstract class_name \\\n A\nextends Node\n",
    ],
)
def test_an_abstract_class(head):
    outline = outline_script(head + "@abstract func area() -> float\n")
    (area,) = outline.declarations
    assert (outline.abstract, outline.whole, outline.extends) == (True, True, ("Node",))
    assert (area.name, area.abstract, area.type) == ("area", True, "float")


def test_each_kind_of_declaration():
    outline = outline_script(
        '''extends "base.gd".Inner
## Said of hit.
signal hit(by: Node, amount)
enum Mode {OFF, ON = 5, AUTO}
const Other = preload("other.gd")
var text := """
func hidden():
"""
static func make(a: int, b := 1.5, ...rest) -> Array[int]:
	var later = func(): await a
	return []
class Part extends Node:
	func wait():
		await ready
'''
    )
    hit, mode, other, text, make, _ = outline.declarations
    assert outline.extends == ('"base.gd', "Inner")
    assert (hit.doc, hit.line, [each.type for each in hit.parameters]) == ("Said of hit.", 3, ["Node", ""])
    assert mode.entries == (("OFF", 0), ("ON", 5), ("AUTO", 6))
    assert (other.preload, text.type) == ("other.gd", "String")
    assert (make.static, make.least, make.most, make.waits, make.type) == (True, 1, None, False, "Array[int]")
    assert [each.waits for each in outline.classes["Part"].declarations] == [True]


def test_a_comment_at_the_margin_ends_no_body():
    outline = outline_script("func a():\n\tpass\n# A note.\n\tvar inner = 1\nfunc b(var x):\n\tpass\n")
    assert [each.name for each in outline.declarations] == ["a", "b"]


def test_a_script_with_a_syntax_error_may_declare_more():
    outline = outline_script("extends Node\nvar a = ((\nfunc b():\n\tpass\n")
    assert not outline.whole
    assert {"a", "b"} <= {each.name for each in outline.declarations}
