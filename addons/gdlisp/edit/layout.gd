@tool
extends Node
## Enter, the comment shortcut and the Format command.

signal noticed(text: String)

const Document := preload("document.gd")
const Parts := preload("../internals/parts.gd")

const TOGGLE_COMMENT := "script_text_editor/toggle_comment"
const AUTO_INDENT := "script_text_editor/auto_indent"
const OPTIONS := {"tabSize": 2, "insertSpaces": true}

var _document: Document
var _code: CodeEdit
## The new lines that wait for their indentation, which depends on that of the ones above.
var _new_lines: Array[int] = []
var _is_waiting := false


func _init(document: Document) -> void:
	_document = document
	_code = document.code
	_code.gui_input.connect(_on_input)
	document.server.stopped.connect(_on_stopped)


func work() -> void:
	if _new_lines and not _is_waiting:
		var line: int = _new_lines.pop_front()
		var place := Document.position_of(Vector2i(0, line))
		var parameters := {"position": place, "ch": "\n", "options": OPTIONS}
		var on_answer := _indent.bind(line, _lines_above(line), _code.get_line_count())
		_is_waiting = _document.ask("textDocument/onTypeFormatting", parameters, on_answer)


func format(only_selection: bool) -> void:
	var parameters := {"options": OPTIONS}
	if only_selection:
		var from := Vector2i(0, _code.get_selection_from_line())
		var to := Vector2i(_code.get_selection_to_column(), _code.get_selection_to_line())
		parameters.range = {"start": Document.position_of(from), "end": Document.position_of(to)}
	var method := "textDocument/rangeFormatting" if only_selection else "textDocument/formatting"
	if not _document.ask(method, parameters, _apply_format):
		noticed.emit("Formatting needs the language server, which is not running yet.")


func _on_input(event: InputEvent) -> void:
	if not _code.editable or not event.is_pressed():
		return
	if event.is_action("ui_text_newline", true) and _is_plain_typing():
		_break_line()
	elif Parts.is_shortcut(TOGGLE_COMMENT, KEY_MASK_CTRL | KEY_K, event):
		_toggle_comment()
	elif Parts.is_shortcut(AUTO_INDENT, KEY_MASK_CTRL | KEY_I, event):
		format(_code.has_selection())
	else:
		return
	_code.accept_event()


func _is_plain_typing() -> bool:
	return _code.get_caret_count() == 1 and _code.get_code_completion_selected_index() < 0


## The line takes the indentation of the one above at once, and the right one with the answer.
func _break_line() -> void:
	_code.start_action(TextEdit.ACTION_NONE)
	_code.start_action(TextEdit.ACTION_TYPING)
	_code.delete_selection()
	var caret := _document.caret()
	var line := _code.get_line(caret.y)
	var before := line.left(caret.x)
	if _is_in_string(caret):
		_code.insert_text_at_caret("\n")
	else:
		_code.remove_text(caret.y, before.rstrip(" \t").length(), caret.y, caret.x)
		_code.insert_text_at_caret("\n" + before.left(_indentation(before)))
		_new_lines.assign(_new_lines.filter(func(each: int) -> bool: return each <= caret.y))
		_new_lines.append(caret.y + 1)
	_code.end_action()


func _is_in_string(place: Vector2i) -> bool:
	return _code.is_in_string(place.y, place.x) >= 0


func _indent(edits: Variant, _is_current: bool, line: int, above: String, count: int) -> void:
	_is_waiting = false
	if not edits or _code.get_line_count() < count or _lines_above(line) != above:
		return
	var text := _code.get_line(line)
	var spaces: String = edits[0].newText
	if text.left(_indentation(text)) != spaces and _code.indent_use_spaces:
		# As a part of the typing, so that one undo takes back the line break too.
		_code.start_action(TextEdit.ACTION_TYPING)
		_code.remove_text(line, 0, line, _indentation(text))
		_code.insert_text(spaces, line, 0)
		_code.end_action()


func _apply_format(edits: Variant, is_current: bool) -> void:
	if edits == null:
		noticed.emit("A file with a syntax error cannot be formatted.")
	elif is_current and edits:
		edits.reverse()
		_code.begin_complex_operation()
		for edit: Dictionary in edits:
			_document.apply(edit)
		_code.end_complex_operation()


func _toggle_comment() -> void:
	_code.begin_complex_operation()
	for span in _code.get_line_ranges_from_carets():
		var lines := range(span.x, span.y + 1).filter(
			func(line: int) -> bool: return span.x == span.y or _code.get_line(line).strip_edges()
		)
		var texts := lines.map(_code.get_line)
		var is_comment := func(text: String) -> bool: return text.strip_edges().begins_with(";")
		var is_commented := texts.all(is_comment)
		for line: int in lines:
			if is_commented:
				_uncomment(line)
			else:
				_code.insert_text(";; ", line, texts.map(_indentation).min())
	_code.end_complex_operation()


func _uncomment(line: int) -> void:
	var text := _code.get_line(line)
	var rest := text.lstrip(" \t").lstrip(";").trim_prefix(" ")
	_code.remove_text(line, _indentation(text), line, text.length() - rest.length())


func _lines_above(line: int) -> String:
	return "\n".join(_code.text.split("\n").slice(0, line))


func _on_stopped() -> void:
	_is_waiting = false
	_new_lines.clear()


static func _indentation(text: String) -> int:
	return text.length() - text.lstrip(" \t").length()
