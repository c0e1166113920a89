tool
extends Node
# At each save or Play, the editor turns spaces into tabs in every open file, which would rewrite
# Lisp that was only looked at. So that setting is off for as long as a text file is open.

const ScriptTabs := preload("script_tabs.gd")

const CONVERT := "text_editor/indent/convert_indent_on_save"

var _editor: EditorInterface
var _turned_off := false


func _init(editor: EditorInterface) -> void:
	_editor = editor


func _ready() -> void:
	for event in ["editor_script_changed", "script_close"]:
		_editor.get_script_editor().connect(event, self, "_update", [], CONNECT_DEFERRED)
	_update(null)


func _exit_tree() -> void:
	_turn_off(false)


func _update(_script) -> void:
	_turn_off(not ScriptTabs.find(_editor.get_script_editor(), "TextEditor").empty())


func _turn_off(wanted: bool) -> void:
	var settings := _editor.get_editor_settings()
	if wanted != _turned_off and (_turned_off or settings.get_setting(CONVERT)):
		_turned_off = wanted
		settings.set_setting(CONVERT, not wanted)
