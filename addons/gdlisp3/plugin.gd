tool
extends EditorPlugin
# Joins the parts to the editor. `_exit_tree` undoes all that `_enter_tree` does.

const Builds := preload("builds.gd")
const Dock := preload("dock.gd")
const ExportCheck := preload("export_check.gd")
const IndentGuard := preload("indent_guard.gd")
const Locator := preload("locator.gd")
const Navigator := preload("navigator.gd")
const Reloader := preload("reloader.gd")
const Settings := preload("settings.gd")

const SOURCE_TITLE := "Go to Lisp Source"

var builds: Builds
var dock: Dock

var _export_check: ExportCheck
var _navigator: Navigator
var _reloader: Reloader
var _settings: Settings


func _enter_tree() -> void:
	var editor := get_editor_interface()
	_settings = Settings.new(editor.get_editor_settings())
	_settings.add()
	var locator := Locator.new(_settings)
	_navigator = Navigator.new(editor, locator)
	_export_check = ExportCheck.new(editor, locator)
	_reloader = Reloader.new(editor)
	builds = Builds.new(locator)
	dock = Dock.new(builds, editor.get_editor_scale())
	dock.connect("location_chosen", _navigator, "open")
	dock.connect("source_requested", self, "go_to_source")
	dock.connect("title_changed", add_control_to_bottom_panel(dock, "GDLisp"), "set_text")
	builds.connect("status_changed", _reloader, "follow")
	add_child(builds)
	add_child(_reloader)
	add_child(IndentGuard.new(editor))
	add_export_plugin(_export_check)
	add_tool_menu_item(SOURCE_TITLE, self, "go_to_source")


func _exit_tree() -> void:
	remove_tool_menu_item(SOURCE_TITLE)
	remove_export_plugin(_export_check)
	remove_control_from_bottom_panel(dock)
	dock.free()
	_settings.remove()


# The editor asks before Play.
func build() -> bool:
	if not _settings.requires_clean_build() or builds.finish():
		_reloader.reload_pending()
		return true
	builds.refuse_play()
	make_bottom_panel_item_visible(dock)
	return false


func go_to_source(_menu_data = null) -> void:
	var problem := _navigator.go_to_source()
	builds.notify(problem)
	if problem:
		make_bottom_panel_item_visible(dock)
