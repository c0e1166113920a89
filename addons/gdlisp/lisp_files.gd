@tool
extends Node
## Makes `.lisp` files show in the FileSystem dock, and open in the script editor with colors.

const Highlighter := preload("highlighter.gd")

const EXTENSIONS := "docks/filesystem/textfile_extensions"

var _highlighter := Highlighter.new()
var _settings := EditorInterface.get_editor_settings()


## The extension stays from one session to the next, since adding it costs a scan of the project.
func _ready() -> void:
	EditorInterface.get_script_editor().register_syntax_highlighter(_highlighter)
	if "lisp" not in _extensions():
		_settings.set_project_metadata("gdlisp", "added_extension", true)
		_settings.set_setting(EXTENSIONS, ",".join(_extensions() + ["lisp"]))
	else:
		set_process(false)


func _process(_delta: float) -> void:
	if not EditorInterface.get_resource_filesystem().is_scanning():
		set_process(false)
		_announce()


func _exit_tree() -> void:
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


func _extensions() -> Array:
	return Array(_settings.get_setting(EXTENSIONS).split(",", false))


## The editor reads the setting at its start, and after that only when its own dialog says so.
func _announce() -> void:
	_settings.mark_setting_changed(EXTENSIONS)
	var editor := EditorInterface.get_base_control().get_parent()
	editor.notification(EditorSettings.NOTIFICATION_EDITOR_SETTINGS_CHANGED)
