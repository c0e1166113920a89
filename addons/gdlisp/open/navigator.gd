@tool
extends RefCounted
## Opens a file at a line, and goes between a generated line and its Lisp. Lines count from 1.

const Generated := preload("../files/generated.gd")
const LineMaps := preload("line_maps.gd")
const Tabs := preload("../internals/tabs.gd")
const TextChange := preload("../files/text_change.gd")

## Marks the tab of a generated script that was asked for.
const IS_VIEW := &"gdlisp_view"


## The line is one of the saved file. With line 0, the caret stays where it was.
static func open(file: String, line := 0, column := 1) -> void:
	if not FileAccess.file_exists(file) or _open_externally(file, maxi(line, 1), column):
		return
	if file.get_extension() in ["tscn", "scn"]:
		EditorInterface.open_scene_from_path(file)
	elif file.get_extension() == "tres":
		EditorInterface.edit_resource(load(file))
	else:
		EditorInterface.set_main_screen_editor("Script")
		open_tab(file, line, column)


## Leaves the main screen as it is.
static func open_tab(file: String, line: int, column: int) -> void:
	if not Tabs.open(file):
		OS.shell_open(ProjectSettings.globalize_path(file))
	elif Tabs.path_of(Tabs.current()) == file:
		var code := Tabs.code_of(Tabs.current())
		if line:
			place_caret(code, line_in_tab(Tabs.current(), line), column - 1)
		if code.is_visible_in_tree():
			code.grab_focus()


## Line and column count from 0 here.
static func place_caret(code: CodeEdit, line: int, column: int) -> void:
	code.remove_secondary_carets()
	code.deselect()
	code.unfold_line(clampi(line, 0, code.get_line_count() - 1))
	code.set_caret_line(line, false)
	code.set_caret_column(column, false)
	code.center_viewport_to_caret.call_deferred()


## Where a line of the saved file is in its tab, from 0.
static func line_in_tab(tab: ScriptEditorBase, line: int) -> int:
	var code := Tabs.code_of(tab)
	if not Tabs.is_unsaved(tab):
		return mini(line, code.get_line_count()) - 1
	return TextChange.new(Generated.read(Tabs.path_of(tab)), code.text).follow(line - 1)


## The other way round.
static func line_in_file(tab: ScriptEditorBase, line: int) -> int:
	if not Tabs.is_unsaved(tab):
		return line + 1
	return (
		TextChange.new(Tabs.code_of(tab).text, Generated.read(Tabs.path_of(tab))).follow(line) + 1
	)


static func is_viewing_generated() -> bool:
	return Tabs.current() != null and Tabs.current().has_meta(IS_VIEW)


## Opens the source of the line that has the caret. Gives the reason if it cannot, or else "".
static func go_to_source() -> String:
	var script := EditorInterface.get_script_editor().get_current_script()
	if not Generated.has_source(script):
		return "Put the caret in a generated .gd file to go to its Lisp source."
	var line := Tabs.code_of(Tabs.current()).get_caret_line() + 1
	var place := LineMaps.place(script.resource_path, line)
	open(Generated.source_of(script.resource_path), place.x, place.y)
	return "" if place.x else LineMaps.problem


## Shows what the line that has the caret became. Gives the reason if it cannot, or else "".
static func show_generated() -> String:
	var source := Tabs.path_of(Tabs.current())
	var script := Generated.script_of(source)
	if source.get_extension() != "lisp":
		return "Put the caret in a .lisp file to see the GDScript that it becomes."
	if not FileAccess.file_exists(script):
		return "%s has not been built yet." % source.get_file()
	var caret := line_in_file(Tabs.current(), Tabs.code_of(Tabs.current()).get_caret_line())
	EditorInterface.set_main_screen_editor("Script")
	EditorInterface.edit_script(load(script), LineMaps.generated_line(script, caret))
	var tab := Tabs.find(script)
	if tab:
		tab.set_meta(IS_VIEW, true)
		Tabs.code_of(tab).editable = false
		Tabs.code_of(tab).center_viewport_to_caret.call_deferred()
	return ""


static func _open_externally(file: String, line: int, column: int) -> bool:
	var settings := EditorInterface.get_editor_settings()
	var program: String = settings.get_setting("text_editor/external/exec_path")
	if not program or not settings.get_setting("text_editor/external/use_external_editor"):
		return false
	var flags: String = settings.get_setting("text_editor/external/exec_flags")
	if not flags.containsn("{file}"):
		flags += " {file}"
	var values := {
		"line": line,
		"col": column,
		"project": ProjectSettings.globalize_path("res://").trim_suffix("/"),
		"file": ProjectSettings.globalize_path(file),
	}
	# The flags are split before they are filled in, since paths may hold spaces and quotes.
	var arguments := []
	for word in RegEx.create_from_string('(?:"[^"]*"|[^\\s"])+').search_all(flags):
		var argument := word.get_string().replace('"', "")
		for key: String in values:
			argument = argument.replacen("{%s}" % key, str(values[key]))
		arguments.append(argument)
	return OS.create_process(program, arguments) > 0
