@tool
extends Node
## Fills the script editor's list of methods, which it leaves empty for a text file.

const Document := preload("document.gd")
const Senders := preload("../internals/senders.gd")
const Tabs := preload("../internals/tabs.gd")

const IS_SORTED := "text_editor/script_list/sort_members_outline_alphabetically"
const PAUSE_MILLISECONDS := 300
## The protocol's kinds of symbol for a method and for a function.
const LISTED := [6, 12]

var _document: Document
var _list := (
	Senders.of(EditorInterface.get_script_editor(), "_members_overview_selected") as ItemList
)
var _filter := (
	Senders.of(EditorInterface.get_script_editor(), "_filter_methods_text_changed") as LineEdit
)
## Each is a name and a line.
var _methods := []
## When to ask again, or 0.
var _due_at := 0


func _init(document: Document) -> void:
	_document = document
	document.sent.connect(_on_sent)


func _exit_tree() -> void:
	if _is_shown():
		_list.clear()


## The editor empties the list when it likes.
func work() -> void:
	if not _is_shown():
		return
	if _due_at and Time.get_ticks_msec() >= _due_at:
		_document.ask("textDocument/documentSymbol", {}, _on_answer)
		_due_at = 0
	if _list.item_count == 0:
		_fill()


func _is_shown() -> bool:
	var is_there := is_instance_valid(_list) and is_instance_valid(_document.tab)
	return is_there and _document.tab == Tabs.current()


func _on_sent() -> void:
	_due_at = Time.get_ticks_msec() + (PAUSE_MILLISECONDS if _methods else 0)


func _on_answer(symbols: Variant, _is_current: bool) -> void:
	var methods := _methods_in(symbols) if symbols else []
	if methods != _methods:
		_methods = methods
		if _is_shown():
			_list.clear()
			_fill()


func _fill() -> void:
	var methods := _methods.duplicate()
	if EditorInterface.get_editor_settings().get_setting(IS_SORTED):
		methods.sort()
	for method: Array in methods:
		if not _filter or _filter.text.is_subsequence_ofn(method[0]):
			_list.set_item_metadata(_list.add_item(method[0]), method[1])


static func _methods_in(symbols: Array) -> Array:
	var found := []
	for symbol: Dictionary in symbols:
		if int(symbol.kind) in LISTED:
			found.append([symbol.name, int(symbol.range.start.line)])
		found += _methods_in(symbol.get("children", []))
	return found
