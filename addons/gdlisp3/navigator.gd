tool
extends Reference
# Opens a file at a line, and finds the Lisp behind a generated line.

const Locator := preload("locator.gd")
const Process := preload("process.gd")

var _editor: EditorInterface
var _locator: Locator


func _init(editor: EditorInterface, locator: Locator) -> void:
	_editor = editor
	_locator = locator


func open(file: String, line: int, column: int) -> void:
	if not File.new().file_exists(file) or _open_externally(file, line, column):
		return
	# Scripts have no call that opens a text file, but "Find in Files" has one.
	_editor.set_main_screen_editor("Script")
	var script_editor := _editor.get_script_editor()
	script_editor.call("_on_find_in_files_result_selected", file, line, column - 1, column - 1)


# Opens the source of the line that has the caret. Gives the reason if it cannot, or else "".
func go_to_source() -> String:
	var script := _editor.get_script_editor().get_current_script()
	if not script is GDScript or script.resource_path.get_extension() != "gd":
		return "Put the caret in a generated .gd file to go to its Lisp source."
	var program := _locator.find()
	if not program:
		return _locator.explain_missing()
	var line: int = _editor.get_script_editor().get_base_editor().cursor_get_line() + 1
	var place := "%s:%d" % [ProjectSettings.globalize_path(script.resource_path), line]
	var result := Process.run(program, ["trace", "--format", "json", place])
	if result.code != 0 or validate_json(result.output.get_slice("\n", 0)):
		return Process.summary(result)
	var source: Dictionary = parse_json(result.output.get_slice("\n", 0))
	open(source.file, source.line, source.column)
	return ""


func _open_externally(file: String, line: int, column: int) -> bool:
	var settings := _editor.get_editor_settings()
	var program: String = settings.get_setting("text_editor/external/exec_path")
	if not program or not settings.get_setting("text_editor/external/use_external_editor"):
		return false
	var flags: String = settings.get_setting("text_editor/external/exec_flags")
	if flags.findn("{file}") < 0:
		flags += " {file}"
	var values := {
		"line": line,
		"col": column,
		"project": ProjectSettings.globalize_path("res://").trim_suffix("/"),
		"file": ProjectSettings.globalize_path(file),
	}
	# The flags are split before they are filled in, since paths may hold spaces and quotes.
	var words := RegEx.new()
	words.compile('(?:"[^"]*"|[^\\s"])+')
	var arguments := []
	for word in words.search_all(flags):
		var argument: String = word.get_string().replace('"', "")
		for key in values:
			argument = argument.replacen("{%s}" % key, str(values[key]))
		arguments.append(argument)
	return OS.execute(program, arguments, false) > 0
