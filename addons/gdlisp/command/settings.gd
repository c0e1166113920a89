@tool
extends RefCounted
## The plugin's editor settings.

const COMMAND := "gdlisp/watcher/command"
const REQUIRE_CLEAN_BUILD := "gdlisp/play/require_clean_build"
const OPEN_LISP := "gdlisp/editor/open_lisp_for_scripts"
const DEFAULTS := {COMMAND: "", REQUIRE_CLEAN_BUILD: true, OPEN_LISP: true}


static func add() -> void:
	var settings := EditorInterface.get_editor_settings()
	for key: String in DEFAULTS:
		if not settings.has_setting(key):
			settings.set_setting(key, DEFAULTS[key])
		settings.set_initial_value(key, DEFAULTS[key], false)
	settings.add_property_info(
		{"name": COMMAND, "type": TYPE_STRING, "hint": PROPERTY_HINT_GLOBAL_FILE}
	)


## A value that the user chose stays: it also serves their other projects.
static func remove() -> void:
	var settings := EditorInterface.get_editor_settings()
	for key: String in DEFAULTS:
		if settings.get_setting(key) == DEFAULTS[key]:
			settings.erase(key)


static func command() -> String:
	return str(EditorInterface.get_editor_settings().get_setting(COMMAND)).strip_edges()


static func opens_lisp() -> bool:
	return EditorInterface.get_editor_settings().get_setting(OPEN_LISP)


static func requires_clean_build() -> bool:
	return EditorInterface.get_editor_settings().get_setting(REQUIRE_CLEAN_BUILD)
