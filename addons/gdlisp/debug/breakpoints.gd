@tool
extends Node
## Breakpoints in the gutter of Lisp tabs. The editor stores them, as it does those of any tab.

signal changed

const Generated := preload("../files/generated.gd")
const LineMaps := preload("../open/line_maps.gd")
const Navigator := preload("../open/navigator.gd")
const Parts := preload("../internals/parts.gd")
const Tabs := preload("../internals/tabs.gd")

const TOGGLE := "script_text_editor/toggle_breakpoint"
const REMOVE_ALL := "script_text_editor/remove_all_breakpoints"


func _exit_tree() -> void:
	for tab: ScriptEditorBase in Tabs.with_lisp():
		_show_gutter(Tabs.code_of(tab), false)


func serve_lisp_tab(tab: ScriptEditorBase) -> void:
	var code := Tabs.code_of(tab)
	_show_gutter(code, true)
	code.breakpoint_toggled.connect(_on_toggled)
	code.gui_input.connect(_on_input.bind(code))


## Where the game must stop for them, as `res://a.gd:12`.
static func in_scripts() -> Array[String]:
	var lines := {}
	for place in EditorInterface.get_script_editor().get_breakpoints():
		var parts := place.rsplit(":", true, 1)
		if parts[0].get_extension() == "lisp" and not Tabs.find(parts[0]):
			lines.get_or_add(Generated.script_of(parts[0]), []).append(parts[1].to_int())
	for tab: ScriptEditorBase in Tabs.with_lisp():
		for line in Tabs.code_of(tab).get_breakpointed_lines():
			var script := Generated.script_of(Tabs.path_of(tab))
			lines.get_or_add(script, []).append(Navigator.line_in_file(tab, line))
	var scripts := lines.keys().filter(FileAccess.file_exists)
	LineMaps.fetch(scripts)
	var places: Array[String] = []
	for script: String in scripts:
		for line: int in lines[script]:
			if LineMaps.stop(script, line):
				places.append("%s:%d" % [script, LineMaps.stop(script, line)])
	return places


## A message would come too late for `_ready`. This flag replaces the editor's, so it has those too.
static func as_arguments() -> PackedStringArray:
	var places := in_scripts()
	if not places:
		return []
	places.append_array(EditorInterface.get_script_editor().get_breakpoints())
	return ["--breakpoints", ",".join(places).replace(" ", "%20")]


static func _show_gutter(code: CodeEdit, is_shown: bool) -> void:
	code.gutters_draw_breakpoints_gutter = is_shown
	code.gutters_draw_executing_lines = is_shown


func _on_toggled(_line: int) -> void:
	changed.emit()


func _on_input(event: InputEvent, code: CodeEdit) -> void:
	if Parts.is_shortcut(TOGGLE, KEY_F9, event):
		var line := code.get_caret_line()
		code.set_line_as_breakpoint(line, not code.is_line_breakpointed(line))
		code.accept_event()
	elif Parts.is_shortcut(REMOVE_ALL, KEY_MASK_CTRL | KEY_MASK_SHIFT | KEY_F9, event):
		code.clear_breakpointed_lines()
		code.accept_event()
