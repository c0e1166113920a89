@tool
extends RefCounted
## The client of `gdlisp relay`, which has the prompt and the reloads of one running game.

## What the prompt should show or do. `kind` is "show", "prompt" or "completions".
signal told(message: Dictionary)
signal summoned(script: String)

const Pipe := preload("../command/pipe.gd")

const NEW_LINE := 10

## Whether the game has the agent, and so can take inputs and mended reloads.
var is_ready := false

var _session: EditorDebuggerSession
var _pipe := Pipe.new()
var _is_started := false
var _unread := PackedByteArray()


func _init(session: EditorDebuggerSession) -> void:
	_session = session
	session.breaked.connect(_on_stop.bind(true).unbind(1))
	session.continued.connect(_on_stop.bind(false))


func start() -> void:
	stop()
	var problem := _pipe.start(["relay", ProjectSettings.globalize_path("res://")])
	_is_started = problem == ""
	_show_problem(problem)


func stop() -> void:
	_pipe.stop()
	_is_started = false
	is_ready = false
	_unread.clear()


func tell(kind: String, fields := {}) -> void:
	if _is_started:
		_pipe.write((JSON.stringify(fields.merged({"kind": kind})) + "\n").to_utf8_buffer())
	elif kind in ["line", "caret"]:
		_show_problem("The prompt has stopped. Start the game again.")


func poll() -> void:
	if not _is_started:
		return
	var is_running := _pipe.is_running()
	_unread.append_array(_pipe.read())
	var whole := _unread.rfind(NEW_LINE) + 1
	var lines := _unread.slice(0, whole).get_string_from_ascii().split("\n", false)
	_unread = _unread.slice(whole)
	for line in lines:
		var json := JSON.new()
		if json.parse(line) == OK and json.data is Dictionary:
			_take(json.data)
	if not is_running:
		stop()
		_show_problem("The prompt has stopped. " + _pipe.last_error())


func _take(message: Dictionary) -> void:
	match message.get("kind"):
		"summon":
			summoned.emit(message.script)
		"ready":
			is_ready = true
		"send":
			_session.send_message(message.name, message.arguments)
		_:
			told.emit(message)


func _on_stop(is_stopped: bool) -> void:
	tell("stopped", {"is_stopped": is_stopped})


func _show_problem(text: String) -> void:
	if text:
		told.emit({"kind": "show", "style": "error", "text": text + "\n"})
		told.emit({"kind": "prompt", "text": "game> "})
