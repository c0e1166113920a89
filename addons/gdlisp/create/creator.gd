@tool
extends Node
## New Lisp Script, Attach Lisp Script and Convert to Lisp.

signal files_changed(paths: Array)
signal noticed(text: String)

const Generated := preload("../files/generated.gd")
const Locator := preload("../command/locator.gd")
const Navigator := preload("../open/navigator.gd")
const Process := preload("../command/process.gd")
const ScriptDialog := preload("script_dialog.gd")
const Tabs := preload("../internals/tabs.gd")

var _waiting: Array[Callable] = []


func work() -> void:
	if _waiting:
		_waiting.pop_front().call()


static func is_convertible(path: String) -> bool:
	return path.get_extension() == "gd" and not Generated.read(path).begins_with(Generated.HEADER)


func new_script(folders: PackedStringArray) -> void:
	var folder := folders[0] if folders else "res://"
	_ask("Create Lisp Script", "Node", folder.path_join("new_script.lisp"), [])


## A node that has a script keeps what it does, since the new class extends that.
func attach_script(nodes: Array) -> void:
	var node: Node = nodes[0]
	var script: Script = node.get_script()
	var parent := node.get_class()
	if script and not script.is_built_in():
		var path := script.resource_path
		parent = Generated.source_of(path) if Generated.has_source(script) else path
		parent = script.get_global_name() if script.get_global_name() else parent
	var scene := EditorInterface.get_edited_scene_root().scene_file_path
	var folder := scene.get_base_dir() if scene else "res://"
	var file := node.name.to_snake_case().validate_filename() + ".lisp"
	_ask("Attach Lisp Script", parent, folder.path_join(file), nodes)


func convert(paths: PackedStringArray) -> void:
	_waiting.append(_convert.bind(Array(paths).filter(is_convertible)))


func _ask(heading: String, parent: String, path: String, nodes: Array) -> void:
	var dialog := ScriptDialog.new()
	dialog.created.connect(_on_created.bind(nodes))
	dialog.ask(heading, parent, path)


func _on_created(source: String, nodes: Array) -> void:
	files_changed.emit([source, Generated.script_of(source)])
	_waiting.append(_attach.bind(source, nodes))


func _attach(source: String, nodes: Array) -> void:
	var path := Generated.script_of(source)
	var targets := nodes.filter(is_instance_valid)
	if targets and FileAccess.file_exists(path):
		var history := EditorInterface.get_editor_undo_redo()
		history.create_action("Attach Lisp Script", UndoRedo.MERGE_DISABLE, targets[0])
		for node: Node in targets:
			history.add_do_method(node, "set_script", load(path))
			history.add_undo_method(node, "set_script", node.get_script())
			# A change of script drops the values of the old one's fields.
			for field in node.get_property_list():
				if (
					field.usage & PROPERTY_USAGE_SCRIPT_VARIABLE
					and field.usage & PROPERTY_USAGE_STORAGE
				):
					history.add_do_property(node, field.name, node.get(field.name))
					history.add_undo_property(node, field.name, node.get(field.name))
		history.commit_action()
	elif targets:
		noticed.emit("%s could not be built, so it is not attached." % source.get_file())
	Navigator.open(source)


func _convert(scripts: Array) -> void:
	var program := Locator.find()
	for path: String in scripts:
		if Tabs.is_unsaved(Tabs.find(path)):
			noticed.emit("Save %s before you convert it." % path.get_file())
			return
	if not program:
		noticed.emit(Locator.explain_missing())
		return
	var result := Process.run(program, ["convert"] + scripts.map(ProjectSettings.globalize_path))
	var sources := scripts.map(Generated.source_of).filter(FileAccess.file_exists)
	files_changed.emit(scripts + sources)
	if result.code != 0:
		noticed.emit(Process.summary(result))
	if sources:
		_waiting.append(Navigator.open.bind(sources[0]))
