@tool
extends EditorPlugin
## Joins the parts to the editor. Disabling the plugin undoes all that `_enter_tree` does.

const Breakpoints := preload("debug/breakpoints.gd")
const Builds := preload("watch/builds.gd")
const Caret := preload("live/caret.gd")
const Creator := preload("create/creator.gd")
const Dock := preload("dock/dock.gd")
const Editing := preload("edit/editing.gd")
const EngineApi := preload("watch/engine_api.gd")
const ExportCheck := preload("watch/export_check.gd")
const Games := preload("debug/games.gd")
const Generated := preload("files/generated.gd")
const Handlers := preload("create/handlers.gd")
const LispFiles := preload("files/lisp_files.gd")
const Menus := preload("menus.gd")
const Moves := preload("files/moves.gd")
const Navigator := preload("open/navigator.gd")
const OpenFiles := preload("files/open_files.gd")
const Parts := preload("internals/parts.gd")
const Process := preload("command/process.gd")
const Redirect := preload("open/redirect.gd")
const Reloader := preload("files/reloader.gd")
const Removals := preload("files/removals.gd")
const Settings := preload("command/settings.gd")
const Tabs := preload("internals/tabs.gd")

const GO_TO_SOURCE := "Go to Lisp Source"

var builds: Builds
var dock: Dock
var games := Games.new()

var _breakpoints := Breakpoints.new()
var _caret := Caret.new()
var _creator := Creator.new()
var _editing := Editing.new()
var _engine_api := EngineApi.new()
var _export_check := ExportCheck.new()
var _handlers := Handlers.new()
var _lisp_files := LispFiles.new()
var _menus := Menus.new(self)
var _moves := Moves.new()
var _open_files := OpenFiles.new()
var _redirect := Redirect.new()
var _reloader := Reloader.new()
var _removals := Removals.new()
var _tab_button: Button
var _is_working := false


func _enter_tree() -> void:
	Settings.add()
	Process.ask_for_readable_output(true)
	builds = Builds.new()
	dock = Dock.new(builds)
	_tab_button = add_control_to_bottom_panel(dock, "GDLisp")
	_connect_parts()
	for part: Node in [_lisp_files, builds, _engine_api, _menus, _breakpoints, games, _caret]:
		add_child(part)
	for part: Node in [_open_files, _moves, _removals, _reloader, _redirect, _handlers, _creator]:
		add_child(part)
	add_child(_editing)
	dock.add_child(_editing.row)
	add_debugger_plugin(games.debugger_plugin)
	add_export_plugin(_export_check)
	_add_menus()


func _exit_tree() -> void:
	remove_export_plugin(_export_check)
	remove_debugger_plugin(games.debugger_plugin)
	remove_control_from_bottom_panel(dock)
	dock.free()
	Process.ask_for_readable_output(false)
	Settings.remove()
	Tabs.forget_all()


func _disable_plugin() -> void:
	_lisp_files.stop_listing()


## Parts act on the editor only in their `work`. The editor runs frames in the middle of its own
## work, and of ours, and may crash if it is called then.
func _process(_delta: float) -> void:
	if _is_working or Parts.is_busy() or Builds.is_exporting():
		return
	_is_working = true
	for part: Node in [_open_files, _redirect, _handlers, games, _editing]:
		part.work()
	for part: Node in [_lisp_files, _moves, _removals, _reloader, _creator]:
		if not EditorInterface.get_resource_filesystem().is_scanning():
			part.work()
	if builds.watcher.is_running():
		_engine_api.work()
	_is_working = false


## The editor calls it before it saves a scene.
func _apply_changes() -> void:
	for scene in EditorInterface.get_open_scene_roots():
		if scene:
			Removals.link_scripts(scene)


## The editor asks before Play.
func _build() -> bool:
	if not Settings.requires_clean_build() or builds.finish():
		_process(0)
		return true
	builds.refuse_play()
	make_bottom_panel_item_visible(dock)
	return false


func _run_scene(_scene: String, arguments: PackedStringArray) -> PackedStringArray:
	return Breakpoints.as_arguments() + arguments


## Brings the dock forward with a message, unless that is empty.
func tell(text: String) -> void:
	builds.tell(text)
	if text:
		make_bottom_panel_item_visible(dock)


func _connect_parts() -> void:
	dock.location_chosen.connect(Navigator.open)
	dock.source_requested.connect(_go_to_source)
	dock.tab_changed.connect(_set_tab)
	builds.status_changed.connect(_reloader.follow)
	_reloader.arriving.connect(_moves.recognize)
	_reloader.reloaded.connect(games.reload)
	_removals.build_needed.connect(builds.finish)
	_breakpoints.changed.connect(games.update_breakpoints)
	for part: Node in [_moves, _removals, _creator]:
		part.files_changed.connect(_reloader.refresh)
	for part: Node in [_moves, _removals, _creator, _handlers, _engine_api, _editing, _caret]:
		part.noticed.connect(tell)
	for part: Node in [_menus, _breakpoints, _editing, _caret]:
		_open_files.lisp_opened.connect(part.serve_lisp_tab)
	_connect_prompt()


func _connect_prompt() -> void:
	var show_dock := make_bottom_panel_item_visible.bind(dock)
	games.started.connect(dock.console.open)
	games.all_stopped.connect(dock.console.hide)
	games.told.connect(dock.console.take)
	dock.console.asked.connect(games.ask)
	dock.console.attention_needed.connect(show_dock)
	_caret.asked.connect(games.ask)
	_caret.asked.connect(show_dock.unbind(2))


func _add_menus() -> void:
	var always := func(_paths: PackedStringArray) -> bool: return true
	_menus.add_command(GO_TO_SOURCE, _go_to_source, false)
	_menus.add_command("Show Generated GDScript", _show_generated, true)
	_menus.add_command("Format Lisp", _editing.format, true)
	_menus.add_command("Evaluate in the Game", _caret.evaluate, true)
	_menus.add_entry(
		EditorContextMenuPlugin.CONTEXT_SLOT_SCRIPT_EDITOR_CODE,
		GO_TO_SOURCE,
		"Search",
		_is_script_generated.unbind(1),
		_go_to_source.unbind(1)
	)
	_menus.add_entry(
		EditorContextMenuPlugin.CONTEXT_SLOT_FILESYSTEM_CREATE,
		"Lisp Script...",
		"ScriptCreate",
		always,
		_creator.new_script
	)
	_menus.add_entry(
		EditorContextMenuPlugin.CONTEXT_SLOT_SCENE_TREE,
		"Attach Lisp Script...",
		"ScriptCreate",
		func(paths: PackedStringArray) -> bool: return not paths.is_empty(),
		_creator.attach_script
	)
	_menus.add_entry(
		EditorContextMenuPlugin.CONTEXT_SLOT_FILESYSTEM,
		"Convert to Lisp",
		"Script",
		func(paths: PackedStringArray) -> bool: return Array(paths).any(Creator.is_convertible),
		_creator.convert
	)


func _is_script_generated() -> bool:
	return Generated.has_source(EditorInterface.get_script_editor().get_current_script())


func _go_to_source() -> void:
	tell(Navigator.go_to_source())


func _show_generated() -> void:
	tell(Navigator.show_generated())


func _set_tab(title: String, icon: String, color: Color) -> void:
	Parts.set_tab(dock, _tab_button, title, icon, color)
