@tool
extends Node
## The signature of the call that is being typed, with the parameter at the caret marked.

const Document := preload("document.gd")

const MARK := "\uffff"

var shown := "":
	set(text):
		shown = text
		if is_instance_valid(_document.code):
			_document.code.set_code_hint(text)

var _document: Document
var _is_typing := false
var _is_due := false
var _is_waiting := false


func _init(document: Document) -> void:
	name = "Hints"
	_document = document
	document.code.gui_input.connect(_on_input)
	document.code.focus_exited.connect(_hide)
	document.server.stopped.connect(_on_stopped)


func _exit_tree() -> void:
	_hide()


func work() -> void:
	if _is_due and not _is_waiting:
		_is_due = false
		_is_waiting = _document.ask_at("textDocument/signatureHelp", _document.caret(), _on_answer)


func _on_input(event: InputEvent) -> void:
	if not event.is_pressed() or (event is InputEventKey and event.keycode == KEY_SHIFT):
		return
	if event is InputEventKey and event.unicode >= 32 and not event.is_command_or_control_pressed():
		if char(event.unicode) in " )":
			_is_typing = true
			_is_due = true
	elif event.is_action("ui_text_backspace"):
		_is_due = _is_typing
	elif event is not InputEventKey or _document.code.get_code_completion_selected_index() < 0:
		_hide()


func _on_answer(help: Variant, _is_current: bool) -> void:
	_is_waiting = false
	if not (help and _is_typing):
		shown = ""
		return
	var signature: Dictionary = help.signatures[0]
	var label: String = signature.label
	if help.activeParameter < signature.parameters.size():
		var ends: Array = signature.parameters[int(help.activeParameter)].label
		label = label.insert(ends[1], MARK).insert(ends[0], MARK)
	shown = label


func _on_stopped() -> void:
	_is_waiting = false
	_hide()


func _hide() -> void:
	_is_typing = false
	_is_due = false
	shown = ""
