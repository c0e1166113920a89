@tool
extends Node
## Makes a step go to the next line of Lisp, which may be several lines of GDScript away.

const Debugger := preload("../internals/debugger.gd")
const Detour := preload("../internals/detour.gd")
const Generated := preload("../files/generated.gd")
const LineMaps := preload("../open/line_maps.gd")
const Navigator := preload("../open/navigator.gd")
const Settings := preload("../command/settings.gd")

const STEP_ICONS: Array[String] = ["DebugNext", "DebugStep"]
const OTHER_ICONS: Array[String] = ["DebugContinue", "DebugOut"]

var _panel: Node
var _is_breakpoint: Callable
var _buttons := {}
## The button of the step that is under way, or null.
var _step: Button
var _is_error := false
## Whether the editor must not open the place of this stop.
var _is_hidden := false
## The last stop in Lisp: its script, its line there, and the stack's depth.
var _last := ["", 0, 0]


func _init(panel: Node, is_breakpoint: Callable) -> void:
	_panel = panel
	_is_breakpoint = is_breakpoint
	for icon: String in STEP_ICONS + OTHER_ICONS:
		var button := Debugger.button(panel, icon)
		if button:
			_buttons[button] = button if icon in STEP_ICONS else null
			button.pressed.connect(_on_pressed.bind(button))
	Debugger.listen("debug_data", _on_message, panel)
	Debugger.listen("stopped", _on_pressed.bind(null), panel)
	add_child(Detour.new(Debugger.frame_connection(panel), func() -> bool: return _is_hidden))


## The Debug menu takes the same keys, and then no button is pressed.
func _input(event: InputEvent) -> void:
	for button: Button in _buttons if event is InputEventKey and event.is_pressed() else {}:
		if button.shortcut and button.shortcut.matches_event(event):
			_on_pressed(button)


func _on_pressed(button: Button) -> void:
	_step = _buttons.get(button)


## It comes before the editor's own handling of the message, which selects the top frame.
func _on_message(message: String, data: Array) -> void:
	if message == "debug_enter" and data.size() > 1:
		_is_error = data[1] != "Breakpoint"
	elif message == "stack_dump" and data.size() > 3 and Settings.opens_lisp():
		var script := _script(str(data[1]))
		var goes_on := _is_within_line(script, data[2], data[0])
		_is_hidden = (
			goes_on or (Generated.is_generated(script) and not Generated.has_source(script))
		)
		_step = _step if goes_on else null
		_after_stop.call_deferred()


func _after_stop() -> void:
	var was_hidden := _is_hidden
	_is_hidden = false
	if _step:
		_step.pressed.emit()
	elif was_hidden:
		_select_own_frame()


func _is_within_line(script: Script, line: int, depth: int) -> bool:
	var is_stepping := _step != null and not _is_error and not Navigator.is_viewing_generated()
	if not Generated.has_source(script):
		return is_stepping and Generated.is_generated(script)
	var file := script.resource_path
	var last := _last
	_last = [file, line, depth]
	# A line that is not a later one is the next turn of a loop.
	if not (is_stepping and [file, depth] == [last[0], last[2]] and line > last[1]):
		return false
	var source_line := LineMaps.place(file, line).x
	var is_same := source_line > 0 and source_line == LineMaps.place(file, last[1]).x
	return is_same and not _is_breakpoint.call("%s:%d" % [file, line])


## An error in the runtime library is shown at the Lisp that called it.
func _select_own_frame() -> void:
	for row in Debugger.frames(_panel):
		var script := _script(row.get_metadata(0).file)
		if Generated.has_source(script) or not Generated.is_generated(script):
			row.select(0)
			return


static func _script(file: String) -> Script:
	return load(file) if file.get_extension() == "gd" and FileAccess.file_exists(file) else null
