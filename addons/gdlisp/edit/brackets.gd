@tool
extends Node
## Backspace in `(|)` deletes both. It must not once that `(` has lost its own `)`.

const Document := preload("document.gd")

const PAIRING := "text_editor/completion/auto_brace_complete"

var _code: CodeEdit
var _not_code := RegEx.create_from_string('(?s)#\\\\.|"(?:\\\\.|[^"\\\\])*+"|;[^\\n]*|#\\|.*?\\|#')


func _init(document: Document) -> void:
	_code = document.code
	_code.gui_input.connect(_on_input)


func _exit_tree() -> void:
	if is_instance_valid(_code):
		_allow_pairing(true)


## The editor takes the key after this.
func _on_input(event: InputEvent) -> void:
	if event is InputEventKey:
		var is_erasing := event.is_action_pressed("ui_text_backspace", true)
		_allow_pairing(not (is_erasing and _lacks_a_closer()))


func _allow_pairing(is_allowed: bool) -> void:
	var is_wanted: bool = EditorInterface.get_editor_settings().get_setting(PAIRING)
	_code.auto_brace_completion_enabled = is_wanted and is_allowed


## In the top-level form that has the caret.
func _lacks_a_closer() -> bool:
	var first := _code.get_caret_line()
	while first > 0 and not _code.get_line(first).begins_with("("):
		first -= 1
	var lines := [_code.get_line(first)]
	for line in range(first + 1, _code.get_line_count()):
		if _code.get_line(line).begins_with("("):
			break
		lines.append(_code.get_line(line))
	var text := _not_code.sub("\n".join(lines), "", true)
	return ["()", "[]", "{}"].any(
		func(pair: String) -> bool: return text.count(pair[0]) > text.count(pair[1])
	)
