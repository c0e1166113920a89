@tool
extends Node
## A Lisp tab, as the server knows it. Its children are the tab's features.

## The server has a new text.
signal sent
## For the text as it is now.
signal diagnosed(diagnostics: Array)

const Server := preload("server.gd")
const Tabs := preload("../internals/tabs.gd")

var server: Server
var tab: ScriptEditorBase
var code: CodeEdit
var uri := ""

var _version := 0
var _is_edited := true
## Godot writes these into JSON as they are, which JSON forbids.
var _control_characters := RegEx.create_from_string("[\\x01-\\x08\\x0b-\\x1f]")


func _init(language_server: Server, lisp_tab: ScriptEditorBase) -> void:
	server = language_server
	tab = lisp_tab
	code = Tabs.code_of(tab)
	code.lines_edited_from.connect(_on_edited.unbind(2))
	code.text_set.connect(_on_edited)
	server.stopped.connect(_on_stopped)
	server.diagnosed.connect(_on_diagnosed)


func _exit_tree() -> void:
	_close()


## Sends the text if it has changed, and tells whether the server has it.
func sync() -> bool:
	var path := Tabs.path_of(tab)
	if path.get_extension() != "lisp":
		_close()
	elif server.is_ready and not server.is_stuck():
		_send(Server.uri_of(path))
		return true
	return false


## `on_result` gets the result, and whether the text is still that of the question.
func ask(method: String, parameters: Dictionary, on_result: Callable) -> bool:
	if not sync():
		return false
	parameters.textDocument = {"uri": uri}
	server.ask(method, parameters, _on_result.bind(_version, on_result))
	return true


func ask_at(method: String, place: Vector2i, on_result: Callable) -> bool:
	return ask(method, {"position": position_of(place)}, on_result)


## A place has the column as its x, and the line as its y.
func caret() -> Vector2i:
	return Vector2i(code.get_caret_column(), code.get_caret_line())


static func position_of(place: Vector2i) -> Dictionary:
	return {"line": place.y, "character": place.x}


static func place_of(position: Dictionary) -> Vector2i:
	return Vector2i(position.character, position.line)


## Carets and breakpoints stay with their code.
func apply(edit: Dictionary) -> void:
	var from := place_of(edit.range.start)
	var to := place_of(edit.range.end)
	if from != to:
		code.remove_text(from.y, from.x, to.y, to.x)
	if edit.newText:
		code.insert_text(edit.newText, from.y, from.x)


func _send(new_uri: String) -> void:
	if new_uri == uri and not _is_edited:
		return
	_is_edited = false
	_version += 1
	var text := _control_characters.sub(code.text, " ", true)
	var identity := {"uri": new_uri, "version": _version}
	if new_uri == uri:
		var change := {"textDocument": identity, "contentChanges": [{"text": text}]}
		server.tell("textDocument/didChange", change)
	else:
		_close()
		identity.merge({"languageId": "gdlisp", "text": text})
		server.tell("textDocument/didOpen", {"textDocument": identity})
	uri = new_uri
	sent.emit()


func _close() -> void:
	if uri:
		server.tell("textDocument/didClose", {"textDocument": {"uri": uri}})
		_on_stopped()


func _on_edited() -> void:
	_is_edited = true


func _on_stopped() -> void:
	uri = ""
	diagnosed.emit([])


func _on_diagnosed(of_uri: String, version: int, diagnostics: Array) -> void:
	if of_uri == uri and version == _version and not _is_edited:
		diagnosed.emit(diagnostics)


func _on_result(result: Variant, version: int, on_result: Callable) -> void:
	if is_instance_valid(code):
		on_result.call(result, version == _version and not _is_edited)
