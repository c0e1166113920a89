tool
extends EditorPlugin
# An editor plugin that does what a test asks, as a user would.

const FOCUS_IN = MainLoop.NOTIFICATION_WM_FOCUS_IN
const FOCUS_OUT = MainLoop.NOTIFICATION_WM_FOCUS_OUT


func read_json(path):
	var file = File.new()
	return parse_json(file.get_as_text()) if file.open(path, File.READ) == OK else null


func write_json(path, value):
	var file = File.new()
	file.open(path, File.WRITE)
	file.store_line(to_json(value))


func children_of(item):
	var children = []
	var child = item.get_children()
	while child:
		children.append(child)
		child = child.get_next()
	return children


func all_children(node):
	return node.get_children()


func send_input(event):
	get_tree().input_event(event)


func dock_title():
	return plugin().dock.get_signal_connection_list("title_changed")[0].target.text


func global_classes():
	var classes = ProjectSettings.get_setting("_global_script_classes")
	return classes if classes else []


func tab():
	for code in nodes_under(editor.get_script_editor()):
		if code is TextEdit and code.is_visible_in_tree():
			return {"text": code.text, "line": code.cursor_get_line() + 1, "column": code.cursor_get_column() + 1}
	return null


