@tool
extends Node
## Makes `.lisp` files show in the FileSystem dock and in searches, and open with colors.

const Highlighter := preload("../edit/highlighter.gd")
const Parts := preload("../internals/parts.gd")

const EXTENSIONS := "docks/filesystem/textfile_extensions"
const SEARCHED := "editor/script/search_in_file_extensions"

var _highlighter := Highlighter.new()
var _added_to_search := false
var _is_new := false
var _settings := EditorInterface.get_editor_settings()


## The extension stays from one session to the next, since adding it costs a scan of the project.
func _ready() -> void:
	_search_in_lisp(true)
	EditorInterface.get_script_editor().register_syntax_highlighter(_highlighter)
	if "lisp" not in _extensions():
		_settings.set_project_metadata("gdlisp", "added_extension", true)
		_settings.set_setting(EXTENSIONS, ",".join(_extensions() + ["lisp"]))
		_is_new = true


func work() -> void:
	if _is_new:
		_is_new = false
		_announce()


func _exit_tree() -> void:
	_search_in_lisp(false)
	var editor := EditorInterface.get_script_editor()
	editor.unregister_syntax_highlighter(_highlighter)
	for tab in editor.get_open_script_editors():
		var code := tab.get_base_editor() as CodeEdit
		if code and code.syntax_highlighter is Highlighter:
			code.syntax_highlighter = EditorSyntaxHighlighter.new()


## Takes the extension out of the editor's settings, unless the user had put it there.
func stop_listing() -> void:
	if _settings.get_project_metadata("gdlisp", "added_extension", false):
		_settings.set_project_metadata("gdlisp", "added_extension", false)
		var extensions := _extensions()
		extensions.erase("lisp")
		_settings.set_setting(EXTENSIONS, ",".join(extensions))
		_announce()


## For Find in Files. As the default changes too, nothing is written to project.godot.
func _search_in_lisp(is_wanted: bool) -> void:
	var usual: Variant = ProjectSettings.property_get_revert(SEARCHED)
	var searched := PackedStringArray(ProjectSettings.get_setting(SEARCHED, []))
	var is_default: bool = usual is PackedStringArray and usual == searched
	if is_wanted and "lisp" not in searched:
		searched.append("lisp")
		_added_to_search = true
	elif not is_wanted and _added_to_search:
		searched.erase("lisp")
	ProjectSettings.set_setting(SEARCHED, searched)
	if is_default:
		ProjectSettings.set_initial_value(SEARCHED, searched)


func _extensions() -> Array:
	return Array(_settings.get_setting(EXTENSIONS).split(",", false))


## The editor reads the setting at its start, and after that only when its own dialog says so.
func _announce() -> void:
	_settings.mark_setting_changed(EXTENSIONS)
	var editor := Parts.editor_node()
	editor.notification(EditorSettings.NOTIFICATION_EDITOR_SETTINGS_CHANGED)
