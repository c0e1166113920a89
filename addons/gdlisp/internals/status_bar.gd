@tool
extends RefCounted
## The bar below a tab's text, which only a script's tab fills. If it is not there, nothing shows.

signal message_clicked
signal count_clicked(is_error: bool)

const Senders := preload("senders.gd")

var _message: RichTextLabel
var _counts: Array[Button] = []


func _init(code: CodeEdit) -> void:
	var holder := code.get_parent()
	_message = Senders.of(holder, "_error_pressed") as RichTextLabel
	if _message:
		_message.gui_input.connect(_on_message_input)
	for method: String in ["_error_button_pressed", "_warning_button_pressed"]:
		_counts.append(Senders.of(holder, method) as Button)
		if _counts[-1]:
			_counts[-1].pressed.connect(_on_count_pressed.bind(_counts.size() == 1))


## The first line shows, and the tooltip has all.
func show_message(text: String, color: Color) -> void:
	if _message and _message.tooltip_text != text:
		_message.clear()
		_message.push_color(color)
		_message.add_text(text.replace("\nhint:", "; hint:").get_slice("\n", 0))
		_message.tooltip_text = text


func show_counts(errors: int, warnings: int) -> void:
	for index in _counts.size():
		var count := warnings if index else errors
		if _counts[index]:
			_counts[index].text = str(count)
			_counts[index].visible = count > 0


## The editor writes it only when it sets the indentation itself.
static func show_indentation(code: CodeEdit) -> void:
	var editors := TranslationServer.get_or_add_domain("godot.editor")
	var words := ["Tabs", "Spaces"].map(editors.translate.bind("Indentation"))
	for label: Label in code.get_parent().find_children("*", "Label", true, false):
		if words.has(StringName(label.text)):
			label.text = words[int(code.indent_use_spaces)]


func _on_message_input(event: InputEvent) -> void:
	if event is InputEventMouseButton and event.pressed and event.button_index == MOUSE_BUTTON_LEFT:
		message_clicked.emit()


func _on_count_pressed(is_error: bool) -> void:
	count_clicked.emit(is_error)
