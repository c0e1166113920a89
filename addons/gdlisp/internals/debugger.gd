@tool
extends RefCounted
## The editor's debugger. A `panel` is its part for one game, a ScriptEditorDebugger.

const Parts := preload("parts.gd")


static func panel(session_id: int) -> Node:
	var debugger := _node()
	var panels: Array = (
		debugger.find_children("*", "ScriptEditorDebugger", true, false) if debugger else []
	)
	return panels[session_id] if session_id < panels.size() else null


## Connects to a signal of the debugger, or of a panel, if it has that signal.
static func listen(signal_name: String, handler: Callable, source: Object = _node()) -> void:
	if source and source.has_signal(signal_name):
		source.connect(signal_name, handler)


## Sets or clears a breakpoint of a script that is open or has had one. Lines count from 0.
static func set_breakpoint(script: Script, line: int, is_on: bool) -> void:
	Parts.tell_script_editor("breakpoint_set_in_tree", [script, line, is_on])


## The connection by which selecting a frame of the stack opens its script, or `{}`.
static func frame_connection(of_panel: Node) -> Dictionary:
	var connections := of_panel.get_signal_connection_list("stack_frame_selected")
	return connections[0] if connections else {}


static func button(of_panel: Node, icon: String) -> Button:
	for each: Button in of_panel.find_children("*", "Button", true, false):
		if each.icon == each.get_theme_icon(icon, "EditorIcons"):
			return each
	return null


## Whether the user has turned on Ignore Error Breaks.
static func ignores_errors(of_panel: Node) -> bool:
	return of_panel != null and button(of_panel, "NotificationDisabled") != null


## The rows of the stack. Each has `{file, line}` as its metadata.
static func frames(of_panel: Node) -> Array[TreeItem]:
	var tree := _tree(of_panel, "cell_selected", 1)
	return tree.get_root().get_children() if tree and tree.get_root() else ([] as Array[TreeItem])


## The list of errors. A row with a place has `[file, line]` as its metadata.
static func errors(of_panel: Node) -> Tree:
	return _tree(of_panel, "item_activated", 2)


static func _tree(of_panel: Node, signal_name: String, columns: int) -> Tree:
	for connection in of_panel.get_incoming_connections():
		var tree := connection.signal.get_object() as Tree
		if tree and connection.signal.get_name() == signal_name and tree.columns == columns:
			return tree
	return null


static func _node() -> Node:
	return Parts.script_editor_connection("set_execution").get("signal", Signal()).get_object()
