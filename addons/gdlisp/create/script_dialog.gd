@tool
extends ConfirmationDialog
## Asks for a new module's parent and path, and has it written and built.

signal created(source: String)

const Requests := preload("../command/requests.gd")

const WIDTH := 460

var _parent := LineEdit.new()
var _path := LineEdit.new()
var _problem := Label.new()


func _init() -> void:
	dialog_hide_on_ok = false
	ok_button_text = "Create"
	var rows := VBoxContainer.new()
	var grid := GridContainer.new()
	grid.columns = 3
	rows.custom_minimum_size.x = WIDTH * EditorInterface.get_editor_scale()
	_problem.autowrap_mode = TextServer.AUTOWRAP_WORD_SMART
	_problem.custom_minimum_size.x = rows.custom_minimum_size.x
	_add_row(grid, "Inherits:", _parent, "ClassList", _choose_parent)
	_add_row(grid, "Path:", _path, "Folder", _choose_path)
	rows.add_child(grid)
	rows.add_child(_problem)
	add_child(rows)
	confirmed.connect(_create)
	visibility_changed.connect(_on_visibility_changed)


func ask(heading: String, parent: String, path: String) -> void:
	title = heading
	_parent.text = parent
	_path.text = path
	EditorInterface.popup_dialog_centered(self)
	_path.grab_focus()
	_path.select(path.length() - path.get_file().length(), path.get_basename().length())
	_path.caret_column = path.get_basename().length()


func _add_row(
	grid: GridContainer, text: String, field: LineEdit, icon: String, choose: Callable
) -> void:
	var label := Label.new()
	var button := Button.new()
	label.text = text
	field.size_flags_horizontal = Control.SIZE_EXPAND_FILL
	button.icon = EditorInterface.get_editor_theme().get_icon(icon, "EditorIcons")
	button.pressed.connect(choose)
	register_text_enter(field)
	for control: Control in [label, field, button]:
		grid.add_child(control)


func _choose_parent() -> void:
	EditorInterface.popup_create_dialog(_on_parent_chosen, "Object", _parent.text, "Inherit")


func _on_parent_chosen(type: String) -> void:
	for entry in ProjectSettings.get_global_class_list():
		type = entry["class"] if entry.path == type else type
	_parent.text = type if type else _parent.text


func _choose_path() -> void:
	var chooser := EditorFileDialog.new()
	chooser.file_mode = EditorFileDialog.FILE_MODE_SAVE_FILE
	chooser.add_filter("*.lisp", "GDLisp")
	add_child(chooser)
	chooser.current_path = _path.text
	chooser.file_selected.connect(_path.set_text)
	chooser.popup_file_dialog()


func _create() -> void:
	var parent := _parent.text.strip_edges()
	var source := ProjectSettings.localize_path(_path.text.strip_edges())
	source += "" if source.get_extension() else ".lisp"
	var engine_class := _engine_class(parent)
	var answer := {"problem": "There is no class or script named %s." % parent}
	if engine_class:
		var fields := {"source": source, "parent": parent, "classes": Requests.global_classes()}
		fields.is_node = ClassDB.is_parent_class(engine_class, "Node")
		answer = Requests.ask("new-script", fields)
	if answer.has("problem"):
		_problem.text = answer.problem
		_problem.add_theme_color_override("font_color", get_theme_color("error_color", "Editor"))
	else:
		created.emit(source)
		hide()


static func _engine_class(parent: String) -> String:
	var path := parent.get_basename() + ".gd" if parent.begins_with("res://") else ""
	for entry in ProjectSettings.get_global_class_list():
		path = entry.path if entry["class"] == parent else path
	if path and ResourceLoader.exists(path):
		return load(path).get_instance_base_type()
	return parent if ClassDB.class_exists(parent) else ""


func _on_visibility_changed() -> void:
	if not visible:
		queue_free()
