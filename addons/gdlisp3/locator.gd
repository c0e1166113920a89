tool
extends Reference
# Finds the `gdlisp` program. An editor started from an icon does not have the shell's PATH.

const Settings := preload("settings.gd")

const SETTING_PLACE := "Editor Settings > Gdlisp > Watcher > Command"
const PROJECT_FOLDERS := ["res://.venv/bin", "res://.venv/Scripts"]
# Where pipx, uv and pip put programs. `$NAME` is an environment variable, `*` any one folder.
const INSTALL_FOLDERS := [
	"$PIPX_BIN_DIR",
	"$UV_TOOL_BIN_DIR",
	"$HOME/.local/bin",
	"$HOME/Library/Python/*/bin",
	"$HOME/.pyenv/shims",
	"$USERPROFILE/.local/bin",
	"$APPDATA/Python/*/Scripts",
	"$LOCALAPPDATA/Programs/Python/*/Scripts",
	"$LOCALAPPDATA/Python/*/Scripts",
	"/opt/homebrew/bin",
	"/usr/local/bin",
	"/Library/Frameworks/Python.framework/Versions/*/bin",
]

var _settings: Settings


func _init(settings: Settings) -> void:
	_settings = settings


# The program's path, or "" if there is none.
func find() -> String:
	var chosen := _settings.command().trim_prefix('"').trim_suffix('"')
	if chosen.begins_with("~/"):
		chosen = OS.get_environment("HOME") + chosen.substr(1)
	if chosen.is_abs_path():
		return ProjectSettings.globalize_path(chosen) if File.new().file_exists(chosen) else ""
	var program := chosen if chosen else "gdlisp"
	if OS.get_name() == "Windows" and not program.get_extension():
		program += ".exe"
	for folder in _folders():
		if folder.is_abs_path() and File.new().file_exists(folder.plus_file(program)):
			return ProjectSettings.globalize_path(folder.plus_file(program))
	return ""


func explain_missing() -> String:
	if _settings.command():
		return "There is no program at %s. Correct %s." % [_settings.command(), SETTING_PLACE]
	return (
		"The gdlisp command was not found. Install gdlisp-watch, or give its path in %s."
		% SETTING_PLACE
	)


static func _folders() -> Array:
	var separator := ";" if OS.get_name() == "Windows" else ":"
	var folders := PROJECT_FOLDERS + Array(OS.get_environment("PATH").split(separator))
	for pattern in INSTALL_FOLDERS:
		folders.append_array(_expand(pattern))
	return folders


static func _expand(pattern: String) -> Array:
	var parent := pattern.get_slice("/*/", 0)
	if parent.begins_with("$"):
		var variable := parent.get_slice("/", 0)
		if not OS.get_environment(variable.substr(1)):
			return []
		parent = OS.get_environment(variable.substr(1)) + parent.trim_prefix(variable)
	if not "*" in pattern:
		return [parent]
	var folders := []
	var directory := Directory.new()
	if directory.open(parent) == OK and directory.list_dir_begin(true) == OK:
		var version := directory.get_next()
		while version:
			folders.append(parent.plus_file(version).plus_file(pattern.get_file()))
			version = directory.get_next()
	return folders
