@tool
extends Node
## One of the debugger's sessions. It gets reloads and breakpoints, and shows its places in Lisp.

## What the prompt should show or do.
signal told(message: Dictionary)

const Breakpoints := preload("breakpoints.gd")
const Debugger := preload("../internals/debugger.gd")
const Labels := preload("labels.gd")
const LiveReload := preload("live_reload.gd")
const Relay := preload("../live/relay.gd")
const Steps := preload("steps.gd")

var relay: Relay

var _session: EditorDebuggerSession
var _live_reload: LiveReload
var _panel: Node
var _labels: Labels
var _breakpoints: Array[String] = []
var _are_breakpoints_stale := true


func _init(session: EditorDebuggerSession, id: int) -> void:
	_session = session
	_live_reload = LiveReload.new(session)
	relay = Relay.new(session)
	relay.summoned.connect(_summon)
	relay.told.connect(_on_told)
	session.started.connect(_on_started)
	session.stopped.connect(relay.stop)
	_panel = Debugger.panel(id)
	if _panel:
		Debugger.listen("debug_data", _live_reload.on_message, _panel)
		_labels = Labels.new(_panel)
		add_child(_labels)
		add_child(Steps.new(_panel, func(place: String) -> bool: return place in _breakpoints))


func _exit_tree() -> void:
	relay.stop()


func is_running() -> bool:
	return _session.is_active()


## The relay mends what the engine's own reload leaves half done.
func reload(paths: Array) -> void:
	if LiveReload.is_wanted() and relay.is_ready:
		relay.tell("changed", {"paths": paths})
	elif LiveReload.is_wanted():
		_live_reload.send(paths)


## A mistake in an input must not stop the game.
func ask(kind: String, fields: Dictionary) -> void:
	if kind in ["line", "caret"]:
		_session.send_message("set_ignore_error_breaks", [true])
	relay.tell(kind, fields)


func work() -> void:
	relay.poll()
	if _labels:
		_labels.work()
	if _are_breakpoints_stale and _session.is_active():
		_are_breakpoints_stale = false
		var wanted := Breakpoints.in_scripts()
		var own := EditorInterface.get_script_editor().get_breakpoints()
		for place: String in _breakpoints + wanted:
			var parts := place.rsplit(":", true, 1)
			var is_on := place in wanted or place in own
			_session.send_message("breakpoint", [parts[0], parts[1].to_int(), is_on])
		_breakpoints = wanted


func update_breakpoints() -> void:
	_are_breakpoints_stale = true


func _on_started() -> void:
	_breakpoints = Breakpoints.in_scripts()
	update_breakpoints()
	relay.start()


func _summon(script: String) -> void:
	_live_reload.send([script])


func _on_told(message: Dictionary) -> void:
	if message.kind == "prompt" and is_running():
		_session.send_message("set_ignore_error_breaks", [Debugger.ignores_errors(_panel)])
	told.emit(message)
