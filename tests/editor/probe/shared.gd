# The part of the probe that both engines can read. remote.py appends it to godot4.gd or godot3.gd.

var editor = get_editor_interface()
var mailbox = OS.get_environment("PROBE_MAILBOX")
var answered = 0
var held = []


func _process(_delta):
	var request = read_json("%s/%d.request" % [mailbox, answered])
	if request and not editor.get_resource_filesystem().is_scanning():
		# A call may run frames of its own, so it is counted first.
		answered += 1
		var reply = "%s/%d.reply" % [mailbox, answered - 1]
		write_json(reply, [callv(request[0], request[1])])


func plugin():
	for sibling in get_parent().get_children():
		var script = sibling.get_script()
		if script and script.resource_path == "res://addons/gdlisp/plugin.gd":
			return sibling
	return null


func part(path):
	return plugin().dock.get_node(path)


func dock():
	var buttons = []
	for child in part("Bar").get_children():
		if child is Button and child.visible and not child.disabled:
			buttons.append(child.text)
	var rows = []
	for row in all_rows(part("Problems").get_root(), ""):
		rows.append(row[0])
	return {
		"state": part("Bar/State").text,
		"summary": part("Bar/Summary").text,
		"notice": part("Notice").text,
		"title": dock_title(),
		"is_shown": plugin().dock.is_visible_in_tree(),
		"buttons": buttons,
		"rows": rows,
	}


func all_rows(parent, indent):
	var rows = []
	for item in children_of(parent) if parent else []:
		rows.append([indent + item.get_text(0), item])
		rows.append_array(all_rows(item, indent + "  "))
	return rows


func show_dock(is_shown):
	if is_shown:
		make_bottom_panel_item_visible(plugin().dock)
	else:
		hide_bottom_panel()


func press(button):
	part("Bar/" + button).emit_signal("pressed")


func click(row_number):
	var tree = part("Problems")
	var area = tree.get_item_area_rect(all_rows(tree.get_root(), "")[row_number][1])
	for is_down in [true, false]:
		var event = InputEventMouseButton.new()
		event.button_index = 1
		event.pressed = is_down
		event.position = tree.get_global_rect().position + area.position + area.size / 2
		event.global_position = event.position
		send_input(event)


func open_files():
	var names = []
	for row in children_of(part("Problems").get_root()):
		if not row.collapsed:
			names.append(row.get_text(0))
	return names


func unfold(file_number):
	children_of(part("Problems").get_root())[file_number].collapsed = false


func selected_row():
	var row = part("Problems").get_selected()
	return row.get_text(0) if row else null


func choose_tool(title):
	for menu in nodes_under(editor.get_base_control()):
		for index in menu.get_item_count() if menu is PopupMenu else 0:
			if menu.get_item_text(index) == title:
				menu.emit_signal("index_pressed", index)
				return true
	return false


func nodes_under(node):
	var nodes = [node]
	for child in all_children(node):
		nodes.append_array(nodes_under(child))
	return nodes


func nodes_of_plugin():
	var scripts = []
	for node in nodes_under(get_tree().root):
		if node.get_script() and node.get_script().resource_path.begins_with("res://addons/gdlisp/"):
			scripts.append(node.get_script().resource_path)
	return scripts


func enable(is_on):
	editor.set_plugin_enabled("gdlisp", is_on)


func setting(key):
	var settings = editor.get_editor_settings()
	return settings.get_setting(key) if settings.has_setting(key) else null


func set_setting(key, value):
	editor.get_editor_settings().set_setting(key, value)


func project_setting(key):
	return ProjectSettings.get_setting(key)


# By its path, as projects have it that are older than uids.
func set_autoload(autoload_name, path):
	ProjectSettings.set_setting("autoload/" + autoload_name, "*" + path)
	ProjectSettings.save()


# Keeps the script loaded, as an open scene does, so that only a reload can change the answer.
func constant(path, constant_name):
	held.append(load(path))
	return held[-1].get_script_constant_map().get(constant_name)


func type_of_file(path):
	return editor.get_resource_filesystem().get_file_type(path)


func open_script(path, line):
	editor.set_main_screen_editor("Script")
	editor.edit_script(load(path), line)


func open_scene(path):
	editor.open_scene_from_path(path)


func fields_in_inspector():
	var names = []
	for node in nodes_under(editor.get_inspector()):
		if node is EditorProperty:
			names.append(node.get_edited_property())
	return names


func inspect_scene_root():
	editor.inspect_object(editor.get_edited_scene_root())


func open_dialogs():
	var titles = []
	for node in nodes_under(get_tree().root):
		if node is AcceptDialog and node.visible:
			titles.append([node.get("title"), node.get("window_title")])
	return titles


func play():
	editor.play_main_scene()
	return editor.is_playing_scene()


func stop_playing():
	editor.stop_playing_scene()


func lose_focus():
	get_tree().root.propagate_notification(FOCUS_OUT)


func gain_focus():
	get_tree().root.propagate_notification(FOCUS_IN)


func quit():
	get_tree().quit()
