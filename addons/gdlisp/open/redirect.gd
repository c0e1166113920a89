@tool
extends Node
## Whatever opens a generated script opens its Lisp, unless the script itself was asked for.

const Detour := preload("../internals/detour.gd")
const Generated := preload("../files/generated.gd")
const LineMaps := preload("line_maps.gd")
const Navigator := preload("navigator.gd")
const Parts := preload("../internals/parts.gd")
const Settings := preload("../command/settings.gd")
const Tabs := preload("../internals/tabs.gd")

var _editor := EditorInterface.get_script_editor()


func _ready() -> void:
	# These two never open the script's tab, so they serve an external editor too.
	add_child(Detour.new(Parts.script_icon_connection(), _open_source.bind(-1)))
	add_child(Detour.new(Parts.script_editor_connection("goto_script_line"), _open_source))


func _exit_tree() -> void:
	for tab: ScriptEditorBase in Tabs.all():
		_end_view(tab)


func work() -> void:
	if not Settings.opens_lisp():
		return
	var current := Tabs.current()
	for tab: ScriptEditorBase in Tabs.all():
		# A view lasts while it is looked at. Left open, it would catch the next gesture.
		if tab.has_meta(Navigator.IS_VIEW) and not tab.is_visible_in_tree():
			_end_view(tab)
			if tab != current:
				_close(tab)
				Tabs.select(current)
				return
	var script := _editor.get_current_script()
	if not script or Navigator.is_viewing_generated() or Tabs.is_unsaved(current):
		return
	if Generated.has_source(script) and Tabs.file_of(current):
		var line := Tabs.code_of(current).get_caret_line()
		var place := LineMaps.place(script.resource_path, line + 1) if line else Vector2i(0, 1)
		_close(current)
		Navigator.open_tab(Generated.source_of(script.resource_path), place.x, place.y)


## The line counts from 0, and is negative if there is none.
func _open_source(script: Variant, line: int) -> bool:
	if not (Settings.opens_lisp() and Generated.has_source(script)):
		return false
	if line >= 0 and Navigator.is_viewing_generated() and _editor.get_current_script() == script:
		return false
	var place := LineMaps.place(script.resource_path, line + 1) if line >= 0 else Vector2i(0, 1)
	Navigator.open(Generated.source_of(script.resource_path), place.x, place.y)
	return true


## The editor restores a closed tab's caret, which would look like a line that was asked for.
func _close(tab: ScriptEditorBase) -> void:
	Navigator.place_caret(Tabs.code_of(tab), 0, 0)
	Tabs.close(tab)


func _end_view(tab: ScriptEditorBase) -> void:
	if tab.has_meta(Navigator.IS_VIEW):
		tab.remove_meta(Navigator.IS_VIEW)
		Tabs.code_of(tab).editable = true
