tool
extends Reference
# The status file, checked so that no other script needs to doubt it.

const PATH := "res://.gdlisp/status.json"
const PROTOCOL := 1
const MISSING := "This project has not been built yet."
const DAMAGED := "The status file is damaged. Rebuild writes a new one."
const NEWER := "The gdlisp command is newer than this plugin. Run `gdlisp init` to update it."

# Why the fields below are empty, or "".
var problem := MISSING
var state := ""
var pid := 0
var build := 0
var modules := 0
var milliseconds := 0
var compiled := []
var changed := {}
# Each has `message`, `file`, `line`, `column`, `severity`, `code`, `hint` and `notes`.
var diagnostics := []

var _text = null


# Reads the file again, and tells whether it differs. Time stamps are too coarse for that.
func refresh() -> bool:
	var file := File.new()
	var text = null
	if file.open(PATH, File.READ) == OK:
		text = file.get_buffer(file.get_len()).get_string_from_utf8()
		file.close()
	elif file.file_exists(PATH):
		return false  # Windows refuses while the file is being replaced.
	if text == _text:
		return false
	_text = text
	var data = parse_json(text) if text and not validate_json(text) else null
	problem = MISSING if text == null else _problem_of(data)
	_take({} if problem else data)
	return true


func has_code(code: String) -> bool:
	for diagnostic in diagnostics:
		if diagnostic.code == code:
			return true
	return false


func _take(data: Dictionary) -> void:
	state = _field(data, "state", "")
	pid = _field(data, "pid", 0.0)
	build = _field(data, "build", 0.0)
	modules = _field(data, "modules", 0.0)
	milliseconds = _field(data, "milliseconds", 0.0)
	compiled = _field(data, "compiled", [])
	changed = {}
	for path in _field(data, "changed", {}):
		changed[path] = int(_field(data.changed, path, 0.0))
	diagnostics = []
	for item in _field(data, "diagnostics", []):
		diagnostics.append(_diagnostic(item))


static func _problem_of(data) -> String:
	var protocol: float = _field(data, "protocol", 0.0)
	if protocol > PROTOCOL:
		return NEWER
	var is_whole: bool = (
		protocol == PROTOCOL
		and _field(data, "state", "") in ["building", "ok", "failed"]
		and data.get("diagnostics") is Array
	)
	return "" if is_whole else DAMAGED


static func _diagnostic(data) -> Dictionary:
	var diagnostic := _note(data)
	diagnostic.severity = _field(data, "severity", "error")
	diagnostic.code = _field(data, "code", "")
	diagnostic.hint = _field(data, "hint", "")
	diagnostic.notes = []
	for item in _field(data, "notes", []):
		diagnostic.notes.append(_note(item))
	return diagnostic


static func _note(data) -> Dictionary:
	return {
		"message": _field(data, "message", ""),
		"file": _field(data, "file", ""),
		"line": int(max(1, _field(data, "line", 1.0))),
		"column": int(max(1, _field(data, "column", 1.0))),
	}


# The value at `key`, if it has the type of `fallback`.
static func _field(data, key: String, fallback):
	if data is Dictionary and typeof(data.get(key)) == typeof(fallback):
		return data[key]
	return fallback
