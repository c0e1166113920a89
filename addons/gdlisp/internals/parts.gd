@tool
extends RefCounted
## Finds parts of the editor that its API does not give. Each may be missing in another version.

static var _progress: Node


## Whether a progress dialog is up. The editor then runs frames in the middle of its own work.
static func is_busy() -> bool:
	if not is_instance_valid(_progress):
		_progress = first_of_class(Engine.get_main_loop().root, "ProgressDialog")
	return _progress != null and _progress.get("visible") == true


static func editor_node() -> Node:
	return EditorInterface.get_base_control().get_parent()


static func first_of_class(parent: Node, type: String) -> Node:
	var found := parent.find_children("*", type, true, false) if parent else []
	return found[0] if found else null


## The script editor's own connection to the signal of this name, or `{}`.
static func script_editor_connection(signal_name: String) -> Dictionary:
	for connection in EditorInterface.get_script_editor().get_incoming_connections():
		if connection.signal.get_name() == signal_name:
			return connection
	return {}


## Calls the script editor as the signal of this name would, and tells whether it could.
static func tell_script_editor(signal_name: String, arguments: Array) -> bool:
	var connection := script_editor_connection(signal_name)
	if connection:
		connection.callable.callv(arguments)
	return not connection.is_empty()


## The Scene dock's connection to the click on a node's script icon, or `{}`.
static func script_icon_connection() -> Dictionary:
	var dock := first_of_class(Engine.get_main_loop().root, "SceneTreeDock")
	for connection: Dictionary in dock.get_incoming_connections() if dock else []:
		if connection.signal.get_name() == "open_script":
			return connection
	return {}


## Whether a key is one of the editor's shortcuts. Godot 4.5 does not tell, so there it is `usual`.
static func is_shortcut(path: String, usual: Key, event: InputEvent) -> bool:
	if event is not InputEventKey or not event.is_pressed():
		return false
	var settings := EditorInterface.get_editor_settings()
	if settings.has_method("is_shortcut") and settings.call("has_shortcut", path):
		return settings.call("is_shortcut", path, event)
	return event.get_keycode_with_modifiers() == usual


## Gives a bottom panel's tab its look. From Godot 4.6 on, the button stands in for an EditorDock.
static func set_tab(
	panel: Control, button: Button, title: String, icon: String, color: Color
) -> void:
	var texture := panel.get_theme_icon(icon, "EditorIcons") if icon else null
	var dock := panel.get_parent()
	if dock.is_class("EditorDock"):
		var look := {"title": title, "dock_icon": texture, "force_show_icon": icon != ""}
		look.title_color = color
		for property: String in look:
			dock.set(property, look[property])
		return
	button.text = title
	button.icon = texture
	button.remove_theme_color_override("font_color")
	if icon:
		button.add_theme_color_override("font_color", color)
