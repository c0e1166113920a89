@tool
extends RefCounted
## The status file, checked so that no other script needs to doubt it.

const PATH := "res://.gdlisp/status.json"
const PROTOCOL := 1
const MISSING := "This project has not been built yet."
const DAMAGED := "The status file is damaged. Rebuild writes a new one."
const NEWER := "The gdlisp command is newer than this plugin. Run `gdlisp init` to update it."

## Why the fields below are empty, or "".
var problem := MISSING
var state := ""
var pid := 0
var build := 0
var modules := 0
var milliseconds := 0
var compiled := []
var changed := {}
## Each has `message`, `file`, `line`, `column`, `severity`, `code`, `hint` and `notes`.
var diagnostics := []

var _bytes: Variant = null


## Reads the file again, and tells whether it differs. Time stamps are too coarse for that.
func refresh() -> bool:
	var file := FileAccess.open(PATH, FileAccess.READ)
	if not file and FileAccess.file_exists(PATH):
		return false  # Windows refuses while the file is being replaced.
	var bytes: Variant = null
	if file:
		bytes = file.get_buffer(file.get_length())
		file.close()
	if typeof(bytes) == typeof(_bytes) and bytes == _bytes:
		return false
	_bytes = bytes
	var json := JSON.new()
	var data: Variant = (
		json.data if file and json.parse(bytes.get_string_from_utf8()) == OK else null
	)
	problem = _problem_of(data) if file else MISSING
	_take({} if problem else data)
	return true


func has_code(code: String) -> bool:
	return diagnostics.any(func(diagnostic: Dictionary) -> bool: return diagnostic.code == code)


func _take(data: Dictionary) -> void:
	state = _field(data, "state", "")
	pid = _field(data, "pid", 0.0)
	build = _field(data, "build", 0.0)
	modules = _field(data, "modules", 0.0)
	milliseconds = _field(data, "milliseconds", 0.0)
	compiled = _field(data, "compiled", []).map(str)
	changed = {}
	for path: String in _field(data, "changed", {}):
		changed[path] = int(_field(data.changed, path, 0.0))
	diagnostics = _field(data, "diagnostics", []).map(_diagnostic)


static func _problem_of(data: Variant) -> String:
	var protocol: float = _field(data, "protocol", 0.0)
	if protocol > PROTOCOL:
		return NEWER
	var is_whole: bool = (
		protocol == PROTOCOL
		and _field(data, "state", "") in ["building", "ok", "failed"]
		and data.get("diagnostics") is Array
	)
	return "" if is_whole else DAMAGED


static func _diagnostic(data: Variant) -> Dictionary:
	var diagnostic := _note(data)
	diagnostic.severity = _field(data, "severity", "error")
	diagnostic.code = _field(data, "code", "")
	diagnostic.hint = _field(data, "hint", "")
	diagnostic.notes = _field(data, "notes", []).map(_note)
	return diagnostic


static func _note(data: Variant) -> Dictionary:
	return {
		"message": _field(data, "message", ""),
		"file": _field(data, "file", ""),
		"line": maxi(1, _field(data, "line", 1.0)),
		"column": maxi(1, _field(data, "column", 1.0)),
	}


## The value at `key`, if it has the type of `fallback`.
static func _field(data: Variant, key: String, fallback: Variant) -> Variant:
	if data is Dictionary and typeof(data.get(key)) == typeof(fallback):
		return data[key]
	return fallback
