@tool
extends RefCounted
## The script editor's tabs. Its API neither opens a text file, nor tells which file a tab holds.

const Parts := preload("parts.gd")

const FILE := &"gdlisp_file"


static func all() -> Array:
	return EditorInterface.get_script_editor().get_open_script_editors()


static func current() -> ScriptEditorBase:
	return EditorInterface.get_script_editor().get_current_editor()


static func code_of(tab: ScriptEditorBase) -> CodeEdit:
	return tab.get_base_editor() as CodeEdit if tab else null


## The Script or TextFile. It is remembered, since its path can change or be taken from it.
static func file_of(tab: ScriptEditorBase) -> Resource:
	if tab and not tab.has_meta(FILE):
		var file: Array[Resource] = [null]
		_with_row(
			tab,
			func(list: ItemList, row: int) -> void:
				if list.get_item_tooltip(row).begins_with("res://"):
					file[0] = ResourceLoader.get_cached_ref(list.get_item_tooltip(row))
		)
		tab.set_meta(FILE, file)
	return tab.get_meta(FILE)[0] if tab else null


static func path_of(tab: ScriptEditorBase) -> String:
	var file := file_of(tab)
	return file.resource_path if file else ""


static func find(path: String) -> ScriptEditorBase:
	for tab: ScriptEditorBase in all():
		if path_of(tab) == path:
			return tab
	return null


static func with_lisp() -> Array:
	return all().filter(func(tab: Node) -> bool: return path_of(tab).get_extension() == "lisp")


static func is_unsaved(tab: ScriptEditorBase) -> bool:
	var code := code_of(tab)
	return code != null and code.get_version() != code.get_saved_version()


## Shows a file in the tab that it has, or else in a new one. Tells whether it could.
static func open(path: String) -> bool:
	var tab := find(path)
	return select(tab) if tab else Parts.tell_script_editor("result_selected", [path, 1, 0, 0])


static func select(tab: ScriptEditorBase) -> bool:
	return tab == current() or _with_row(tab, _select_row)


## It must have no unsaved edits, or the editor asks.
static func close(tab: ScriptEditorBase) -> void:
	_with_row(
		tab,
		# The list's own signal would close it only at the end of the frame.
		func(_list: ItemList, row: int) -> void:
			Parts.tell_script_editor("item_clicked", [row, Vector2.ZERO, MOUSE_BUTTON_MIDDLE])
	)


## Also notes the file's time stamp, without which the editor asks whether to reload it.
static func mark_saved(tab: ScriptEditorBase) -> void:
	code_of(tab).tag_saved_version()
	Parts.tell_script_editor("resource_saved", [file_of(tab)])


## A text tab's context menu, to which a context menu plugin cannot add.
static func menu_of(tab: ScriptEditorBase) -> PopupMenu:
	for child in tab.get_children():
		if child is PopupMenu:
			return child
	return null


static func forget_all() -> void:
	for tab: ScriptEditorBase in all():
		tab.remove_meta(FILE)


static func _select_row(list: ItemList, row: int) -> void:
	list.select(row)
	list.item_selected.emit(row)


## Calls `action` with the list of open files and the tab's row, which a filter must not hide.
static func _with_row(tab: ScriptEditorBase, action: Callable) -> bool:
	var list: ItemList = (
		Parts.script_editor_connection("item_clicked").get("signal", Signal()).get_object()
	)
	if not list:
		return false
	var filter: LineEdit = Parts.first_of_class(list.get_parent(), "LineEdit")
	var typed := filter.text if filter else ""
	if typed:
		filter.text = ""
	tab.name_changed.emit()
	var rows := range(list.item_count).map(list.get_item_metadata)
	var row := rows.find(tab.get_index(false))
	if row >= 0:
		action.call(list, row)
	if typed:
		filter.text = typed
		filter.text_changed.emit(typed)
	return row >= 0
