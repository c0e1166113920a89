# The part of the probe that tells what the language server's help shows in the current tab.


var list_delays = []


func completions():
	return code().get_code_completion_options().map(func(option): return option.display_text)


# CodeEdit does not give its hint back.
func hint():
	var documents = plugin()._editing.get_children().filter(func(each): return each.code == code())
	return documents[0].get_node("Hints").shown.replace(char(0xffff), "|")


func marked_lines():
	var found = {}
	for kind in ["mark", "warning"]:
		var color = setting("text_editor/theme/highlighting/%s_color" % kind)
		var lines = range(code().get_line_count()).filter(func(line): return code().get_line_background_color(line) == color)
		found[kind] = lines.map(func(line): return code().get_line(line).strip_edges())
	return found


func status_message():
	return code().get_parent().get_child(1).find_children("*", "RichTextLabel", true, false)[0].get_parsed_text()


func tooltip_text():
	var labels = code().find_children("*", "RichTextLabel", true, false)
	return labels[0].get_parsed_text() if labels and labels[0].is_visible_in_tree() else ""


func methods():
	var list = editor.get_script_editor().find_children("*", "ItemList", true, false)[1]
	return range(list.item_count).map(list.get_item_text)


func help_pages():
	return shown("EditorHelp").map(func(page): return str(page.name))


func selected_nodes():
	return editor.get_selection().get_selected_nodes().map(func(node): return str(node.name))


func server_trouble():
	return part("Server/Text").text if part("Server").visible else ""


func has_server_features():
	return [code().get_script() != null, code().symbol_lookup_on_click, not code().use_default_word_separators]


func indents_with_spaces():
	var labels = code().get_parent().find_children("*", "Label", true, false)
	return code().indent_use_spaces and labels.any(func(label): return label.text == "Spaces")


func apply_settings_to_tab():
	EditorInterface.get_editor_settings().mark_setting_changed("text_editor/behavior/indent/type")
	var tab = EditorInterface.get_script_editor().get_current_editor()
	tab.get_tree().root.propagate_notification(EditorSettings.NOTIFICATION_EDITOR_SETTINGS_CHANGED)


# From the next key's arrival to the frame in which a list is open.
func time_next_list():
	await code().gui_input
	var started = Time.get_ticks_usec()
	while code().get_code_completion_selected_index() < 0:
		await get_tree().process_frame
	list_delays.append((Time.get_ticks_usec() - started) / 1e6)


func start_timing():
	time_next_list()


func timed_lists():
	return list_delays


