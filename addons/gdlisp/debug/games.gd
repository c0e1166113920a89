@tool
extends Node
## The games that the editor debugs, and the arrow at the Lisp line where one has stopped.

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

	func _setup_session(session_id: int) -> void:
		added.emit(get_session(session_id), session_id)


func _init() -> void:
	debugger_plugin.added.connect(_on_session_added)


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
		game.live_reload.send(paths)
	update_breakpoints()


func update_breakpoints() -> void:
	for game: Game in get_children():
		game.update_breakpoints()


func _on_session_added(session: EditorDebuggerSession, id: int) -> void:
	session.stopped.connect(_clear_arrows)
	add_child(Game.new(session, id))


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
