@tool
extends Node
## Deals with what the FileSystem dock deletes. A generated script is never embedded in a scene.

signal build_needed
signal files_changed(paths: Array)
signal noticed(text: String)

const Generated := preload("generated.gd")

const CAME_BACK := "%s is generated, so it is back. To be rid of it, delete %s."

var _dock := EditorInterface.get_file_system_dock()
## The text of each deleted script's `.uid` file, which the editor deletes next.
var _scripts := {}
var _sources := []


func _ready() -> void:
	_dock.resource_removed.connect(_keep_path)
	_dock.file_removed.connect(_on_file_removed)


## A scene saves a script that has no path inside itself, where no build would reach it again.
static func link_scripts(scene: Node) -> void:
	for node in [scene] + scene.find_children("*"):
		var script: Script = node.get_script()
		if Generated.is_generated(script) and script.is_built_in():
			var source := script.source_code.get_slice("\n", 0).get_slice('"', 1)
			if not script.resource_path or FileAccess.file_exists(source):
				script.set_path_cache(Generated.script_of(source))


func work() -> void:
	if not (_scripts or _sources):
		return
	var returning := _scripts.keys().filter(
		func(path: String) -> bool: return FileAccess.file_exists(Generated.source_of(path))
	)
	var leaving := _sources.map(Generated.script_of)
	for path: String in returning:
		if _scripts[path] and not FileAccess.file_exists(path + ".uid"):
			FileAccess.open(path + ".uid", FileAccess.WRITE).store_string(_scripts[path])
	_scripts = {}
	_sources = []
	# A build that was asked for does not wait for a source to come back, as the watcher does.
	if returning or leaving:
		build_needed.emit()
	for path: String in leaving:
		if not FileAccess.file_exists(path):
			DirAccess.remove_absolute(path + ".uid")
	files_changed.emit(returning + leaving)
	for path: String in returning.filter(FileAccess.file_exists):
		noticed.emit(CAME_BACK % [path.get_file(), Generated.source_of(path).get_file()])


func _on_file_removed(path: String) -> void:
	if path.get_extension() == "gd":
		_scripts[path] = Generated.read(path + ".uid")
	elif path.get_extension() == "lisp":
		_sources.append(path)


## The editor is about to clear the path, which also drops the script from its caches.
## It does neither to one that seems to have no path.
func _keep_path(resource: Resource) -> void:
	if Generated.is_generated(resource):
		resource.set_path_cache.call_deferred(resource.resource_path)
		resource.set_path_cache("")
