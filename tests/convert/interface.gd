## A script's interface, as Godot's reflection reports it: one line for each thing.
extends RefCounted


static func of(script: Script, prefix := "") -> PackedStringArray:
	var parent := script.get_base_script()
	var lines := PackedStringArray([
		"%sclass %s extends %s %s" % [
			prefix, script.get_global_name(), script.get_instance_base_type(), parent.resource_path if parent else ""
		],
		"%stool %s, abstract %s, rpc %s" % [prefix, script.is_tool(), script.is_abstract(), script.get_rpc_config()],
	])
	var order := []
	for property in _own(script.get_script_property_list(), parent.get_script_property_list() if parent else []):
		if not property.hint_string.ends_with(".gd") and not property.name.begins_with("__"):
			order.append(property.name)
			var first: Variant = script.get_property_default_value(property.name)
			lines.append("%svar %s = %s" % [prefix, _slot(property), _value(first)])
	lines.append("%sorder %s" % [prefix, order])
	for property in script.get_property_list():
		if property.usage & PROPERTY_USAGE_SCRIPT_VARIABLE and not property.name.begins_with("__"):
			lines.append("%sstatic var %s" % [prefix, _slot(property)])
	for method in _own(script.get_script_method_list(), parent.get_script_method_list() if parent else []):
		if not method.name.begins_with("__") and not method.name.begins_with("@implicit"):
			lines.append("%sfunc %s" % [prefix, _signature(method)])
	for each in _own(script.get_script_signal_list(), parent.get_script_signal_list() if parent else []):
		lines.append("%ssignal %s" % [prefix, _signature(each)])
	var constants := script.get_script_constant_map()
	for name in constants:
		var value: Variant = constants[name]
		if value is Script and not value.resource_path.ends_with(".gd"):
			if not name.begins_with("__") and prefix.count(".") < 4:
				lines.append_array(of(value, "%s%s." % [prefix, name]))
		elif not (value is Script and name.begins_with("_")) and not name.begins_with("__"):
			lines.append("%sconst %s = %s" % [prefix, name, _value(value)])
	lines.sort()
	return lines


static func _own(all: Array, inherited: Array) -> Array:
	return all.slice(0, all.size() - inherited.size())


static func _signature(method: Dictionary) -> String:
	var defaults: Array = method.default_args.map(_value)
	return "%s(%s) %s flags %d -> %s" % [
		method.name, ", ".join(method.args.map(_slot)), defaults, method.flags, _slot(method["return"])
	]


static func _slot(info: Dictionary) -> String:
	return "%s: %s %s %d %s %d" % [info.name, type_string(info.type), info.class_name, info.hint, info.hint_string, info.usage]


static func _value(value: Variant) -> String:
	if value is Object:
		return value.resource_path if value is Resource else value.get_class()
	if value is Array:
		return "%d%s" % [value.get_typed_builtin(), value.map(_value)]
	if value is Dictionary:
		return "%d%s%s" % [value.get_typed_value_builtin(), value.keys().map(_value), value.values().map(_value)]
	return var_to_str(value).c_escape()
