@tool
extends RefCounted
## The client of `gdlisp lsp`. Positions count characters, as Godot does. Nothing here waits.

## A new process is ready. It knows of no document.
signal started
signal stopped
signal diagnosed(uri: String, version: int, diagnostics: Array)
## Why the editor has no help from it, or "" once it has again.
signal trouble_changed(text: String)

const Pipe := preload("../command/pipe.gd")

const CAPABILITIES := {"general": {"positionEncodings": ["utf-32"]}}
const MOST_COMPLETIONS := 150
const MOST_RESTARTS := 2
const SLOW_MILLISECONDS := 4000
const SLOW_START_MILLISECONDS := 15000
const MEANWHILE := " Lisp tabs have no completion or marks. Editing, saving and builds still work."

var is_ready := false

var _pipe := Pipe.new()
var _is_started := false
var _restarts := 0
var _trouble := ""
var _unread := PackedByteArray()
var _last_id := 0
## By id, from the oldest: when a request becomes late, and what takes its result.
var _pending := {}


static func uri_of(path: String) -> String:
	var place := ProjectSettings.globalize_path(path).uri_encode().replace("%2F", "/")
	return "file:" + ("" if place.begins_with("//") else "///") + place.trim_prefix("/")


## A file outside the project keeps its whole path.
static func path_of(uri: String) -> String:
	var place := uri.trim_prefix("file:").trim_prefix("//").uri_file_decode()
	return ProjectSettings.localize_path(place.substr(1) if place.substr(2, 1) == ":" else place)


func start() -> void:
	stop()
	var problem := _pipe.start(["lsp"])
	_is_started = problem == ""
	_set_trouble(problem)
	if _is_started:
		var parameters := {
			"processId": OS.get_process_id(),
			"capabilities": CAPABILITIES,
			"initializationOptions": {"mostCompletions": MOST_COMPLETIONS},
		}
		ask("initialize", parameters, _on_initialized, SLOW_START_MILLISECONDS)


func stop() -> void:
	_pipe.stop()
	_is_started = false
	is_ready = false
	_unread.clear()
	_pending.clear()
	stopped.emit()


## Whether more messages would only pile up.
func is_stuck() -> bool:
	return _trouble != "" and _pipe.is_behind()


## `on_result` gets null for a failure. It is never called if the process ends first.
func ask(
	method: String, parameters: Dictionary, on_result: Callable, patience := SLOW_MILLISECONDS
) -> void:
	_last_id += 1
	_pending[_last_id] = {"late_at": Time.get_ticks_msec() + patience, "on_result": on_result}
	_send({"id": _last_id, "method": method, "params": parameters})


func tell(method: String, parameters: Dictionary) -> void:
	_send({"method": method, "params": parameters})


func poll() -> void:
	if not _is_started:
		return
	var is_running := _pipe.is_running()
	_unread.append_array(_pipe.read())
	while _take_message():
		pass
	if not is_running:
		_on_death()
	elif _pending and Time.get_ticks_msec() > _pending.values()[0].late_at:
		_set_trouble("The language server does not answer." + MEANWHILE)
	else:
		_set_trouble("")


func _on_initialized(_result: Variant) -> void:
	tell("initialized", {})
	is_ready = true
	started.emit()


func _on_death() -> void:
	var reason := _pipe.last_error()
	if is_ready and _restarts < MOST_RESTARTS:
		_restarts += 1
		start()
	else:
		stop()
		_set_trouble(("The language server has stopped.%s\n%s" % [MEANWHILE, reason]).strip_edges())


func _send(message: Dictionary) -> void:
	message.jsonrpc = "2.0"
	var body := JSON.stringify(message).to_utf8_buffer()
	_pipe.write(("Content-Length: %d\r\n\r\n" % body.size()).to_ascii_buffer() + body)


## Tells whether a whole one had come.
func _take_message() -> bool:
	var head := _unread.slice(0, 200).get_string_from_ascii()
	var first := head.find("\r\n\r\n") + 4
	var last := first + head.get_slice("Content-Length:", 1).get_slice("\r", 0).to_int()
	if first < 4 or _unread.size() < last:
		return false
	var json := JSON.new()
	json.parse(_unread.slice(first, last).get_string_from_utf8())
	_unread = _unread.slice(last)
	if json.data is Dictionary:
		_deliver(json.data)
	return true


func _deliver(message: Dictionary) -> void:
	if message.get("method") == "textDocument/publishDiagnostics":
		var found: Dictionary = message.params
		diagnosed.emit(found.uri, int(found.get("version", 0)), found.diagnostics)
	elif "method" not in message and message.get("id") is float and int(message.id) in _pending:
		var on_result: Callable = _pending[int(message.id)].on_result
		_pending.erase(int(message.id))
		if on_result.is_valid():
			on_result.call(message.get("result"))


func _set_trouble(text: String) -> void:
	if text != _trouble:
		_trouble = text
		trouble_changed.emit(text)
