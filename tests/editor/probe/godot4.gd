@tool
extends EditorPlugin
# An editor plugin that does what a test asks, as a user would.

const FOCUS_IN = NOTIFICATION_APPLICATION_FOCUS_IN
const FOCUS_OUT = NOTIFICATION_APPLICATION_FOCUS_OUT


func _ready():
	# A headless window is too small to click in.
	if DisplayServer.get_name() == "headless":
		get_tree().root.size = Vector2i(1280, 800)


func read_json(path):
	return JSON.parse_string(FileAccess.get_file_as_string(path)) if FileAccess.file_exists(path) else null


func write_json(path, value):
	FileAccess.open(path, FileAccess.WRITE).store_line(JSON.stringify(value))


func children_of(item):
	return item.get_children()


func all_children(node):
	return node.get_children(true)


func send_input(event):
	get_tree().root.push_input(event)


func save_picture(path):
	RenderingServer.force_draw()
	get_tree().root.get_texture().get_image().save_png(path)


func dock_title():
	var holder = plugin().dock.get_parent()
	return holder.get("title") if holder.is_class("EditorDock") else plugin()._tab_button.text


func global_classes():
	return ProjectSettings.get_global_class_list()


func path_of_uid(text):
	var uid = ResourceUID.text_to_id(text)
	return ResourceUID.get_id_path(uid) if ResourceUID.has_id(uid) else null


func code():
	var tab = editor.get_script_editor().get_current_editor()
	return tab.get_base_editor() if tab else null


func tab():
	if not code():
		return null
	return {"text": code().text, "line": code().get_caret_line() + 1, "column": code().get_caret_column() + 1}


func has_color(line, column, kind):
	var spans = code().syntax_highlighter.get_line_syntax_highlighting(line - 1)
	var start = spans.keys().filter(func(key): return key < column).max()
	return spans[start].color == setting("text_editor/theme/highlighting/%s_color" % kind)


