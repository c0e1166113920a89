@tool
extends EditorContextMenuPlugin
## Adds "Go to Lisp Source" to the context menu of a generated script.

const Reloader := preload("reloader.gd")

const TITLE := "Go to Lisp Source"

var action: Callable


func _popup_menu(_paths: PackedStringArray) -> void:
	var script := EditorInterface.get_script_editor().get_current_script()
	if script and script.source_code.begins_with(Reloader.HEADER):
		add_context_menu_item(TITLE, action.unbind(1))
