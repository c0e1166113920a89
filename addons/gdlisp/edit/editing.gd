@tool
extends Node
## Gives each Lisp tab the help of the language server, which starts with the first such tab.

signal noticed(text: String)

const Brackets := preload("brackets.gd")
const Completion := preload("completion.gd")
const Document := preload("document.gd")
const Drops := preload("drops.gd")
const Hints := preload("hints.gd")
const Layout := preload("layout.gd")
const Lookup := preload("lookup.gd")
const Marks := preload("marks.gd")
const Outline := preload("outline.gd")
const Server := preload("server.gd")
const ServerRow := preload("server_row.gd")
const TabSettings := preload("tab_settings.gd")
const Tabs := preload("../internals/tabs.gd")

## For the dock, which owns it.
var row := ServerRow.new()

var _server := Server.new()
var _has_started := false


func _init() -> void:
	_server.trouble_changed.connect(row.show_trouble)
	row.restart_requested.connect(_server.start)


func _exit_tree() -> void:
	_server.stop()


func serve_lisp_tab(tab: ScriptEditorBase) -> void:
	if not _has_started:
		_has_started = true
		_server.start()
	var document := Document.new(_server, tab)
	for feature: GDScript in [
		Brackets, Completion, Drops, Hints, Lookup, Marks, Outline, TabSettings
	]:
		document.add_child(feature.new(document))
	var layout := Layout.new(document)
	layout.name = "Layout"
	layout.noticed.connect(noticed.emit)
	document.add_child(layout)
	add_child(document)


func work() -> void:
	for document: Document in get_children():
		if is_instance_valid(document.tab):
			document.sync()
			document.propagate_call("work")
		else:
			document.free()
	_server.poll()


func format() -> void:
	for document: Document in get_children():
		if document.tab == Tabs.current():
			document.get_node("Layout").format(false)
			return
	noticed.emit("Put the caret in a .lisp file to format it.")
