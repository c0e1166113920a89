extends Logger
## Collects the errors of a request, and what it prints. The engine calls a logger from any thread.

@warning_ignore_start("inferred_declaration", "return_value_discarded", "unsafe_call_argument")
@warning_ignore_start("unsafe_cast", "unsafe_method_access", "unsafe_property_access")
@warning_ignore_start("shadowed_global_identifier")

const MOST_ERRORS := 20
const MOST_FRAMES := 20
const MOST_PRINTED := 20_000

var _lock := Mutex.new()
var _listeners := {}
var _marks := 0


func listen() -> int:
	_lock.lock()
	_marks += 1
	_listeners[_marks] = {"errors": [], "printed": "", "script": ""}
	_lock.unlock()
	return _marks


## While an input waits, the rest of the game runs, and has errors of its own.
func narrow(mark: int, script: String) -> void:
	_lock.lock()
	_listeners[mark].script = script
	_lock.unlock()


func take(mark: int) -> Dictionary:
	_lock.lock()
	var heard := {"errors": _listeners[mark].errors, "printed": _listeners[mark].printed}
	_listeners.erase(mark)
	_lock.unlock()
	return heard


func _log_message(message: String, _is_error: bool) -> void:
	_lock.lock()
	for listener: Dictionary in _listeners.values():
		listener.printed += message.left(maxi(0, MOST_PRINTED - listener.printed.length()))
	_lock.unlock()


func _log_error(
	function: String,
	file: String,
	line: int,
	code: String,
	rationale: String,
	_notifies: bool,
	type: int,
	backtraces: Array[ScriptBacktrace]
) -> void:
	if _listeners.is_empty():
		return
	var frames := [[function, file, line]] if file.begins_with("res://") else []
	var files := [file]
	for backtrace in backtraces:
		for index in backtrace.get_frame_count():
			files.append(backtrace.get_frame_file(index))
			var frame := [
				backtrace.get_frame_function(index), files[-1], backtrace.get_frame_line(index)
			]
			if frames.size() < MOST_FRAMES and (index > 0 or frame not in frames):
				frames.append(frame)
	var error := {
		"message": rationale if rationale else code,
		"is_warning": type == ERROR_TYPE_WARNING,
		"ends_function": type == ERROR_TYPE_SCRIPT,
		"frames": frames,
	}
	_lock.lock()
	for listener: Dictionary in _listeners.values():
		if (
			listener.errors.size() < MOST_ERRORS
			and (not listener.script or listener.script in files)
		):
			listener.errors.append(error)
	_lock.unlock()
