extends RefCounted
## Carries out requests in the running game. It adds no node, so the game cannot come upon it.

@warning_ignore_start("inferred_declaration", "return_value_discarded", "unsafe_call_argument")
@warning_ignore_start("unsafe_cast", "unsafe_method_access", "unsafe_property_access")
@warning_ignore_start("shadowed_global_identifier")

const Errors := preload("errors.gd")
const Names := preload("names.gd")
const Printing := preload("printing.gd")
const Reloading := preload("reloading.gd")

## The capture's lambda, and `_receive`.
const OWN_FRAMES := 2

var _tree := Engine.get_main_loop() as SceneTree
var _errors := Errors.new()
var _entered_id := 0
## A lambda stops working when its script is freed.
var _inputs: Array[Script] = []


func start() -> void:
	if not _tree:
		return
	# The lambda is what keeps us alive.
	EngineDebugger.register_message_capture(
		"gdlisp", func(_name: String, arguments: Array) -> bool: return _receive(arguments)
	)
	OS.add_logger(_errors)
	_tree.root.tree_exiting.connect(_stop)
	_send({"key": OS.get_environment("GDLISP_GAME_KEY"), "node": _title()})


func _stop() -> void:
	OS.remove_logger(_errors)
	_inputs.clear()
	EngineDebugger.unregister_message_capture("gdlisp")


## A message may arrive in the middle of a game's function. At a breakpoint no frame will come.
func _receive(arguments: Array) -> bool:
	var request: Dictionary = JSON.parse_string(arguments[0])
	if request.get("is_stopped") or get_stack().size() == OWN_FRAMES:
		_answer(request)
	else:
		_answer.call_deferred(request)
	return true


func _answer(request: Dictionary) -> void:
	var reply := {}
	match request.action:
		"evaluate":
			reply = await _evaluate(request)
		"reload":
			var mark := _errors.listen()
			reply = Reloading.new(_tree, request).run()
			reply.merge(_errors.take(mark))
		"names":
			reply = {"names": Names.find(_self_node(), request)}
		"quit":
			_tree.quit()
	reply.merge({"number": request.get("number"), "node": _title()})
	_send(reply)


func _evaluate(request: Dictionary) -> Dictionary:
	var mark := _errors.listen()
	var script: GDScript = load(request.script)
	var value: Variant = null
	var is_loaded := script and script.can_instantiate()
	_inputs.append(script)
	if is_loaded and request.function:
		_errors.narrow(mark, request.script)
		# A plain `await` would refuse a freed object, and would wait for a signal that is a value.
		var results := [_self_node(request.owner)].map(Callable(script, request.function))
		value = results[0] if results else null
		while not _end_of(value).is_null():
			value = await _end_of(value)
	var reply := _errors.take(mark)
	var is_fatal := func(error: Dictionary) -> bool: return error.ends_function
	reply.has_failed = not is_loaded or reply.errors.any(is_fatal)
	if not request.enters:
		reply.value = Printing.new(load(request.runtime)).text_of(value)
	elif typeof(value) == TYPE_NIL and request.enters == "scene":
		_entered_id = 0
	elif is_instance_valid(value) and value is Node:
		_entered_id = value.get_instance_id()
	else:
		reply.refused = Printing.new(load(request.runtime)).text_of(value)
	return reply


## A function that ends in a call of one that waits gives the signal of that one's end.
func _end_of(value: Variant) -> Signal:
	var is_signal := typeof(value) == TYPE_SIGNAL
	var object: Variant = instance_from_id(value.get_object_id()) if is_signal else value
	var is_waiting: bool = is_instance_valid(object) and object.is_class("GDScriptFunctionState")
	return Signal(object, "completed") if is_waiting else Signal()


## A form from a script's own file is meant for a node that has that script.
func _self_node(script_path := "") -> Node:
	var node := instance_from_id(_entered_id) as Node if _entered_id else null
	if not node:
		node = _tree.current_scene if _tree.current_scene else _tree.root
	if script_path:
		for each: Node in [node] + _tree.root.find_children("*", "", true, false):
			var script: Script = each.get_script()
			while script and script.resource_path != script_path:
				script = script.get_base_script()
			if script:
				return each
	return node


func _title() -> String:
	return str(_self_node().name) if is_instance_id_valid(_entered_id) else ""


func _send(reply: Dictionary) -> void:
	EngineDebugger.send_message("gdlisp:reply", [JSON.stringify(reply)])
