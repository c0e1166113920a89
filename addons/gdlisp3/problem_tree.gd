tool
extends Tree
# The errors and warnings by file, each with its hint and notes.

signal location_chosen(file, line, column)

const MOST_NAMED_IMPORTERS := 5
const DOUBLE_CLICK_MSEC := 400

var errors := 0
var warnings := 0

var _diagnostics := []
var _selection := []
var _last_choice := {}
var _chosen_at := 0


func _init() -> void:
	hide_root = true
	allow_reselect = true
	connect("item_selected", self, "_on_item_selected")
	connect("item_activated", self, "_choose")


func _notification(what: int) -> void:
	if what == NOTIFICATION_THEME_CHANGED:
		call_deferred("_fill")


static func counted(count: int, noun: String) -> String:
	return "%d %s%s" % [count, noun, "" if count == 1 else "s"]


func show_diagnostics(diagnostics: Array) -> void:
	if not deep_equal(diagnostics, _diagnostics):
		_diagnostics = diagnostics
		_fill()


func _fill() -> void:
	var collapsed := {}
	var old_row := get_root().get_children() if get_root() else null
	while old_row:
		collapsed[old_row.get_text(0)] = old_row.collapsed
		old_row = old_row.get_next()
	var selected := get_selected()
	_selection = [selected.get_text(0), selected.get_metadata(0).file] if selected else []
	clear()
	errors = 0
	warnings = 0
	var root := create_item()
	var files := _by_file()
	var importers := _take_importers(files)
	for file in files:
		if not files[file]:
			continue
		var file_row := _add_row(root, file.trim_prefix("res://"), "File", files[file][0])
		file_row.collapsed = collapsed.get(file_row.get_text(0), false)
		for diagnostic in files[file]:
			var row := _add_diagnostic(file_row, diagnostic)
			if diagnostic.severity != "warning" and importers.has(file):
				_add_importers(row, importers[file])
				importers.erase(file)


# Files with errors come first.
func _by_file() -> Dictionary:
	var files := {}
	for diagnostic in _diagnostics:
		if diagnostic.severity != "warning":
			files[diagnostic.file] = []
	for diagnostic in _diagnostics:
		files[diagnostic.file] = files.get(diagnostic.file, [])
		files[diagnostic.file].append(diagnostic)
	return files


# Takes out the errors that only point to another, and gives them by the file of their cause.
func _take_importers(files: Dictionary) -> Dictionary:
	var causes := {}
	for diagnostic in _diagnostics:
		if diagnostic.severity != "warning" and diagnostic.code != "import-failed":
			causes[diagnostic.file] = true
	var importers := {}
	for diagnostic in _diagnostics:
		if diagnostic.code == "import-failed" and diagnostic.notes:
			var cause: String = diagnostic.notes[0].file
			if causes.has(cause):
				importers[cause] = importers.get(cause, {})
				importers[cause][diagnostic.file.trim_prefix("res://")] = diagnostic
				files[diagnostic.file].erase(diagnostic)
	return importers


func _add_diagnostic(parent: TreeItem, diagnostic: Dictionary) -> TreeItem:
	var is_warning: bool = diagnostic.severity == "warning"
	warnings += int(is_warning)
	errors += int(not is_warning)
	var text := "Line %d: %s" % [diagnostic.line, diagnostic.message]
	var row := _add_row(parent, text, "StatusWarning" if is_warning else "StatusError", diagnostic)
	row.set_tooltip(0, "%s [%s]" % [diagnostic.message, diagnostic.code])
	row.set_custom_color(0, get_color("warning_color" if is_warning else "error_color", "Editor"))
	if diagnostic.hint:
		_add_row(row, "Hint: " + diagnostic.hint, "HelpSearch", diagnostic)
	for note in diagnostic.notes:
		if note.file:
			var place := "%s:%d: " % [note.file.trim_prefix("res://"), note.line]
			_add_row(row, place + note.message, "ArrowRight", note)
		else:
			_add_row(row, note.message, "ArrowRight", diagnostic)
	return row


func _add_importers(parent: TreeItem, importers: Dictionary) -> void:
	var names := ", ".join(importers.keys().slice(0, MOST_NAMED_IMPORTERS - 1))
	if importers.size() > MOST_NAMED_IMPORTERS:
		names += " and %d more" % (importers.size() - MOST_NAMED_IMPORTERS)
	var text := "Holds up %s: %s" % [counted(importers.size(), "module"), names]
	_add_row(parent, text, "Pause", importers.values()[0])


func _add_row(parent: TreeItem, text: String, icon: String, location: Dictionary) -> TreeItem:
	var row := create_item(parent)
	row.set_text(0, text)
	row.set_icon(0, get_icon(icon, "EditorIcons"))
	row.set_metadata(0, location)
	if _selection == [text, location.file]:
		# The user keeps their place in the list, and the file is not opened again.
		set_block_signals(true)
		row.select(0)
		set_block_signals(false)
	return row


# The arrow keys only move through the list: opening a file would take the focus away.
func _on_item_selected() -> void:
	for action in ["ui_up", "ui_down", "ui_left", "ui_right", "ui_page_up", "ui_page_down"]:
		if Input.is_action_pressed(action):
			return
	_choose()


func _choose() -> void:
	var location: Dictionary = get_selected().get_metadata(0)
	if location == _last_choice and OS.get_ticks_msec() - _chosen_at < DOUBLE_CLICK_MSEC:
		return
	_last_choice = location
	_chosen_at = OS.get_ticks_msec()
	emit_signal("location_chosen", location.file, location.line, location.column)
