extends RefCounted
## Finds the objects that have a script. The engine keeps no list that we could read, so these are
## the ones that the tree and the static variables lead to.

@warning_ignore_start("inferred_declaration", "return_value_discarded", "unsafe_call_argument")
@warning_ignore_start("unsafe_cast", "unsafe_method_access", "unsafe_property_access")
@warning_ignore_start("shadowed_global_identifier")

const MOST_VALUES := 300_000

var by_script: Dictionary[Script, Array] = {}

var _pending := []
var _seen := {}
var _fields := {}


func _init(roots: Array) -> void:
	_pending = roots
	var index := 0
	# An array has no identity to note, so one that holds itself ends only at the limit.
	while index < mini(_pending.size(), MOST_VALUES):
		var value: Variant = _pending[index]
		index += 1
		match typeof(value):
			TYPE_ARRAY:
				_add(value)
			TYPE_DICTIONARY:
				_add(value.keys())
				_add(value.values())
			TYPE_CALLABLE:
				_add(value.get_bound_arguments() + [value.get_object()])
			TYPE_OBJECT:
				if is_instance_valid(value) and value.get_instance_id() not in _seen:
					_visit(value)


func of(script: Script) -> Array:
	return by_script.get(script, [])


func _add(values: Array) -> void:
	if _pending.size() < MOST_VALUES:
		_pending.append_array(values)


func _visit(object: Object) -> void:
	_seen[object.get_instance_id()] = true
	if object is Node:
		_pending.append_array(object.get_children(true))
	var script: Script = object if object is GDScript else object.get_script()
	if script is not GDScript:
		return
	var kind := [script, script == object]
	if kind not in _fields:
		_fields[kind] = _stored_fields(object)
	_add(_fields[kind].map(object.get))
	while script and script != object:
		by_script.get_or_add(script, []).append(object)
		script = script.get_base_script()


## Without those that have a getter, which is the game's code.
func _stored_fields(object: Object) -> Array:
	var names := []
	for field in object.get_property_list():
		var has_getter := object.has_method("@%s_getter" % field.name)
		if field.usage & PROPERTY_USAGE_SCRIPT_VARIABLE and not has_getter:
			names.append(field.name)
	return names
