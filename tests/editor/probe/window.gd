# The part of the probe that says where things are in Godot 4's window, and what they show.
# It only looks: window.py moves the real pointer and presses the real keys.


var clicked_at = 0
var progress


func _input(event):
	if event is InputEventMouseButton:
		clicked_at = Time.get_ticks_msec()


func since_last_click():
	return Time.get_ticks_msec() - clicked_at


func stop_drawing():
	RenderingServer.render_loop_enabled = false
	return DisplayServer.window_get_native_handle(DisplayServer.WINDOW_HANDLE)


func is_idle():
	if not progress:
		progress = get_tree().root.find_children("*", "ProgressDialog", true, false)[0]
	return not progress.visible


func shown(type, scope = ""):
	var root = get_tree().root
	var found = []
	for parent in root.find_children("*", scope, true, false) if scope else [root]:
		for node in parent.find_children("*", type, true, false):
			if node.visible if node is Window else node.is_visible_in_tree() and node.get_window().visible:
				found.append(node)
	return found


func on_screen(control, point):
	var place = control.get_screen_position() + point
	return [int(place.x), int(place.y)]


# A row is named by its path if it is a file, and otherwise by the start of its text.
func find_row(scope, label):
	for tree in shown("Tree", scope):
		for row in all_rows(tree.get_root(), "") + ([["", tree.get_root()]] if tree.get_root() else []):
			var item = row[1]
			var is_path = label.begins_with("res://")
			for column in tree.columns:
				if str(item.get_metadata(0)) == label if is_path else item.get_text(column).strip_edges().begins_with(label):
					return item
	return null


func row_place(scope, label, button_tooltip = ""):
	var item = find_row(scope, label)
	if not item:
		return null
	var tree = item.get_tree()
	if item.get_parent():
		item.get_parent().uncollapse_tree()
	tree.scroll_to_item(item, true)
	var area = tree.get_item_area_rect(item, 0)
	for index in item.get_button_count(0) if button_tooltip else 0:
		if item.get_button_tooltip_text(0, index).begins_with(button_tooltip):
			return on_screen(tree, tree.get_item_area_rect(item, 0, index).get_center())
	return on_screen(tree, Vector2(tree.size.x * 0.55, area.get_center().y))


func rows(scope):
	var texts = []
	for tree in shown("Tree", scope):
		for row in all_rows(tree.get_root(), ""):
			texts.append(" ".join(range(tree.columns).map(row[1].get_text)))
	return texts


func button_place(text):
	for button in shown("Button"):
		if text in [button.text, button.tooltip_text] and not button.disabled:
			return on_screen(button, button.size / 2)
	for bar in shown("TabBar"):
		for index in bar.tab_count:
			if bar.get_tab_title(index).begins_with(text) and not bar.is_tab_hidden(index):
				bar.ensure_tab_visible(index)
				return on_screen(bar, bar.get_tab_rect(index).get_center())
	return null


func list_place(text):
	for list in shown("ItemList"):
		for index in list.item_count:
			if list.get_item_text(index) == text:
				var scroll = Vector2(0, list.get_v_scroll_bar().value)
				return on_screen(list, list.get_item_rect(index).get_center() - scroll)
	return null


# A menu does not tell where its entries are, so the keyboard chooses the one that this focuses.
func focus_entry(text):
	for menu in shown("PopupMenu"):
		for index in menu.item_count:
			if menu.get_item_text(index) == text:
				menu.set_focused_item(index)
				return true
	return false


func text_place(line, column):
	var area = code().get_rect_at_line_column(line - 1, column)
	if area.position.x < 0:
		code().set_line_as_center_visible(line - 1)
		return null
	return on_screen(code(), Vector2(area.position.x + 2, area.get_center().y))


func gutter_place(line):
	var place = text_place(line, 0)
	return [on_screen(code(), Vector2(code().get_theme_stylebox("normal").content_margin_left + 8, 0))[0], place[1]] if place else null


func has_prompt():
	return plugin().dock.console.visible


func prompt_place():
	var line = plugin().dock.console.find_children("*", "LineEdit", true, false)[0]
	return on_screen(line, line.size / 2) if line.is_visible_in_tree() else null


func transcript():
	return plugin().dock.console.get_node("Transcript").get_parsed_text()


func focused_text():
	var windows = get_tree().root.get_embedded_subwindows()
	for window in [get_tree().root] if windows.is_empty() else windows:
		var control = window.gui_get_focus_owner()
		if control is LineEdit:
			return control.text
	return null


func tabs():
	var list = editor.get_script_editor().find_children("*", "ItemList", true, false)[0]
	var found = []
	for each in editor.get_script_editor().get_open_script_editors():
		each.name_changed.emit()
		var row = range(list.item_count).map(list.get_item_metadata).find(each.get_index(false))
		var text = each.get_base_editor()
		found.append({
			"path": list.get_item_tooltip(row).trim_prefix("res://"),
			"text": text.text,
			"line": text.get_caret_line() + 1,
			"is_saved": text.get_version() == text.get_saved_version(),
			"is_current": each == editor.get_script_editor().get_current_editor(),
			"is_shown": each.is_visible_in_tree(),
			"is_editable": text.editable,
			"breakpoints": Array(text.get_breakpointed_lines()).map(func(line): return line + 1),
			"stopped_at": Array(text.get_executing_lines()).map(func(line): return line + 1),
		})
	return found


func script_of(node_path):
	var script = editor.get_edited_scene_root().get_node(node_path).get_script()
	return script.resource_path if script else null


func node_value(node_path, property):
	return editor.get_edited_scene_root().get_node(node_path).get(property)


func scene():
	return editor.get_edited_scene_root().scene_file_path if editor.get_edited_scene_root() else null


func is_playing():
	return editor.is_playing_scene()


func breakpoints():
	return editor.get_script_editor().get_breakpoints()


func loaded_text(path):
	return load(path).source_code


# Evaluates GDScript, with the probe as `self`.
func evaluate(source):
	var expression = Expression.new()
	expression.parse(source)
	return expression.execute([], self)


