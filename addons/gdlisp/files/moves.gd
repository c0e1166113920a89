@tool
extends Node
## Makes a source, its script and the paths that name them follow each other, on disk and in memory.

signal noticed(text: String)
signal files_changed(paths: Array)

const Generated := preload("generated.gd")
const OpenFiles := preload("open_files.gd")
const Requests := preload("../command/requests.gd")
const Tabs := preload("../internals/tabs.gd")

var _dock := EditorInterface.get_file_system_dock()
var _files := EditorInterface.get_resource_filesystem()
## What the FileSystem dock has moved, as new paths by old ones.
var _moved := {}
var _is_announcing := false
var _needs_survey := true
## Where each generated script was last seen, by its uid, and the other way round.
var _scripts := {}
var _uids := {}


func _ready() -> void:
	_dock.files_moved.connect(_on_moved)
	_dock.folder_moved.connect(_on_moved)
	_files.filesystem_changed.connect(_on_listing_changed)


func work() -> void:
	if _moved:
		var moved := _moved
		_moved = {}
		_finish(moved)
	elif _needs_survey:
		_needs_survey = false
		_survey(_files.get_filesystem())


## Tells by its uid whether a script was moved outside the editor, as with git.
func recognize(script: String) -> void:
	var uid := ResourceUID.text_to_id(Generated.read(script + ".uid").strip_edges())
	var old: String = _scripts.get(uid, script)
	if uid == ResourceUID.INVALID_ID or (old != script and FileAccess.file_exists(old)):
		return
	if old != script:
		_follow(old, script)
		_follow(Generated.source_of(old), Generated.source_of(script))
		_uids.erase(old)
		files_changed.emit([old, script, Generated.source_of(old), Generated.source_of(script)])
	_scripts[uid] = script
	_uids[script] = uid


func _on_moved(old: String, new: String) -> void:
	if not _is_announcing:
		_moved[old.trim_suffix("/")] = new.trim_suffix("/")


func _on_listing_changed() -> void:
	_needs_survey = true


func _survey(folder: EditorFileSystemDirectory) -> void:
	for index in folder.get_subdir_count():
		_survey(folder.get_subdir(index))
	for index in folder.get_file_count():
		var path := folder.get_file_path(index)
		if path.get_extension() == "lisp" and not _uids.has(Generated.script_of(path)):
			recognize(Generated.script_of(path))


func _finish(moved: Dictionary) -> void:
	var moves := []
	for old: String in moved:
		if not moved.has(old.get_base_dir()):  # Or it went with its folder.
			moves.append([old, moved[old]])
	var unsaved := {}
	for tab: ScriptEditorBase in Tabs.with_lisp().filter(Tabs.is_unsaved):
		unsaved[Tabs.path_of(tab)] = Tabs.code_of(tab).text
	var scenes := Array(EditorInterface.get_open_scenes())
	var answer := Requests.ask("move", {"moves": moves, "unsaved": unsaved, "open_scenes": scenes})
	if answer.has("problem"):
		noticed.emit("Paths in Lisp did not follow the move. " + answer.problem)
		return
	var paths: Array = answer.edited.duplicate()
	for pair: Array in answer.moved:
		if not moved.has(pair[0]):
			_follow(pair[0], pair[1])
		_scripts.erase(_uids.get(pair[0]))
		_uids.erase(pair[0])
		paths += pair.filter(func(path: String) -> bool: return path.get_extension() != "")
	for path: String in answer.unsaved:
		var tab := Tabs.find(path)
		if tab and (path in answer.edited or answer.unsaved[path] != Tabs.code_of(tab).text):
			OpenFiles.rebase(tab, answer.unsaved[path])
	OpenFiles.take_files()
	if paths.has("res://project.godot"):
		_take_settings()
	files_changed.emit(
		paths.filter(func(path: String) -> bool: return path != "res://project.godot")
	)
	if answer.notices:
		noticed.emit("\n".join(answer.notices))


## Gives what the editor has loaded its new path, as the dock does for a file that it moves itself.
func _follow(old: String, new: String) -> void:
	var loaded := ResourceLoader.get_cached_ref(old)
	var rival := ResourceLoader.get_cached_ref(new)
	if loaded and rival and Tabs.find(new):
		return
	if loaded:
		loaded.take_over_path(new)
		if rival:
			rival.set_path_cache(new)  # Without a path, whatever uses it would embed it.
	_is_announcing = true
	_dock.files_moved.emit(old, new)
	_is_announcing = false


## The editor would write the old paths back.
func _take_settings() -> void:
	var file := ConfigFile.new()
	if file.load("res://project.godot") != OK:
		return
	for section in file.get_sections():
		for key in file.get_section_keys(section):
			var value: Variant = file.get_value(section, key)
			if section and "res://" in str(value):
				ProjectSettings.set_setting(section + "/" + key, value)
	ProjectSettings.save()
