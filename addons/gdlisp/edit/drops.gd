@tool
extends Node
## A node or a file that is dragged into a Lisp tab becomes its path.

const Document := preload("document.gd")
const Generated := preload("../files/generated.gd")
const Tabs := preload("../internals/tabs.gd")

var _document: Document
var _plain_path := RegEx.create_from_string("^%?[A-Za-z0-9_/]+$")


func _init(document: Document) -> void:
	_document = document
	document.code.set_drag_forwarding(Callable(), _can_drop, _drop)


func _exit_tree() -> void:
	if is_instance_valid(_document.code):
		_document.code.set_drag_forwarding(Callable(), Callable(), Callable())


func _can_drop(_at: Vector2, data: Variant) -> bool:
	return _document.code.editable and not _texts_for(data).is_empty()


func _drop(at: Vector2, data: Variant) -> void:
	var code := _document.code
	var texts := _texts_for(data)
	if texts:
		var place := code.get_line_column_at_pos(at)
		code.remove_secondary_carets()
		code.deselect()
		code.set_caret_line(place.y)
		code.set_caret_column(place.x)
		code.insert_text_at_caret(" ".join(texts))
		code.grab_focus()


func _texts_for(data: Variant) -> Array:
	match data.get("type") if data is Dictionary else "":
		"nodes":
			return Array(data.nodes).map(get_node_or_null).filter(is_instance_valid).map(_node_text)
		"files", "files_and_dirs":
			return Array(data.files).map(_quoted)
	return []


func _node_text(node: Node) -> String:
	var start := _node_with_the_script()
	var is_unique := node.unique_name_in_owner and node.owner in [start, start.owner]
	var path := "%" + node.name if is_unique else str(start.get_path_to(node))
	if node == start:
		return "self"
	return "$" + (path if _plain_path.search(path) else _quoted(path))


## Or else the scene's root.
func _node_with_the_script() -> Node:
	var path := Generated.script_of(Tabs.path_of(_document.tab))
	var scene := EditorInterface.get_edited_scene_root()
	for node: Node in [scene] + scene.find_children("*"):
		if node.get_script() and node.get_script().resource_path == path:
			return node
	return scene


static func _quoted(text: String) -> String:
	return '"%s"' % text.replace("\\", "\\\\").replace('"', '\\"')
