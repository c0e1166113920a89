extends RefCounted
## Reloads scripts within one frame, and mends what the engine would leave half done.
## live/reload/plan.py says what a request holds.

@warning_ignore_start("inferred_declaration", "return_value_discarded", "unsafe_call_argument")
@warning_ignore_start("unsafe_cast", "unsafe_method_access", "unsafe_property_access")
@warning_ignore_start("shadowed_global_identifier")

const Instances := preload("instances.gd")
const SWITCHES := {
	"_process": "set_process",
	"_physics_process": "set_physics_process",
	"_input": "set_process_input",
	"_shortcut_input": "set_process_shortcut_input",
	"_unhandled_input": "set_process_unhandled_input",
	"_unhandled_key_input": "set_process_unhandled_key_input",
	"_draw": "queue_redraw",
}

var _tree: SceneTree
var _request: Dictionary
var _changes: Dictionary[Script, Dictionary] = {}
var _done: Array[Script] = []
var _failed := []


func _init(tree: SceneTree, request: Dictionary) -> void:
	_tree = tree
	_request = request
	for change: Dictionary in request.changes:
		if ResourceLoader.has_cached(change.path):
			_changes[load(change.path) as Script] = change


func run() -> Dictionary:
	var loaded: Array = _request.paths.filter(ResourceLoader.has_cached).map(ResourceLoader.load)
	var classes := []
	for script: Script in loaded:
		classes += _classes_in(script)
	var instances := Instances.new([_tree.root] + classes if loaded else [])
	if _request.is_structural:
		_add_heirs(loaded + instances.by_script.keys().filter(_is_embedded))
	for script in _changes:
		_reload(script, "mending_source")
	var counts := {}
	for script in _changes:
		if script.resource_path not in _failed:
			counts[script.resource_path] = _mend(script, instances)
	_done.clear()
	for script in _changes:
		if _changes[script].has("mending_source") and script.resource_path not in _failed:
			_reload(script, "source")
	return {"instances": counts, "failed": _failed}


func _is_embedded(script: Script) -> bool:
	return "::" in script.resource_path


## An heir has its own copy of its parent's layout and constants.
func _add_heirs(candidates: Array) -> void:
	var changed := []
	for script in _changes:
		changed += _classes_in(script)
	for script: Script in candidates:
		for each: Script in _classes_in(script):
			if script not in _changes and _ancestors(each).any(changed.has):
				_changes[script] = {"source": script.source_code, "classes": []}


func _reload(script: Script, version: String) -> void:
	if script in _done:
		return
	_done.append(script)
	var parents := []
	for each: Script in _classes_in(script):
		parents += _ancestors(each)
	for other in _changes:
		if parents and other not in _done and _classes_in(other).any(parents.has):
			_reload(other, version)
	var before := script.source_code
	script.source_code = _changes[script].get(version, _changes[script].source)
	if script.reload(true) != OK:
		_failed.append(script.resource_path)
		script.source_code = before
		script.reload(true)


## Gives the number of each class's instances.
func _mend(script: Script, instances: Instances) -> Array:
	var counts := []
	for change: Dictionary in _changes[script].classes:
		var inner := script
		for name: String in change.names:
			inner = inner.get_script_constant_map().get(name) if inner else null
		var objects := instances.of(inner) if inner else []
		for object: Variant in objects:
			if is_instance_valid(object):
				_mend_object(object, change)
		counts.append(objects.size())
	return counts


func _mend_object(object: Object, change: Dictionary) -> void:
	if change.mender:
		object.call(change.mender, object is Node and object.is_node_ready())
	for method: String in change.new_methods:
		if method in SWITCHES and object.has_method(SWITCHES[method]):
			object.callv(SWITCHES[method], [] if method == "_draw" else [true])


func _ancestors(script: Script) -> Array:
	var parent := script.get_base_script()
	return [parent] + _ancestors(parent) if parent else []


## The script and its inner classes. Only those have no path.
func _classes_in(script: Script, found: Array = []) -> Array:
	found.append(script)
	for constant: Variant in script.get_script_constant_map().values():
		if constant is GDScript and not constant.resource_path and constant not in found:
			_classes_in(constant, found)
	return found
