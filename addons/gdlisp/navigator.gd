@tool
extends RefCounted
## Opens a file at a line, and finds the Lisp behind a generated line.

const Locator := preload("locator.gd")
const Process := preload("process.gd")


static func open(file: String, line: int, column: int) -> void:
	if not FileAccess.file_exists(file) or _open_externally(file, line, column):
		return
	# Scripts have no call that opens a text file, but "Find in Files" is connected to one.
	for connection in EditorInterface.get_script_editor().get_incoming_connections():
		if connection.signal.get_name() == "result_selected":
			EditorInterface.set_main_screen_editor("Script")
			connection.callable.call(file, line, column - 1, column - 1)
			return
	OS.shell_open(ProjectSettings.globalize_path(file))


## Opens the source of the line that has the caret. Gives the reason if it cannot, or else "".
static func go_to_source() -> String:
	var editor := EditorInterface.get_script_editor()
	var script := editor.get_current_script()
	if script is not GDScript or script.is_built_in():
		return "Put the caret in a generated .gd file to go to its Lisp source."
	var program := Locator.find()
	if not program:
		return Locator.explain_missing()
	var line: int = editor.get_current_editor().get_base_editor().get_caret_line() + 1
	var place := "%s:%d" % [ProjectSettings.globalize_path(script.resource_path), line]
	var result := Process.run(program, ["trace", "--format", "json", place])
	var json := JSON.new()
	if result.code != 0 or json.parse(result.output.get_slice("\n", 0)) != OK:
		return Process.summary(result)
	open(json.data.file, json.data.line, json.data.column)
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
