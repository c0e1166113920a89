tool
extends EditorExportPlugin
# Reports an export whose scripts are older than their Lisp, and keeps the plugin out of the game.

const Builds := preload("builds.gd")
const Locator := preload("locator.gd")
const Process := preload("process.gd")

var _editor: EditorInterface
var _locator: Locator
var _problem := ""


func _init(editor: EditorInterface, locator: Locator) -> void:
	_editor = editor
	_locator = locator


func _export_begin(_features: PoolStringArray, _debug: bool, _path: String, _flags: int) -> void:
	_problem = _check()


func _export_file(path: String, _type: String, _features: PoolStringArray) -> void:
	if path.begins_with(get_script().resource_path.get_base_dir() + "/"):
		skip()


# Godot 3 does not let a plugin add to the export's own list of errors.
func _export_end() -> void:
	if not _problem:
		return
	var text := "The exported scripts may not match the Lisp sources.\n" + _problem
	push_error("GDLisp: " + text)
	if Builds.is_exporting():
		OS.exit_code = 1
		return
	var dialog := AcceptDialog.new()
	dialog.window_title = "GDLisp: Export Error"
	dialog.dialog_text = text
	dialog.popup_exclusive = true
	dialog.connect("popup_hide", dialog, "queue_free")
	_editor.get_base_control().add_child(dialog)
	dialog.call_deferred("popup_centered")


func _check() -> String:
	var program := _locator.find()
	if not program:
		return _locator.explain_missing()
	var project := ProjectSettings.globalize_path("res://")
	var result := Process.run(program, ["check", "--outputs", project])
	return "" if result.code == 0 else Process.summary(result)
