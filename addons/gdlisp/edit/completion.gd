@tool
extends Node
## The list of completions. It narrows at each key, until the server's next answer replaces it.

const CompletingEdit := preload("completing_edit.gd")
const Document := preload("document.gd")

const IS_AUTOMATIC := "text_editor/completion/code_complete_enabled"
const NOT_IN_NAMES := " \t()[]{}'`,;:\""
## Typing these starts no list.
const QUIET := " \t()[]{}'`,;"
## By the protocol's kind of item.
const ICONS := {
	2: "MemberMethod",
	3: "MemberMethod",
	5: "MemberProperty",
	6: "LocalVariable",
	7: "Object",
	9: "Node",
	12: "String",
	13: "Enum",
	14: "Script",
	17: "File",
	18: "NodePath",
	19: "Folder",
	20: "MemberConstant",
	21: "MemberConstant",
	23: "MemberSignal",
}
const CLASS := 7

var _document: Document
var _code: CodeEdit
## Whether the last gesture calls for a list.
var _is_wanted := false
var _is_due := false
var _is_waiting := false
## Where the list was asked for, and where the text starts that a choice replaces.
var _asked_at: Vector2i
var _start: Vector2i


func _init(document: Document) -> void:
	_document = document
	_code = document.code
	_code.set_script(CompletingEdit)
	_code.completion = self
	_code.code_completion_enabled = true
	_code.gui_input.connect(_on_input)
	_code.focus_exited.connect(_dismiss)
	document.server.stopped.connect(_on_stopped)


func _exit_tree() -> void:
	if is_instance_valid(_code):
		_dismiss()
		_code.code_completion_enabled = false
		_code.set_script(null)


func request() -> void:
	_is_wanted = true
	_is_due = true


func work() -> void:
	if _is_due and not _is_waiting:
		_asked_at = _document.caret()
		_is_waiting = _document.ask_at("textDocument/completion", _asked_at, _on_answer)
		_is_due = not _is_waiting


## Those that fit what has been typed since, in the server's order.
func narrow(options: Array[Dictionary]) -> Array[Dictionary]:
	var caret := _document.caret()
	if caret.y != _start.y or caret.x < _start.x:
		return []
	var typed := _typed().replace("_", "-")
	var fitting := options.filter(
		func(option: Dictionary) -> bool:
			return typed.is_subsequence_ofn(option.default_value.label.replace("_", "-"))
	)
	if fitting.size() == 1 and _adds_nothing(fitting[0].default_value):
		fitting.clear()
	return fitting


func confirm(replaces_rest: bool) -> void:
	var item := _selected()
	var line := _code.get_line(_start.y)
	var end := _code.get_caret_column()
	while replaces_rest and end < line.length() and line[end] not in NOT_IN_NAMES:
		end += 1
	_dismiss()
	_code.begin_complex_operation()
	_code.remove_text(_start.y, _start.x, _start.y, end)
	_code.insert_text(item.textEdit.newText, _start.y, _start.x)
	for edit: Dictionary in item.get("additionalTextEdits", []):
		_document.apply(edit)
	_code.end_complex_operation()
	if item.label.ends_with("/"):
		request()
	elif _is_at_end_of_string():
		_code.set_caret_column(_code.get_caret_column() + 1)


func _is_at_end_of_string() -> bool:
	var caret := _document.caret()
	var is_before_quote := _code.get_line(caret.y).substr(caret.x, 1) == '"'
	return is_before_quote and _code.is_in_string(caret.y, caret.x - 1) >= 0


func _on_input(event: InputEvent) -> void:
	if not event.is_pressed() or event is not InputEventKey:
		_is_wanted = _is_wanted and not event.is_pressed()
		return
	var is_open := _code.get_code_completion_selected_index() >= 0
	var is_text: bool = event.unicode >= 32 and not event.is_command_or_control_pressed()
	if is_text and char(event.unicode) not in QUIET and _code.get_caret_count() == 1:
		if is_open or EditorInterface.get_editor_settings().get_setting(IS_AUTOMATIC):
			request()
	elif is_open and event.is_action("ui_text_backspace", true):
		request()
	elif is_text or (is_open and _is_newline_after_whole_name(event)):
		_dismiss()
	elif event.keycode != KEY_SHIFT:
		_is_wanted = false
		_is_due = false


func _is_newline_after_whole_name(event: InputEvent) -> bool:
	return event.is_action("ui_text_newline", true) and _adds_nothing(_selected())


func _on_answer(list: Variant, is_current: bool) -> void:
	_is_waiting = false
	if not _is_wanted or _document.caret().y != _asked_at.y or not _code.has_focus():
		return
	if not is_current and not _is_same_name():
		return
	var items: Array = list.items if list else []
	var color := _code.get_theme_color("font_color")
	for item: Dictionary in items:
		var label: String = item.label
		if "labelDetails" in item:
			label += "  (%s)" % item.labelDetails.description
		_code.add_code_completion_option(
			CodeEdit.KIND_PLAIN_TEXT, label, "", color, _icon(item), item
		)
	_start = Document.place_of(items[0].textEdit.range.start) if items else _asked_at
	_code.update_code_completion_options(true)


## Whether the typing since the question has only gone on with the same name.
func _is_same_name() -> bool:
	var added := _code.get_line(_asked_at.y).left(_code.get_caret_column()).substr(_asked_at.x)
	return added != "" and not Array(added.split()).any(NOT_IN_NAMES.contains)


func _icon(item: Dictionary) -> Texture2D:
	var look := EditorInterface.get_editor_theme()
	if int(item.kind) == CLASS and look.has_icon(item.label, "EditorIcons"):
		return look.get_icon(item.label, "EditorIcons")
	return look.get_icon(ICONS.get(int(item.kind), "String"), "EditorIcons")


func _typed() -> String:
	return _code.get_line(_start.y).left(_code.get_caret_column()).substr(_start.x)


func _selected() -> Dictionary:
	var index := _code.get_code_completion_selected_index()
	return _code.get_code_completion_option(index).default_value


func _adds_nothing(item: Dictionary) -> bool:
	return item.textEdit.newText == _typed() and "additionalTextEdits" not in item


func _dismiss() -> void:
	_is_wanted = false
	_is_due = false
	_code.cancel_code_completion()


func _on_stopped() -> void:
	_is_waiting = false
