tool
extends VBoxContainer
# The bottom panel: a bar with the state and the buttons, a notice, and the problems.

signal location_chosen(file, line, column)
signal source_requested
signal title_changed(title)

const Builds := preload("builds.gd")
const ProblemTree := preload("problem_tree.gd")

# The text, icon and theme color of each state.
const STATES := {
	"stopped": ["Not running", "Stop", "disabled_font_color"],
	"starting": ["Starting", "Reload", "font_color"],
	"building": ["Building", "Reload", "accent_color"],
	"unknown": ["Running", "StatusWarning", "warning_color"],
	"ok": ["OK", "StatusSuccess", "success_color"],
	"failed": ["Failed", "StatusError", "error_color"],
}
const BUTTON_ICONS := {
	"Adopt": "Override", "Source": "Search", "Rebuild": "Reload", "Start": "Play", "Stop": "Stop"
}
const FOREIGN := "Some .gd files were not written by gdlisp. Adopt keeps them as .gd.bak files."

var _builds: Builds
var _buttons := {}
var _bar := HBoxContainer.new()
var _icon := TextureRect.new()
var _state := Label.new()
var _summary := Label.new()
var _notice := Label.new()
var _problems := ProblemTree.new()


func _init(builds: Builds, editor_scale: float) -> void:
	_builds = builds
	name = "GDLisp"
	rect_min_size.y = 180 * editor_scale
	_icon.stretch_mode = TextureRect.STRETCH_KEEP_CENTERED
	_summary.size_flags_horizontal = SIZE_EXPAND_FILL
	_summary.clip_text = true
	_notice.autowrap = true
	_notice.max_lines_visible = 10
	_problems.size_flags_vertical = SIZE_EXPAND_FILL
	_add(_bar, {"Icon": _icon, "State": _state, "Summary": _summary})
	_add(self, {"Bar": _bar, "Notice": _notice, "Problems": _problems})
	_add_button("Adopt", "Replace the foreign .gd files, and keep a backup of each.")
	_add_button("Source", "Go from the caret in a .gd file to its Lisp.")
	_add_button("Rebuild", "Compile every module again.")
	_add_button("Start", "Start the watcher.")
	_add_button("Stop", "Stop the watcher, if the editor started it.")
	for action in ["Adopt", "Rebuild", "Start", "Stop"]:
		_buttons[action].connect("pressed", builds, action.to_lower())
	_buttons.Source.connect("pressed", self, "emit_signal", ["source_requested"])
	_problems.connect("location_chosen", self, "_on_location_chosen")
	builds.connect("changed", self, "_update")


func _notification(what: int) -> void:
	if what == NOTIFICATION_THEME_CHANGED:
		call_deferred("_update")


func _add(parent: Control, children: Dictionary) -> void:
	for key in children:
		children[key].name = key
		children[key].set_message_translation(false)
		parent.add_child(children[key])


func _add_button(text: String, tooltip: String) -> void:
	var button := ToolButton.new()
	button.text = text
	button.hint_tooltip = tooltip
	_buttons[text] = button
	_add(_bar, {text: button})


func _on_location_chosen(file: String, line: int, column: int) -> void:
	emit_signal("location_chosen", file, line, column)


func _update() -> void:
	if not is_inside_tree():
		return
	var status := _builds.status
	var look: Array = STATES[_builds.state()]
	_state.text = look[0]
	_icon.texture = get_icon(look[1], "EditorIcons")
	_state.add_color_override("font_color", get_color(look[2], "Editor"))
	_problems.show_diagnostics(status.diagnostics)
	if status.state != "building":
		_summary.text = "" if status.problem else _describe_build()
	var has_foreign_files := status.has_code("foreign-file")
	var notices := [_builds.notice, status.problem, FOREIGN if has_foreign_files else ""]
	_notice.text = "\n".join("\n".join(notices).split("\n", false))
	_notice.visible = _notice.text != ""
	_notice.add_color_override("font_color", get_color("warning_color", "Editor"))
	_update_buttons(has_foreign_files)
	var count := _problems.errors + _problems.warnings
	emit_signal("title_changed", "GDLisp (%d)" % count if count else "GDLisp")


func _update_buttons(has_foreign_files: bool) -> void:
	for key in _buttons:
		_buttons[key].icon = get_icon(BUTTON_ICONS[key], "EditorIcons")
	_buttons.Adopt.visible = has_foreign_files
	_buttons.Adopt.disabled = _builds.is_busy()
	_buttons.Rebuild.disabled = _builds.is_busy()
	_buttons.Start.disabled = _builds.watcher.is_ours() or _builds.watcher.is_running()
	_buttons.Stop.disabled = not _builds.watcher.is_ours()


func _describe_build() -> String:
	var status := _builds.status
	var parts := []
	if _problems.errors:
		parts.append(ProblemTree.counted(_problems.errors, "error") + ".")
	if _problems.warnings:
		parts.append(ProblemTree.counted(_problems.warnings, "warning") + ".")
	var figures := [
		status.compiled.size(), ProblemTree.counted(status.modules, "module"), status.milliseconds
	]
	parts.append("Last build: %d of %s in %d ms." % figures)
	if not _builds.watcher.is_running():
		parts.append("It may be out of date.")
	elif not _builds.watcher.is_ours():
		parts.append("The watcher was started outside the editor.")
	return " ".join(parts)
