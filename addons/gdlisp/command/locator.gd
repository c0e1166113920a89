@tool
extends RefCounted
## Finds the `gdlisp` program. An editor started from an icon does not have the shell's PATH.

const Settings := preload("settings.gd")

const SETTING_PLACE := "Editor Settings > Gdlisp > Watcher > Command"
const PROJECT_FOLDERS: Array[String] = ["res://.venv/bin", "res://.venv/Scripts"]
## Where pipx, uv and pip put programs. `$NAME` is an environment variable, `*` any one folder.
const INSTALL_FOLDERS: Array[String] = [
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


## The program's path, or "" if there is none.
static func find() -> String:
	var chosen := Settings.command().trim_prefix('"').trim_suffix('"')
	if chosen.begins_with("~/"):
		chosen = OS.get_environment("HOME") + chosen.substr(1)
	if chosen.is_absolute_path():
		return ProjectSettings.globalize_path(chosen) if FileAccess.file_exists(chosen) else ""
	var program := chosen if chosen else "gdlisp"
	if OS.get_name() == "Windows" and not program.get_extension():
		program += ".exe"
	for folder in _folders():
		if folder.is_absolute_path() and FileAccess.file_exists(folder.path_join(program)):
			return ProjectSettings.globalize_path(folder.path_join(program))
	return ""


static func explain_missing() -> String:
	if Settings.command():
		return "There is no program at %s. Correct %s." % [Settings.command(), SETTING_PLACE]
	return (
		"The gdlisp command was not found. Install gdlisp-watch, or give its path in %s."
		% SETTING_PLACE
	)


static func _folders() -> Array[String]:
	var folders := PROJECT_FOLDERS.duplicate()
	folders.append_array(
		OS.get_environment("PATH").split(";" if OS.get_name() == "Windows" else ":")
	)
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
	if "*" not in pattern:
		return [parent]
	var folders := []
	if DirAccess.dir_exists_absolute(parent):
		for version in DirAccess.get_directories_at(parent):
			folders.push_front(parent.path_join(version).path_join(pattern.get_file()))
	return folders
