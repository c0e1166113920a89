@tool
extends Node
## Names the Lisp in the debugger's stack and in its list of errors.

const Debugger := preload("../internals/debugger.gd")
const Generated := preload("../files/generated.gd")
const LineMaps := preload("../open/line_maps.gd")

const IS_DONE := &"gdlisp_labelled"

var _panel: Node
var _errors: Tree


func _init(panel: Node) -> void:
	_panel = panel
	_errors = Debugger.errors(panel)
	Debugger.listen("stack_dump", _label_stack.unbind(1), panel)


## Errors are labelled only once they are looked at, since a map takes a moment.
func work() -> void:
	var root := _errors.get_root() if _errors and _errors.is_visible_in_tree() else null
	if not root or not root.get_first_child() or root.get_child(-1).has_meta(IS_DONE):
		return
	var places := {}
	for error in root.get_children():
		for row: TreeItem in [] if error.has_meta(IS_DONE) else [error] + error.get_children():
			var place: Variant = row.get_metadata(0)
			if place is Array and place.size() == 2:
				places[row] = place
		error.set_meta(IS_DONE, true)
	_label(places, 1)


func _label_stack() -> void:
	var places := {}
	for row in Debugger.frames(_panel):
		places[row] = [row.get_metadata(0).file, row.get_metadata(0).line]
	_label(places, 0)


static func _label(places: Dictionary, column: int) -> void:
	var rows := places.keys().filter(
		func(row: TreeItem) -> bool: return _has_source(places[row][0])
	)
	LineMaps.fetch(rows.map(func(row: TreeItem) -> String: return places[row][0]))
	for row: TreeItem in rows:
		var script: String = places[row][0]
		var line := LineMaps.place(script, places[row][1]).x
		if line:
			var old := "%s:%d" % [script.get_file(), places[row][1]]
			var new := "%s:%d" % [Generated.source_of(script).get_file(), line]
			row.set_text(column, row.get_text(column).replace(old, new))


static func _has_source(file: String) -> bool:
	return file.get_extension() == "gd" and FileAccess.file_exists(Generated.source_of(file))
