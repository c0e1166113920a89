@tool
extends Node
## Runs `gdlisp engine` in the background, when the editor or the project's extensions have changed.

signal noticed(text: String)

const Locator := preload("../command/locator.gd")
const Process := preload("../command/process.gd")

const RESULTS: Array[String] = ["res://gdlisp.engine", "res://.gdlisp/engine-help"]

var _settings := EditorInterface.get_editor_settings()
var _job := Thread.new()
var _asked := ""
var _is_doubtful := true


func _ready() -> void:
	GDExtensionManager.extensions_reloaded.connect(_doubt)
	GDExtensionManager.extension_loaded.connect(_doubt.unbind(1))
	GDExtensionManager.extension_unloading.connect(_doubt.unbind(1))


func _exit_tree() -> void:
	if _job.is_started():
		_job.wait_to_finish()


func work() -> void:
	if _job.is_started() and not _job.is_alive():
		var result: Dictionary = _job.wait_to_finish()
		if result.code == 0:
			_settings.set_project_metadata("gdlisp", "engine", _asked)
		else:
			noticed.emit("This Godot's classes could not all be read. " + Process.summary(result))
	elif _is_doubtful and not _job.is_started():
		_is_doubtful = false
		_asked = _fingerprint()
		var is_known: bool = _asked == _settings.get_project_metadata("gdlisp", "engine", "")
		var program := "" if is_known and RESULTS.all(_exists) else Locator.find()
		if program:
			var project := ProjectSettings.globalize_path("res://")
			_job.start(
				Process.run.bind(program, ["engine", project, "--godot", OS.get_executable_path()])
			)


func _doubt() -> void:
	_is_doubtful = true


static func _exists(path: String) -> bool:
	return FileAccess.file_exists(path) or DirAccess.dir_exists_absolute(path)


## An extension's classes are in its library, which can be rebuilt while its own file stays.
static func _fingerprint() -> String:
	var facts := [Engine.get_version_info().string]
	for path in GDExtensionManager.get_loaded_extensions():
		var extension := ConfigFile.new()
		facts += [path, FileAccess.get_modified_time(path)]
		if extension.load(path) == OK and extension.has_section("libraries"):
			for platform in extension.get_section_keys("libraries"):
				var library := str(extension.get_value("libraries", platform))
				library = (
					library
					if library.is_absolute_path()
					else path.get_base_dir().path_join(library)
				)
				if FileAccess.file_exists(library):
					facts.append(FileAccess.get_modified_time(library))
	return str(facts).md5_text()
