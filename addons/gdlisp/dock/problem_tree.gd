@tool
extends Tree
## The errors and warnings by file, each with its hint and notes.

signal location_chosen(file: String, line: int, column: int)

## Laying out open rows is the slow part, so after this many problems files start folded.
const MOST_UNFOLDED := 50
const MOST_NAMED_IMPORTERS := 5
const DOUBLE_CLICK_MSEC := 400

var errors := 0
var warnings := 0

var _diagnostics := []
var _folded_by_user := {}
var _selection := []
var _last_choice := {}
var _chosen_at := 0


func _init() -> void:
	hide_root = true
	allow_reselect = true
	scroll_horizontal_enabled = false
	item_selected.connect(_on_item_selected)
	item_activated.connect(_choose)
	item_collapsed.connect(_on_item_collapsed)
	theme_changed.connect(_fill, CONNECT_DEFERRED)


static func counted(count: int, noun: String) -> String:
	return "%d %s%s" % [count, noun, "" if count == 1 else "s"]


func show_diagnostics(diagnostics: Array) -> void:
	if diagnostics != _diagnostics:
		_diagnostics = diagnostics
		_fill()


func _fill() -> void:
	var selected := get_selected()
	_selection = [selected.get_text(0), selected.get_metadata(0).file] if selected else []
	set_block_signals(true)  # What follows is not the user's doing, and must not open a file.
	clear()
	errors = 0
	warnings = 0
	var root := create_item()
	var files := _by_file()
	var importers := _take_importers(files)
	for file: String in files:
		if files[file]:
			_add_file(root, file, files[file], importers.get(file, {}))
	set_block_signals(false)


func _add_file(root: TreeItem, file: String, diagnostics: Array, importers: Dictionary) -> void:
	var count := " (%d)" % diagnostics.size() if diagnostics.size() > 1 else ""
	var file_row := _add_row(root, file.trim_prefix("res://") + count, "TextFile", diagnostics[0])
	file_row.collapsed = _folded_by_user.get(file, errors + warnings >= MOST_UNFOLDED)
	for diagnostic: Dictionary in diagnostics:
		var row := _add_diagnostic(file_row, diagnostic)
		if importers and diagnostic.severity != "warning":
			_add_importers(row, importers)
			importers = {}


## Files with errors come first.
func _by_file() -> Dictionary:
	var files := {}
	for diagnostic: Dictionary in _diagnostics:
		if diagnostic.severity != "warning":
			files[diagnostic.file] = []
	for diagnostic: Dictionary in _diagnostics:
		files.get_or_add(diagnostic.file, []).append(diagnostic)
	return files


## Takes out the errors that only point to another, and gives them by the file of their cause.
func _take_importers(files: Dictionary) -> Dictionary:
	var causes := {}
	for diagnostic: Dictionary in _diagnostics:
		if diagnostic.severity != "warning" and diagnostic.code != "import-failed":
			causes[diagnostic.file] = true
	var importers := {}
	for diagnostic: Dictionary in _diagnostics:
		if diagnostic.code == "import-failed" and diagnostic.notes:
			var cause: String = diagnostic.notes[0].file
			if causes.has(cause):
				importers.get_or_add(cause, {})[diagnostic.file.trim_prefix("res://")] = diagnostic
				files[diagnostic.file].erase(diagnostic)
	return importers


func _add_diagnostic(parent: TreeItem, diagnostic: Dictionary) -> TreeItem:
	var is_warning: bool = diagnostic.severity == "warning"
	warnings += int(is_warning)
	errors += int(not is_warning)
	var text := "Line %d: %s" % [diagnostic.line, diagnostic.message]
	var row := _add_row(parent, text, "StatusWarning" if is_warning else "StatusError", diagnostic)
	row.set_tooltip_text(0, "%s [%s]" % [diagnostic.message, diagnostic.code])
	row.set_custom_color(
		0, get_theme_color("warning_color" if is_warning else "error_color", "Editor")
	)
	if diagnostic.hint:
		_add_row(row, "Hint: " + diagnostic.hint, "Info", diagnostic)
	for note: Dictionary in diagnostic.notes:
		if note.file:
			var place := "%s:%d: " % [note.file.trim_prefix("res://"), note.line]
			_add_row(row, place + note.message, "ArrowRight", note)
		else:
			_add_row(row, note.message, "ArrowRight", diagnostic)
	return row


func _add_importers(parent: TreeItem, importers: Dictionary) -> void:
	var names := ", ".join(importers.keys().slice(0, MOST_NAMED_IMPORTERS))
	if importers.size() > MOST_NAMED_IMPORTERS:
		names += " and %d more" % (importers.size() - MOST_NAMED_IMPORTERS)
	var text := "Holds up %s: %s" % [counted(importers.size(), "module"), names]
	_add_row(parent, text, "Pause", importers.values()[0])


func _add_row(parent: TreeItem, text: String, icon: String, location: Dictionary) -> TreeItem:
	var row := parent.create_child()
	row.set_text(0, text)
	row.set_icon(0, get_theme_icon(icon, "EditorIcons"))
	row.set_metadata(0, location)
	if _selection == [text, location.file]:
		row.select(0)
	return row


func _on_item_collapsed(row: TreeItem) -> void:
	if row.get_parent() == get_root():
		_folded_by_user[row.get_metadata(0).file] = row.collapsed


## The arrow keys only move through the list: opening a file would take the focus away.
func _on_item_selected() -> void:
	for action: String in ["ui_up", "ui_down", "ui_left", "ui_right", "ui_page_up", "ui_page_down"]:
		if Input.is_action_pressed(action):
			return
	_choose()


func _choose() -> void:
	var location: Dictionary = get_selected().get_metadata(0)
	if location == _last_choice and Time.get_ticks_msec() - _chosen_at < DOUBLE_CLICK_MSEC:
		return
	_last_choice = location
	_chosen_at = Time.get_ticks_msec()
	location_chosen.emit(location.file, location.line, location.column)
