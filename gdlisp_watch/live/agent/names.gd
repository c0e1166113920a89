extends Object
## What the live tree offers for completion, as GDScript spells it.

@warning_ignore_start("inferred_declaration", "return_value_discarded", "unsafe_call_argument")
@warning_ignore_start("unsafe_cast", "unsafe_method_access", "unsafe_property_access")
@warning_ignore_start("shadowed_global_identifier")


## A request starts at a `global`, or else at a `path` from the node, and then follows `fields`.
static func find(node: Node, request: Dictionary) -> Array:
	var value: Variant = node.get_node_or_null(request.path) if request.path else node
	if request.global and Engine.has_singleton(request.global):
		value = Engine.get_singleton(request.global)
	elif request.global:
		value = node.get_node_or_null("/root/" + request.global)
	for field: String in request.fields:
		value = value.get(field) if is_instance_valid(value) else null
	if request.kind == "members":
		return _members(value)
	if not (is_instance_valid(value) and value is Node):
		return []
	var nodes: Array[Node] = value.get_children()
	if request.kind == "unique":
		var scene: Node = value if value.scene_file_path or not value.owner else value.owner
		nodes = scene.find_children("*").filter(
			func(each: Node) -> bool: return each.unique_name_in_owner and each.owner == scene
		)
	return nodes.map(func(each: Node) -> String: return each.name)


## Python knows the members of the engine's own types, which it is told as "type Vector2".
static func _members(value: Variant) -> Array:
	if not is_instance_valid(value):
		return ["type " + type_string(typeof(value))]
	var names := []
	for member: Dictionary in value.get_property_list():
		var is_heading: int = (
			PROPERTY_USAGE_CATEGORY | PROPERTY_USAGE_GROUP | PROPERTY_USAGE_SUBGROUP
		)
		if not member.usage & is_heading:
			names.append(member.name)
	for member: Dictionary in value.get_method_list() + value.get_signal_list():
		names.append(member.name)
	var script: Script = value.get_script()
	return names + (script.get_script_constant_map().keys() if script else [])
