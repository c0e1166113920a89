@tool
extends HBoxContainer
## The dock's row about the language server. It shows only while something is wrong.

signal restart_requested

var _text := Label.new()
var _restart := Button.new()


func _init() -> void:
	name = "Server"
	visible = false
	_text.name = "Text"
	_text.autowrap_mode = TextServer.AUTOWRAP_WORD_SMART
	_text.size_flags_horizontal = SIZE_EXPAND_FILL
	_restart.text = "Restart Server"
	_restart.theme_type_variation = "FlatButton"
	_restart.pressed.connect(restart_requested.emit)
	add_child(_text)
	add_child(_restart)


func show_trouble(text: String) -> void:
	var look := EditorInterface.get_editor_theme()
	_text.text = text
	_text.add_theme_color_override("font_color", look.get_color("warning_color", "Editor"))
	_restart.icon = look.get_icon("Reload", "EditorIcons")
	visible = text != ""
