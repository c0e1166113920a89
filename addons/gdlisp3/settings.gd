tool
extends Reference
# The plugin's editor settings.

const COMMAND := "gdlisp/watcher/command"
const REQUIRE_CLEAN_BUILD := "gdlisp/play/require_clean_build"
const DEFAULTS := {COMMAND: "", REQUIRE_CLEAN_BUILD: true}

var _settings: EditorSettings


func _init(settings: EditorSettings) -> void:
	_settings = settings


func add() -> void:
	for key in DEFAULTS:
		if not _settings.has_setting(key):
			_settings.set_setting(key, DEFAULTS[key])
		_settings.set_initial_value(key, DEFAULTS[key], false)
	_settings.add_property_info(
		{"name": COMMAND, "type": TYPE_STRING, "hint": PROPERTY_HINT_GLOBAL_FILE}
	)


# A value that the user chose stays: it also serves their other projects.
func remove() -> void:
	for key in DEFAULTS:
		if _settings.get_setting(key) == DEFAULTS[key]:
			_settings.erase(key)


func command() -> String:
	return str(_settings.get_setting(COMMAND)).strip_edges()


func requires_clean_build() -> bool:
	return _settings.get_setting(REQUIRE_CLEAN_BUILD)
