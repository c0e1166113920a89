@tool
extends Node
## Sends the form at the caret of a Lisp tab to the running game.

signal asked(kind: String, fields: Dictionary)
signal noticed(text: String)

const Parts := preload("../internals/parts.gd")
const Tabs := preload("../internals/tabs.gd")

const SHORTCUT := "script_text_editor/evaluate_selection"


func serve_lisp_tab(tab: ScriptEditorBase) -> void:
	Tabs.code_of(tab).gui_input.connect(_on_input)


func evaluate() -> void:
	var file := Tabs.path_of(Tabs.current())
	if file.get_extension() != "lisp":
		noticed.emit("Put the caret in a .lisp file to evaluate a form.")
	elif not EditorInterface.is_playing_scene():
		noticed.emit("Start the game to evaluate a form in it.")
	else:
		var code := Tabs.code_of(Tabs.current())
		var start := [code.get_selection_from_line() + 1, code.get_selection_from_column() + 1]
		var end := [code.get_selection_to_line() + 1, code.get_selection_to_column() + 1]
		if not code.has_selection():
			start = [code.get_caret_line() + 1, code.get_caret_column() + 1]
			end = start
		asked.emit("caret", {"file": file, "text": code.text, "start": start, "end": end})


func _on_input(event: InputEvent) -> void:
	if Parts.is_shortcut(SHORTCUT, KEY_MASK_CTRL | KEY_MASK_SHIFT | KEY_E, event):
		get_viewport().set_input_as_handled()
		evaluate()
