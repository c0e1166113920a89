@tool
extends RefCounted
## A `gdlisp` process, with its input and output. No call waits for it.

const Locator := preload("locator.gd")

const MOST_ERROR_BYTES := 2000

var _child := {}
var _queued := PackedByteArray()
var _errors := PackedByteArray()
## A pipe that does not block cannot tell how much of a write it took, so this one blocks a thread.
var _writer := Thread.new()


## Gives the reason if it cannot, or else "".
func start(arguments: PackedStringArray) -> String:
	stop()
	var program := Locator.find()
	if not program:
		return Locator.explain_missing()
	_errors.clear()
	_child = OS.execute_with_pipe(program, arguments)
	return "" if _child else "%s cannot be started." % program


func stop() -> void:
	if is_running():
		OS.kill(_child.pid)
	if _writer.is_started():
		_writer.wait_to_finish()
	_child = {}
	_queued.clear()


func is_running() -> bool:
	return not _child.is_empty() and OS.is_process_running(_child.pid)


## Whether the process has yet to take some of what was written.
func is_behind() -> bool:
	return not _queued.is_empty()


func write(bytes: PackedByteArray) -> void:
	_queued.append_array(bytes)
	_flush()


## What has come since the last call. Call it in each frame, since it also goes on with writing.
func read() -> PackedByteArray:
	if not _child:
		return []
	_flush()
	_errors = (_errors + _take(_child.stderr)).slice(-MOST_ERROR_BYTES)
	return _take(_child.stdio)


## The last line that it wrote to standard error, as of the last `read`.
func last_error() -> String:
	var text := _errors.slice(_errors.rfind(10, -2) + 1).get_string_from_utf8()
	return text.strip_edges()


func _flush() -> void:
	if _queued.is_empty() or _writer.is_alive() or not is_running():
		return
	if _writer.is_started():
		_writer.wait_to_finish()
	_writer.start(_child.stdio.store_buffer.bind(_queued))
	_queued = PackedByteArray()


## A pipe's length is what waits in it.
static func _take(pipe: FileAccess) -> PackedByteArray:
	var bytes := PackedByteArray()
	while pipe.get_length() > 0:
		bytes.append_array(pipe.get_buffer(pipe.get_length()))
	return bytes
