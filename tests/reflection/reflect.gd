# Prints all that reflection says of each script named in subjects.gd. It runs on both engines.
extends SceneTree

const Subjects = preload("res://subjects.gd")


func _initialize():
	for path in Subjects.PATHS:
		print("@@", path)
		describe(load(path), "")
	for path in Subjects.SCENES:
		print("@@scene ", path)
		save_and_load(path, Subjects.SCENES[path])
	print("@@end")
	quit()


func describe(script, prefix):
	print(prefix, "class ", script.get_instance_base_type(), " ", shown(script.get_base_script()), " ", script.is_tool())
	for question in ["is_abstract", "get_global_name", "get_rpc_config"]:
		if script.has_method(question):
			print(prefix, "class ", question, " ", script.call(question))
	for method in script.get_script_method_list():
		print(prefix, "method ", method.name, " ", method)
	for each in script.get_script_signal_list():
		print(prefix, "signal ", each.name, " ", each)
	var position = 0
	for property in script.get_script_property_list():
		position += 1
		print(prefix, "property ", property.name, " ", position, " ", property)
	for property in script.get_property_list():
		if property.usage & PROPERTY_USAGE_SCRIPT_VARIABLE:
			print(prefix, "static ", property.name, " ", property, " ", shown(script.get(property.name)))
	if not (script.has_method("is_abstract") and script.is_abstract()):
		describe_instance(script, prefix)
	var constants = script.get_script_constant_map()
	for name in constants:
		print(prefix, "constant ", name, " ", typeof(constants[name]), " ", shown(constants[name]))
		if constants[name] is GDScript and constants[name].resource_path == "":
			describe(constants[name], prefix + name + ".")


func describe_instance(script, prefix):
	var instance = script.new()
	for property in instance.get_property_list():
		if property.usage & PROPERTY_USAGE_SCRIPT_VARIABLE:
			print(prefix, "value ", property.name, " ", property, " ", shown(instance.get(property.name)))
	if instance is Node:
		instance.free()


func shown(value):
	if value is Resource:
		return value.resource_path
	if value is Array:
		var texts = []
		for each in value:
			texts.append(shown(each))
		return str(texts)
	return "%s:%s" % [typeof(value), value]


func save_and_load(path, values):
	var node = load(path).new()
	for name in values:
		if node.get(name) is Array:
			var items = node.get(name).duplicate()  # Godot 3 shares an exported default.
			items.append_array(values[name])
			node.set(name, items)
		else:
			node.set(name, values[name])
	var scene = PackedScene.new()
	scene.pack(node)
	node.free()
	var saved = path.replace(".gd", ".tscn")
	var is_godot_3 = Engine.get_version_info().major == 3
	ResourceSaver.callv("save", [saved, scene] if is_godot_3 else [scene, saved])
	var loaded = load(saved).call("instance" if is_godot_3 else "instantiate")
	for name in values:
		print(name, " ", loaded.get(name))
	loaded.free()
