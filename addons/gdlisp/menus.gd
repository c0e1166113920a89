@tool
extends Node
## The plugin's entries in the editor's menus and in its command palette.

const Tabs := preload("internals/tabs.gd")

## Above the ids of the editor's own entries.
const FIRST_ID := 4000

var _plugin: EditorPlugin
var _commands := {}
var _context_menus: Array[ContextEntry] = []
var _in_lisp_tabs: Array[String] = []


class ContextEntry:
	extends EditorContextMenuPlugin

	var title: String
	var icon: String
	var applies: Callable
	var action: Callable

	func _popup_menu(paths: PackedStringArray) -> void:
		if applies.call(paths):
			var texture := EditorInterface.get_editor_theme().get_icon(icon, "EditorIcons")
			add_context_menu_item(title, action, texture)


func _init(plugin: EditorPlugin) -> void:
	_plugin = plugin


func _exit_tree() -> void:
	for title: String in _commands:
		_plugin.remove_tool_menu_item(title)
		EditorInterface.get_command_palette().remove_command(_palette_key(title))
	for entry in _context_menus:
		_plugin.remove_context_menu_plugin(entry)


func add_command(title: String, action: Callable, is_for_lisp_tabs: bool) -> void:
	_commands[title] = action
	_plugin.add_tool_menu_item(title, action)
	EditorInterface.get_command_palette().add_command(title, _palette_key(title), action)
	if is_for_lisp_tabs:
		_in_lisp_tabs.append(title)


## `applies` gets the paths that the menu is for, and `action` what the editor gives for that slot.
func add_entry(slot: int, title: String, icon: String, applies: Callable, action: Callable) -> void:
	var entry := ContextEntry.new()
	entry.title = title
	entry.icon = icon
	entry.applies = applies
	entry.action = action
	_context_menus.append(entry)
	_plugin.add_context_menu_plugin(slot, entry)


func serve_lisp_tab(tab: ScriptEditorBase) -> void:
	var menu := Tabs.menu_of(tab)
	if menu:
		menu.about_to_popup.connect(_fill.bind(menu))
		menu.id_pressed.connect(_on_id_pressed)


func _fill(menu: PopupMenu) -> void:
	menu.add_separator()
	for index in _in_lisp_tabs.size():
		menu.add_item(_in_lisp_tabs[index], FIRST_ID + index)


func _on_id_pressed(id: int) -> void:
	if id >= FIRST_ID:
		_commands[_in_lisp_tabs[id - FIRST_ID]].call_deferred()


static func _palette_key(title: String) -> String:
	return "gdlisp/" + title.to_snake_case()
