@tool
extends Node
## What the pointer asks of a name: its description on hover, and its definition on Ctrl-click.

const Document := preload("document.gd")
const Marks := preload("marks.gd")
const Navigator := preload("../open/navigator.gd")
const Tabs := preload("../internals/tabs.gd")
const Tooltip := preload("tooltip.gd")

var _document: Document
var _code: CodeEdit
var _tooltip := Tooltip.new()
## The word that the tooltip is for, or is about to be.
var _word := ""


func _init(document: Document) -> void:
	_document = document
	_code = document.code
	_code.add_child(_tooltip)
	_code.symbol_validate.connect(_on_validate)
	_code.symbol_lookup.connect(_on_lookup)
	_code.symbol_hovered.connect(_on_hovered)
	_code.gui_input.connect(_on_input)
	_code.mouse_exited.connect(_hide)


func _exit_tree() -> void:
	if is_instance_valid(_code):
		_tooltip.free()


func _on_input(event: InputEvent) -> void:
	if event is InputEventMouseMotion:
		if _word and _code.get_word_at_pos(event.position) != _word:
			_hide()
	elif event.is_pressed():
		_hide()


func _hide() -> void:
	_word = ""
	_tooltip.hide()


func _on_hovered(word: String, line: int, column: int) -> void:
	if word != _word and _code.get_code_completion_selected_index() < 0:
		_word = word
		var place := Vector2i(column, line)
		_document.ask_at("textDocument/hover", place, _describe.bind(word, place))


func _describe(hover: Variant, is_current: bool, word: String, place: Vector2i) -> void:
	var problems: Array = _document.get_node("Marks").at(place)
	if is_current and word == _word and (hover or problems):
		_tooltip.clear()
		for problem: Dictionary in problems:
			_tooltip.add_message(problem.message, Marks.color_of(problem))
		_tooltip.add_markdown(hover.contents.value if hover else "")
		_tooltip.show_by(_code.get_rect_at_line_column(place.y, place.x))


func _on_validate(word: String) -> void:
	var place := _code.get_line_column_at_pos(_code.get_local_mouse_pos())
	var is_name := word != "" and not word.is_valid_float()
	_code.set_symbol_lookup_word_as_valid(is_name and _code.is_in_comment(place.y, place.x) < 0)


func _on_lookup(word: String, line: int, column: int) -> void:
	var place := Vector2i(column, line)
	_document.ask_at("textDocument/definition", place, _go.bind(word, place))


func _go(locations: Variant, is_current: bool, word: String, place: Vector2i) -> void:
	if not is_current or not _code.is_visible_in_tree():
		return
	if not locations:
		_document.ask_at("gdlisp/helpPage", place, _show_help)
		return
	var path: String = _document.server.path_of(locations[0].uri)
	var target := Document.place_of(locations[0].range.start)
	if not path.begins_with("res://") or path == "res://project.godot":
		_on_hovered(word, place.y, place.x)
	elif path.get_extension() == "tscn":
		Navigator.open(path)
		_select_node(path, target.y)
	elif path.get_extension() not in ["lisp", "gd"]:
		EditorInterface.select_file(path)
	elif Tabs.find(path) and Tabs.select(Tabs.find(path)):
		# The server counts the lines of the tab, and the navigator those of the saved file.
		Navigator.place_caret(Tabs.code_of(Tabs.current()), target.y, target.x)
	else:
		Navigator.open(path, target.y + 1, target.x + 1)


func _show_help(page: Variant, is_current: bool) -> void:
	if page and is_current and _code.is_visible_in_tree():
		EditorInterface.get_script_editor().goto_help(page.topic)


## The one whose header stands on this line of the scene's file.
static func _select_node(scene: String, line: int) -> void:
	var header := FileAccess.get_file_as_string(scene).get_slice("\n", line)
	var found := RegEx.create_from_string('^\\[node name="(.*?)"(?:.*? parent="(.*?)")?').search(
		header
	)
	var root := EditorInterface.get_edited_scene_root()
	if found and root and root.scene_file_path == scene:
		var parent := found.get_string(2)
		var node := root.get_node_or_null(parent.path_join(found.get_string(1)) if parent else ".")
		if node:
			EditorInterface.get_selection().clear()
			EditorInterface.get_selection().add_node(node)
