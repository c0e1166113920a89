@tool
extends Node
## Makes the editor see the files that builds wrote. By itself it only looks when it gains focus.

## A build has written this script, and the editor is about to hear of it.
signal arriving(path: String)
signal reloaded(paths: Array)

const Debugger := preload("../internals/debugger.gd")
const Generated := preload("generated.gd")
const OpenFiles := preload("open_files.gd")
const Status := preload("../watch/status.gd")
const Tabs := preload("../internals/tabs.gd")
const TextChange := preload("text_change.gd")

## How far back the status file's `changed` is sure to reach.
const REMEMBERED_BUILDS := 20
## Above this, one scan is faster than telling the editor of each file.
const MOST_SINGLE_UPDATES := 40

var _files := EditorInterface.get_resource_filesystem()
var _resource_path := RegEx.create_from_string('"(res://[^"]+)"')
var _seen_build := -1
var _seen_modules := 0
var _scripts := {}
var _sources := {}
var _others := {}
var _held := []
var _needs_scan := false


func _ready() -> void:
	var editor := EditorInterface.get_script_editor()
	editor.script_close.connect(_hold_scripts_with_breakpoints.unbind(1), CONNECT_DEFERRED)


## For files that have come, gone or changed without a build's doing.
func refresh(paths: Array) -> void:
	for path: String in paths:
		(_scripts if path.get_extension() == "gd" else _others)[path] = true


func follow(status: Status) -> void:
	if status.problem:
		_seen_build = 0
	if status.problem or status.state == "building":
		return
	if _seen_build < 0:
		_seen_build = maxi(0, status.build - 1)  # The editor has only just read the files.
		_hold_scripts_with_breakpoints.call_deferred()
	if status.build < _seen_build or status.build > _seen_build + REMEMBERED_BUILDS:
		_seen_build = 0
		_needs_scan = true
		_queue_generated_scripts(_files.get_filesystem())
	for path: String in status.changed:
		if status.changed[path] > _seen_build and path.get_extension() == "gd":
			_scripts[path] = true
			_sources[path.get_basename() + ".lisp"] = true
	for path: String in status.compiled:
		_sources[path] = true
	for diagnostic: Dictionary in status.diagnostics:
		if diagnostic.file.get_extension() == "lisp":
			_sources[diagnostic.file] = true
	# A source that was deleted together with its script is in none of the lists.
	_needs_scan = _needs_scan or status.modules < _seen_modules
	_seen_modules = status.modules
	_seen_build = status.build


func work() -> void:
	if not (_scripts or _sources or _others or _needs_scan):
		return
	for path: String in _scripts.keys().filter(FileAccess.file_exists):
		arriving.emit(path)
	var scripts := _scripts.keys()
	var others := _sources.keys().filter(_is_listed_wrongly) + _others.keys()
	var waiting := _scripts
	_scripts = {}
	_sources = {}
	_others = {}
	OpenFiles.take_files()
	for path: String in scripts:
		_reload(path, waiting)
	# At any other time the editor would run frames meanwhile, and could re-enter its own update.
	_update_listing.call_deferred(scripts + others)
	var written := scripts.filter(FileAccess.file_exists)
	if written:
		reloaded.emit(written)


## A script is checked against those that it preloads, so they go first.
func _reload(path: String, waiting: Dictionary) -> void:
	if not (waiting.erase(path) and ResourceLoader.has_cached(path)):
		return
	var script: Script = load(path)
	var tab := Tabs.find(path)
	if not FileAccess.file_exists(path):
		if tab and not Tabs.is_unsaved(tab):
			Tabs.close(tab)
		return
	var text := FileAccess.get_file_as_string(path)
	if text != script.source_code:
		for found in _resource_path.search_all(text):
			_reload(found.get_string(1), waiting)
		if not tab:
			_move_breakpoints(script, TextChange.new(script.source_code, text))
		# A move changes only the header, and the editor still has a global class at its old path.
		var has_new_code := _without_header(text) != _without_header(script.source_code)
		script.source_code = text
		if has_new_code:
			script.reload(true)
	if tab:
		OpenFiles.take_file(tab)


static func _without_header(text: String) -> String:
	return text.substr(text.find("\n")) if text.begins_with(Generated.HEADER) else text


func _move_breakpoints(script: Script, change: TextChange) -> void:
	var lines := []
	for place in EditorInterface.get_script_editor().get_breakpoints():
		if place.rsplit(":", true, 1)[0] == script.resource_path:
			lines.append(place.rsplit(":", true, 1)[1].to_int() - 1)
	for line: int in lines:
		Debugger.set_breakpoint(script, line, false)
	for line: int in lines:
		Debugger.set_breakpoint(script, change.follow(line), true)


## Only a script that stays loaded still has the text that its breakpoints were set in.
func _hold_scripts_with_breakpoints() -> void:
	var held := []
	for place in EditorInterface.get_script_editor().get_breakpoints():
		var path := place.rsplit(":", true, 1)[0]
		if path.get_extension() == "gd" and FileAccess.file_exists(path):
			held.append(load(path))
	_held = held


func _update_listing(paths: Array) -> void:
	var present := paths.filter(FileAccess.file_exists)
	var gone := paths.filter(func(path: String) -> bool: return not FileAccess.file_exists(path))
	for path: String in paths:
		# `update_file` can neither add nor remove a folder.
		var folder := path.get_base_dir()
		if not (DirAccess.dir_exists_absolute(folder) and _files.get_filesystem_path(folder)):
			_needs_scan = true
	if not _needs_scan and paths.size() <= MOST_SINGLE_UPDATES:
		# A moved script's old path goes first, or it would take the script's UID with it.
		for path: String in gone + present:
			_files.update_file(path)
		return
	_needs_scan = _files.is_scanning()
	if not _needs_scan:
		_forget_deleted_classes()
		_files.scan()


## A scan leaves the global class of a deleted script in place.
func _forget_deleted_classes() -> void:
	for entry in ProjectSettings.get_global_class_list():
		if not FileAccess.file_exists(entry.path):
			_files.update_file(entry.path)


func _is_listed_wrongly(path: String) -> bool:
	return FileAccess.file_exists(path) != (_files.get_file_type(path) != "")


func _queue_generated_scripts(folder: EditorFileSystemDirectory) -> void:
	for index in folder.get_subdir_count():
		_queue_generated_scripts(folder.get_subdir(index))
	for index in folder.get_file_count():
		var path := folder.get_file_path(index)
		if path.get_extension() == "gd" and FileAccess.file_exists(path):
			if FileAccess.get_file_as_string(path).begins_with(Generated.HEADER):
				_scripts[path] = true
