@tool
extends Node
## The games that the editor debugs, and the arrow at the Lisp line where one has stopped.

signal started
signal all_stopped
## What the prompt should show or do.
signal told(message: Dictionary)

const Debugger := preload("../internals/debugger.gd")
const Game := preload("game.gd")
const Generated := preload("../files/generated.gd")
const LineMaps := preload("../open/line_maps.gd")
const Navigator := preload("../open/navigator.gd")
const Tabs := preload("../internals/tabs.gd")

var debugger_plugin := Sessions.new()


class Sessions:
	extends EditorDebuggerPlugin

	signal added(session: EditorDebuggerSession, id: int)
	signal replied(id: int, text: String)

	func _has_capture(prefix: String) -> bool:
		return prefix == "gdlisp"

	func _capture(_message: String, data: Array, session_id: int) -> bool:
		replied.emit(session_id, str(data[0]) if data else "")
		return true

	func _setup_session(session_id: int) -> void:
		added.emit(get_session(session_id), session_id)


func _init() -> void:
	debugger_plugin.added.connect(_on_session_added)
	debugger_plugin.replied.connect(_on_reply)


func _ready() -> void:
	Debugger.listen("set_execution", _show_arrow)
	Debugger.listen("clear_execution", _clear_arrows.unbind(1))


func _exit_tree() -> void:
	_clear_arrows()


func work() -> void:
	for game: Game in get_children():
		game.work()


## Has each running game load these scripts anew.
func reload(paths: Array) -> void:
	for game: Game in get_children():
		game.reload(paths)
	update_breakpoints()


## With several instances running, the prompt is for the first.
func ask(kind: String, fields: Dictionary) -> void:
	for game: Game in _running().slice(0, 1):
		game.ask(kind, fields)


func update_breakpoints() -> void:
	for game: Game in get_children():
		game.update_breakpoints()


func _on_session_added(session: EditorDebuggerSession, id: int) -> void:
	session.started.connect(started.emit)
	session.stopped.connect(_on_stopped)
	var game := Game.new(session, id)
	game.name = str(id)
	game.told.connect(told.emit)
	add_child(game)


func _on_reply(id: int, text: String) -> void:
	get_node(str(id)).relay.tell("reply", {"text": text})


func _on_stopped() -> void:
	_clear_arrows()
	if _running().is_empty():
		all_stopped.emit()


func _running() -> Array:
	return get_children().filter(func(game: Game) -> bool: return game.is_running())


func _show_arrow(script: Variant, line: int) -> void:
	_clear_arrows()
	var tab := Tabs.find(Generated.source_of(script.resource_path)) if script is Script else null
	if tab and Generated.has_source(script):
		var place := LineMaps.place(script.resource_path, line + 1)
		if place.x:
			Tabs.code_of(tab).set_line_as_executing(Navigator.line_in_tab(tab, place.x), true)


func _clear_arrows() -> void:
	for tab: ScriptEditorBase in Tabs.with_lisp():
		Tabs.code_of(tab).clear_executing_lines()
