@tool
extends Node
## The Connect dialog's new method goes into the Lisp. The editor would add it to the script.

signal noticed(text: String)

const Detour := preload("../internals/detour.gd")
const Generated := preload("../files/generated.gd")
const LineMaps := preload("../open/line_maps.gd")
const Navigator := preload("../open/navigator.gd")
const OpenFiles := preload("../files/open_files.gd")
const Parts := preload("../internals/parts.gd")
const Requests := preload("../command/requests.gd")
const Tabs := preload("../internals/tabs.gd")

var _waiting: Array[Callable] = []


func _ready() -> void:
	add_child(
		Detour.new(Parts.script_editor_connection("script_add_function_request"), _on_request)
	)


func work() -> void:
	while _waiting:
		_waiting.pop_front().call()


func _on_request(target: Object, method: String, parameters: PackedStringArray) -> bool:
	var script: Variant = target.get_script()
	if Generated.has_source(script):
		_waiting.append(_add.bind(script, method, parameters))
	return Generated.has_source(script)


func _add(script: Script, method: String, parameters: PackedStringArray) -> void:
	var source := Generated.source_of(script.resource_path)
	# It may be a macro that writes the method, so the Lisp need not have it.
	var known := script.source_code.find("\nfunc %s(" % method)
	if known >= 0:
		var place := LineMaps.place(
			script.resource_path, script.source_code.count("\n", 0, known) + 2
		)
		Navigator.open(source, place.x, place.y)
		return
	var fields := {"source": source, "name": method, "parameters": Array(parameters)}
	fields.classes = Requests.global_classes()
	var tab := Tabs.find(source)
	if Tabs.is_unsaved(tab):
		fields.text = Tabs.code_of(tab).text
	var answer := Requests.ask("add-method", fields)
	if answer.has("problem"):
		noticed.emit("The signal is connected, but %s was not added. %s" % [method, answer.problem])
	elif tab:
		OpenFiles.take_file(tab, true)
	Navigator.open(source, answer.get("line", 0), answer.get("column", 1))
