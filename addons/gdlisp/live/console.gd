@tool
extends VBoxContainer
## The dock's prompt into the running game, under what was typed and answered.

signal asked(kind: String, fields: Dictionary)
signal location_chosen(file: String, line: int, column: int)
## The game needs a restart, which the user must not miss.
signal attention_needed

const COLORS := {
	"error": "error_color",
	"warning": "warning_color",
	"notice": "warning_color",
	"value": "accent_color",
}
const FIRST_PROMPT := "game> "
const MOST_PARAGRAPHS := 2000
const MOST_CHOICES := 60

var _transcript := RichTextLabel.new()
var _prompt := Label.new()
var _line := LineEdit.new()
var _history: Array[String] = []
var _recalled := 0


func _init() -> void:
	name = "Console"
	visible = false
	size_flags_vertical = SIZE_EXPAND_FILL
	_transcript.name = "Transcript"
	_transcript.size_flags_vertical = SIZE_EXPAND_FILL
	_transcript.scroll_following = true
	_transcript.selection_enabled = true
	_transcript.context_menu_enabled = true
	_transcript.meta_underlined = false
	_transcript.meta_clicked.connect(_on_place_clicked)
	_line.size_flags_horizontal = SIZE_EXPAND_FILL
	_line.placeholder_text = "Lisp to run in the game, or (help)"
	_line.keep_editing_on_text_submit = true
	_line.text_submitted.connect(_submit)
	_line.gui_input.connect(_on_key)
	var row := HBoxContainer.new()
	row.add_child(_prompt)
	row.add_child(_line)
	add_child(_transcript)
	add_child(row)


func open() -> void:
	var font := get_theme_font("output_source", "EditorFonts")
	_transcript.add_theme_font_override("normal_font", font)
	_prompt.add_theme_font_override("font", font)
	_line.add_theme_font_override("font", font)
	_transcript.clear()
	_prompt.text = FIRST_PROMPT
	show()


func take(message: Dictionary) -> void:
	match message.kind:
		"prompt":
			_prompt.text = message.text
		"completions":
			_complete(message)
		"show":
			_write(message.text, message.style, message.get("place"))
			if message.style == "notice":
				attention_needed.emit()


func _write(text: String, style := "plain", place: Variant = null) -> void:
	_transcript.push_context()
	_transcript.push_color(get_theme_color(COLORS.get(style, "font_color"), "Editor"))
	if place and place[0].begins_with("res://"):
		_transcript.push_meta(place, RichTextLabel.META_UNDERLINE_ON_HOVER)
	_transcript.add_text(text)
	_transcript.pop_context()
	while _transcript.get_paragraph_count() > MOST_PARAGRAPHS:
		_transcript.remove_paragraph(0)


func _submit(text: String) -> void:
	if text.strip_edges() and _history.slice(-1) != [text]:
		_history.append(text)
	_recalled = _history.size()
	_write(_prompt.text + text + "\n")
	_line.clear()
	asked.emit("line", {"text": text})


func _on_key(event: InputEvent) -> void:
	if event is not InputEventKey or not event.is_pressed():
		return
	match event.get_keycode_with_modifiers():
		KEY_TAB:
			asked.emit("complete", {"line": _line.text.left(_line.caret_column)})
		KEY_ESCAPE:
			asked.emit("interrupt", {})
		KEY_UP:
			_recall(_recalled - 1)
		KEY_DOWN:
			_recall(_recalled + 1)
		_:
			return
	accept_event()


func _recall(index: int) -> void:
	_recalled = clampi(index, 0, _history.size())
	_line.text = _history[_recalled] if _recalled < _history.size() else ""
	_line.caret_column = _line.text.length()


## As a shell does: adds what all choices share, and lists them if that is nothing.
func _complete(answer: Dictionary) -> void:
	var choices: Array = answer.choices
	if choices.is_empty() or answer.line != _line.text.left(_line.caret_column):
		return
	var shared: String = choices[0]
	while not choices[-1].begins_with(shared):
		shared = shared.left(-1)
	_line.insert_text_at_caret(shared.substr(answer.typed.length()))
	if shared == answer.typed and choices.size() > 1:
		var more := " ..." if choices.size() > MOST_CHOICES else ""
		_write("  ".join(choices.slice(0, MOST_CHOICES)) + more + "\n")


func _on_place_clicked(place: Array) -> void:
	location_chosen.emit(place[0], int(place[1]), int(place[2]))
