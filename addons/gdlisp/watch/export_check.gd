@tool
extends EditorExportPlugin
## Reports an export whose scripts are older than their Lisp, and keeps the plugin out of the game.

const Builds := preload("builds.gd")
const Locator := preload("../command/locator.gd")
const Process := preload("../command/process.gd")

var _problem := ""


func _get_name() -> String:
	return "GDLisp"


func _export_begin(_features: PackedStringArray, _debug: bool, _path: String, _flags: int) -> void:
	_problem = _check()
	if _problem:
		var text := "The exported scripts may not match the Lisp sources.\n" + _problem
		get_export_platform().add_message(EditorExportPlatform.EXPORT_MESSAGE_ERROR, "GDLisp", text)


func _export_file(path: String, _type: String, _features: PackedStringArray) -> void:
	if path.begins_with(get_script().resource_path.get_base_dir().get_base_dir() + "/"):
		skip()


func _export_end() -> void:
	# On the command line the editor is about to quit with 0, whatever a plugin has reported.
	if _problem and Builds.is_exporting():
		Engine.get_main_loop().quit.call_deferred(1)


func _check() -> String:
	var program := Locator.find()
	if not program:
		return Locator.explain_missing()
	var result := Process.run(
		program, ["check", "--outputs", ProjectSettings.globalize_path("res://")]
	)
	return "" if result.code == 0 else Process.summary(result)
