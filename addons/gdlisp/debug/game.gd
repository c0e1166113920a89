@tool
extends Node
## One of the debugger's sessions. It gets reloads and breakpoints, and shows its places in Lisp.

const Breakpoints := preload("breakpoints.gd")
const Debugger := preload("../internals/debugger.gd")
const Labels := preload("labels.gd")
const LiveReload := preload("live_reload.gd")
const Steps := preload("steps.gd")

var live_reload: LiveReload

var _session: EditorDebuggerSession
var _labels: Labels
var _breakpoints: Array[String] = []
var _are_breakpoints_stale := true


func _init(session: EditorDebuggerSession, id: int) -> void:
	_session = session
	live_reload = LiveReload.new(session)
	session.started.connect(_on_started)
	var panel := Debugger.panel(id)
	if panel:
		Debugger.listen("debug_data", live_reload.on_message, panel)
		_labels = Labels.new(panel)
		add_child(_labels)
		add_child(Steps.new(panel, func(place: String) -> bool: return place in _breakpoints))


func work() -> void:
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
