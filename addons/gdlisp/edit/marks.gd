@tool
extends Node
## Errors and warnings: a color on the line, an underline, and a message in the status bar.

const Document := preload("document.gd")
const Navigator := preload("../open/navigator.gd")
const StatusBar := preload("../internals/status_bar.gd")

const ERROR := 1
## More problems wait for a pause in the typing, since half-typed code is always wrong.
const PAUSE_MILLISECONDS := 350
const LINE_COLORS := "text_editor/theme/highlighting/%s_color"

var _document: Document
var _code: CodeEdit
var _bar: StatusBar
var _underlines := Control.new()
var _shown := []
var _waiting: Variant = null
var _edited_at := 0
## Whether the places of those that are shown are still right.
var _is_current := true


func _init(document: Document) -> void:
	name = "Marks"
	_document = document
	_code = document.code
	_bar = StatusBar.new(_code)
	_bar.message_clicked.connect(_go_to_message)
	_bar.count_clicked.connect(_go_to_next)
	_underlines.mouse_filter = Control.MOUSE_FILTER_IGNORE
	_underlines.draw.connect(_draw_underlines)
	_code.add_child(_underlines)
	_code.draw.connect(_underlines.queue_redraw)
	_code.caret_changed.connect(_show_message)
	document.sent.connect(_on_sent)
	document.diagnosed.connect(_on_diagnosed)


func _exit_tree() -> void:
	if is_instance_valid(_code):
		_show([])
		_underlines.free()


func work() -> void:
	if _waiting == null:
		return
	var is_typing := Time.get_ticks_msec() < _edited_at + PAUSE_MILLISECONDS
	if _waiting.size() <= _shown.size() or not (is_typing or _is_completing()):
		_show(_waiting)


## The messages for a place. Only a word can be pointed at, so a bracket's go to the one after it.
func at(place: Vector2i) -> Array:
	var covers := func(each: Dictionary) -> bool:
		var between := _code.get_line(place.y).left(place.x).substr(_end_column(each))
		return _start(each).y == place.y and _start(each).x <= place.x and " " not in between
	return _shown.filter(covers) if _is_current else []


func _on_sent() -> void:
	_edited_at = Time.get_ticks_msec()
	_is_current = false
	_waiting = null


func _on_diagnosed(diagnostics: Array) -> void:
	for each: Dictionary in diagnostics:
		for note: Dictionary in each.get("relatedInformation", []):
			each.message += "\n" + _with_place(note)
	_waiting = diagnostics


func _with_place(note: Dictionary) -> String:
	var uri: String = note.location.uri
	var file: String = "line " if uri == _document.uri else _document.server.path_of(uri) + ":"
	return "%s%d: %s" % [file, note.location.range.start.line + 1, note.message]


func _show(diagnostics: Array) -> void:
	for line in _code.get_line_count() if _shown else 0:
		_code.set_line_background_color(line, Color(0, 0, 0, 0))
	var errors := diagnostics.filter(_is_error)
	var warnings := diagnostics.filter(func(each: Dictionary) -> bool: return not _is_error(each))
	_shown = errors + warnings
	_waiting = null
	_is_current = true
	for each: Dictionary in warnings + errors:
		var setting := LINE_COLORS % ("mark" if _is_error(each) else "warning")
		var color: Color = EditorInterface.get_editor_settings().get_setting(setting)
		_code.set_line_background_color(_start(each).y, color)
	_bar.show_counts(errors.size(), warnings.size())
	_show_message()
	_underlines.queue_redraw()


## The one on the caret's line, or else the first.
func _nearest() -> Dictionary:
	var line := _code.get_caret_line()
	var here := _shown.filter(func(each: Dictionary) -> bool: return _start(each).y == line)
	return (here + _shown + [{}])[0]


func _show_message() -> void:
	var found := _nearest()
	if not found:
		_bar.show_message("", Color())
	elif _is_current:
		var place := _start(found) + Vector2i.ONE
		var what := "Error" if _is_error(found) else "Warning"
		var text := "%s at (%d, %d): %s" % [what, place.y, place.x, found.message]
		_bar.show_message(text, color_of(found))


func _go_to_message() -> void:
	if _shown:
		_go_to(_nearest())


func _go_to_next(is_error: bool) -> void:
	var all := _shown.filter(func(each: Dictionary) -> bool: return _is_error(each) == is_error)
	var line := _code.get_caret_line()
	var below := all.filter(func(each: Dictionary) -> bool: return _start(each).y > line)
	_go_to((below + all)[0])


func _go_to(diagnostic: Dictionary) -> void:
	Navigator.place_caret(_code, _start(diagnostic).y, _start(diagnostic).x)
	_code.grab_focus()


func _draw_underlines() -> void:
	for each: Dictionary in _shown if _is_current and not _is_completing() else []:
		var place := _start(each)
		if place.y >= _code.get_line_count() or _end_column(each) <= place.x:
			continue
		# The box at a column is that of the character before it.
		var first := _code.get_rect_at_line_column(place.y, place.x + 1)
		var last := _code.get_rect_at_line_column(place.y, _end_column(each))
		if first.position.x >= _code.get_total_gutter_width() and first.end.y == last.end.y:
			var from := Vector2(first.position.x, first.end.y - 2)
			var width := EditorInterface.get_editor_scale()
			_underlines.draw_line(from, Vector2(last.end.x, from.y), color_of(each), width)


func _is_completing() -> bool:
	return _code.get_code_completion_selected_index() >= 0


## On the line where it starts.
func _end_column(diagnostic: Dictionary) -> int:
	var end := Document.place_of(diagnostic.range.end)
	var length := _code.get_line(_start(diagnostic).y).length()
	return mini(end.x, length) if end.y == _start(diagnostic).y else length


static func color_of(diagnostic: Dictionary) -> Color:
	var color := "error_color" if _is_error(diagnostic) else "warning_color"
	return EditorInterface.get_editor_theme().get_color(color, "Editor")


static func _start(diagnostic: Dictionary) -> Vector2i:
	return Document.place_of(diagnostic.range.start)


static func _is_error(diagnostic: Dictionary) -> bool:
	return int(diagnostic.severity) == ERROR
