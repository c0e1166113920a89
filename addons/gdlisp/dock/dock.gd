@tool
extends VBoxContainer
## The bottom panel: a bar with the state and the buttons, a notice, the problems and a prompt.

signal location_chosen(file: String, line: int, column: int)
signal source_requested
## What the tab should show, so that a closed dock still tells errors from warnings.
signal tab_changed(title: String, icon: String, color: Color)

const Builds := preload("../watch/builds.gd")
const Console := preload("../live/console.gd")
const ProblemTree := preload("problem_tree.gd")

## The text, icon and theme color of each state.
const STATES := {
	"stopped": ["Not running", "Stop", "font_disabled_color"],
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

var console := Console.new()

var _builds: Builds
var _buttons := {}
var _bar := HBoxContainer.new()
var _icon := TextureRect.new()
var _state := Label.new()
var _summary := Label.new()
var _notice := Label.new()
var _problems := ProblemTree.new()


func _init(builds: Builds) -> void:
	_builds = builds
	name = "GDLisp"
	auto_translate_mode = AUTO_TRANSLATE_MODE_DISABLED
	custom_minimum_size.y = 180 * EditorInterface.get_editor_scale()
	_icon.stretch_mode = TextureRect.STRETCH_KEEP_CENTERED
	_summary.size_flags_horizontal = SIZE_EXPAND_FILL
	_summary.text_overrun_behavior = TextServer.OVERRUN_TRIM_ELLIPSIS
	_notice.autowrap_mode = TextServer.AUTOWRAP_WORD_SMART
	_notice.max_lines_visible = 10
	_problems.size_flags_vertical = SIZE_EXPAND_FILL
	_add(_bar, {"Icon": _icon, "State": _state, "Summary": _summary})
	_add(self, {"Bar": _bar, "Notice": _notice, "Problems": _problems, "Console": console})
	_add_button("Adopt", "Replace the foreign .gd files, and keep a backup of each.", builds.adopt)
	_add_button("Source", "Go from the caret in a .gd file to its Lisp.", source_requested.emit)
	_add_button("Rebuild", "Compile every module again.", builds.rebuild)
	_add_button("Start", "Start the watcher.", builds.start)
	_add_button("Stop", "Stop the watcher, if the editor started it.", builds.stop)
	_problems.location_chosen.connect(location_chosen.emit)
	console.location_chosen.connect(location_chosen.emit)
	console.visibility_changed.connect(_share_room)
	builds.changed.connect(_update)
	theme_changed.connect(_update, CONNECT_DEFERRED)


func _add(parent: Control, children: Dictionary) -> void:
	for key: String in children:
		children[key].name = key
		parent.add_child(children[key])


func _add_button(text: String, tooltip: String, action: Callable) -> void:
	var button := Button.new()
	button.text = text
	button.tooltip_text = tooltip
	button.theme_type_variation = "FlatButton"
	button.pressed.connect(action)
	_buttons[text] = button
	_add(_bar, {text: button})


func _update() -> void:
	if not is_inside_tree():
		return
	var status := _builds.status
	var look: Array = STATES[_builds.state()]
	_state.text = look[0]
	_icon.texture = get_theme_icon(look[1], "EditorIcons")
	_state.add_theme_color_override("font_color", get_theme_color(look[2], "Editor"))
	_problems.show_diagnostics(status.diagnostics)
	if status.state != "building":
		_summary.text = "" if status.problem else _describe_build()
	var has_foreign_files := status.has_code("foreign-file")
	var notices := [_builds.notice, status.problem, FOREIGN if has_foreign_files else ""]
	_notice.text = "\n".join(notices.filter(func(text: String) -> bool: return text != ""))
	_notice.visible = _notice.text != ""
	_notice.add_theme_color_override("font_color", get_theme_color("warning_color", "Editor"))
	_update_buttons(has_foreign_files)
	_update_tab()
	_share_room()


func _share_room() -> void:
	_problems.visible = not console.visible or _problems.errors + _problems.warnings > 0


func _update_tab() -> void:
	var count := _problems.errors + _problems.warnings
	var icon := ("Error" if _problems.errors else "") + ("Warning" if _problems.warnings else "")
	var color := get_theme_color("error_color" if _problems.errors else "warning_color", "Editor")
	var title := "GDLisp (%d)" % count if count else "GDLisp"
	tab_changed.emit(title, icon, color if count else Color(0, 0, 0, 0))


func _update_buttons(has_foreign_files: bool) -> void:
	for key: String in _buttons:
		_buttons[key].icon = get_theme_icon(BUTTON_ICONS[key], "EditorIcons")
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
