@tool
extends Node
## Keeps one tab for each text file, and keeps a Lisp tab that has no edits equal to its file.

signal lisp_opened(tab: ScriptEditorBase)

const Generated := preload("generated.gd")
const Tabs := preload("../internals/tabs.gd")
const TextChange := preload("text_change.gd")

## The last path of each tab, by its instance id.
var _paths := {}


func work() -> void:
	var paths := {}
	for tab: ScriptEditorBase in Tabs.all():
		if is_instance_valid(tab) and not Tabs.path_of(tab) and _paths.get(tab.get_instance_id()):
			_take_back(tab, _paths[tab.get_instance_id()])
	for tab: ScriptEditorBase in Tabs.all():
		var path := Tabs.path_of(tab)
		paths[tab.get_instance_id()] = path
		if path.get_extension() == "lisp" and not _paths.has(tab.get_instance_id()):
			# The editor may have kept the text from the last time that the file was open.
			if take_file(tab):
				Tabs.code_of(tab).clear_undo_history()
				Tabs.mark_saved(tab)
			lisp_opened.emit(tab)
	_paths = paths


static func take_files() -> void:
	for tab: ScriptEditorBase in Tabs.with_lisp():
		take_file(tab)


## Tells whether the text changed. A tab with unsaved edits is left for the editor to ask about.
static func take_file(tab: ScriptEditorBase, drop_edits := false) -> bool:
	var code := Tabs.code_of(tab)
	var path := Tabs.path_of(tab)
	if (Tabs.is_unsaved(tab) and not drop_edits) or not FileAccess.file_exists(path):
		return false
	var text := Generated.read(path)
	if text == code.text and not drop_edits:
		return false
	TextChange.new(code.text, text).apply(code)
	Tabs.mark_saved(tab)
	return true


## For a tab whose file and whose unsaved text have both been changed, in the same way.
static func rebase(tab: ScriptEditorBase, unsaved_text: String) -> void:
	var code := Tabs.code_of(tab)
	Tabs.mark_saved(tab)
	# Setting a text makes a new version, also if it is the same, so the tab is unsaved again.
	TextChange.new(code.text, unsaved_text).apply(code)


## Find in Files and File > Open make a second tab for a text file, and the first loses its path.
func _take_back(tab: ScriptEditorBase, path: String) -> void:
	var twin := Tabs.find(path)
	if not twin or Tabs.file_of(tab) is Script or Tabs.is_unsaved(twin):
		return
	var code := Tabs.code_of(tab)
	var shown := Tabs.code_of(twin)
	var line := TextChange.new(shown.text, code.text).follow(shown.get_caret_line())
	var columns := Vector2i(shown.get_selection_origin_column(), shown.get_caret_column())
	var has_selection := shown.has_selection()
	Tabs.close(twin)
	Tabs.file_of(tab).take_over_path(path)
	Tabs.select(tab)
	if has_selection:
		code.select(line, columns.x, line, columns.y)
		code.center_viewport_to_caret.call_deferred()
