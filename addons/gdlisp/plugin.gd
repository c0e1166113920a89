@tool
extends EditorPlugin
## Joins the parts to the editor. Disabling the plugin undoes all that `_enter_tree` does.

const Builds := preload("builds.gd")
const Dock := preload("dock.gd")
const ExportCheck := preload("export_check.gd")
const LispFiles := preload("lisp_files.gd")
const LiveReload := preload("live_reload.gd")
const Navigator := preload("navigator.gd")
const Reloader := preload("reloader.gd")
const Settings := preload("settings.gd")
const SourceMenu := preload("source_menu.gd")

const PALETTE_KEY := "gdlisp/go_to_source"

var builds: Builds
var dock: Dock

var _export_check := ExportCheck.new()
var _lisp_files := LispFiles.new()
var _live_reload := LiveReload.new()
var _reloader := Reloader.new()
var _source_menu := SourceMenu.new()
var _tab_button: Button


func _enter_tree() -> void:
	Settings.add()
	builds = Builds.new()
	dock = Dock.new(builds)
	dock.location_chosen.connect(Navigator.open)
	dock.source_requested.connect(go_to_source)
	dock.title_changed.connect(_set_title)
	_tab_button = add_control_to_bottom_panel(dock, "GDLisp")
	builds.status_changed.connect(_reloader.follow)
	_reloader.reloaded.connect(_live_reload.send)
	_source_menu.action = go_to_source
	add_child(_lisp_files)
	add_child(builds)
	add_child(_reloader)
	add_debugger_plugin(_live_reload)
	add_export_plugin(_export_check)
	add_context_menu_plugin(EditorContextMenuPlugin.CONTEXT_SLOT_SCRIPT_EDITOR_CODE, _source_menu)
	add_tool_menu_item(SourceMenu.TITLE, go_to_source)
	EditorInterface.get_command_palette().add_command(SourceMenu.TITLE, PALETTE_KEY, go_to_source)


func _exit_tree() -> void:
	EditorInterface.get_command_palette().remove_command(PALETTE_KEY)
	remove_tool_menu_item(SourceMenu.TITLE)
	remove_context_menu_plugin(_source_menu)
	remove_export_plugin(_export_check)
	remove_debugger_plugin(_live_reload)
	remove_control_from_bottom_panel(dock)
	dock.free()
	Settings.remove()


func _disable_plugin() -> void:
	_lisp_files.stop_listing()


## The editor asks before Play.
func _build() -> bool:
	if not Settings.requires_clean_build() or builds.finish():
		_reloader.reload_pending()
		return true
	builds.refuse_play()
	make_bottom_panel_item_visible(dock)
	return false


func go_to_source() -> void:
	var problem := Navigator.go_to_source()
	builds.notify(problem)
	if problem:
		make_bottom_panel_item_visible(dock)


func _set_title(title: String) -> void:
	_tab_button.text = title
	# From Godot 4.6 on, the button is a stand-in, and the tab belongs to an EditorDock.
	if dock.get_parent().is_class("EditorDock"):
		dock.get_parent().set("title", title)
