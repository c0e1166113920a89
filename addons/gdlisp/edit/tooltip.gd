@tool
extends PanelContainer
## A name's description, over the text of its tab. It takes neither the focus nor the pointer.

const WIDTH := 560
const MOST_CHARACTERS := 900
const MARKDOWN := (
	"(?s)(?<fence>`{3,})\\w*\\n(?<block>.*?)\\n\\k<fence>|`(?<code>[^`\\n]+)`|\\\\(?<plain>.)"
	+ "|\\*+|(?<text>[^`\\\\*]+|.)"
)

var _label := RichTextLabel.new()
var _markdown := RegEx.create_from_string(MARKDOWN)


func _init() -> void:
	visible = false
	top_level = true
	mouse_filter = MOUSE_FILTER_IGNORE
	_label.mouse_filter = MOUSE_FILTER_IGNORE
	_label.auto_translate_mode = AUTO_TRANSLATE_MODE_DISABLED
	_label.scroll_active = false
	_label.add_theme_stylebox_override("normal", StyleBoxEmpty.new())
	add_child(_label)


func clear() -> void:
	_label.clear()


func add_message(text: String, color: Color) -> void:
	_new_paragraph()
	_label.push_color(color)
	_label.add_text(text)
	_label.pop()


## As much of it as the server writes: code, emphasis and escapes.
func add_markdown(text: String) -> void:
	if text:
		_new_paragraph()
	for piece in _markdown.search_all(text):
		if _label.get_total_character_count() > MOST_CHARACTERS:
			_label.add_text(" …")
			return
		var code := piece.get_string("block") + piece.get_string("code")
		if code:
			_label.push_font(get_theme_font("source", "EditorFonts"))
			_label.push_color(get_theme_color("code_color", "EditorHelp"))
			_label.add_text(code)
			_label.pop_all()
		var prose := piece.get_string("plain") + piece.get_string("text")
		_label.add_text(prose.replace("\n\n", "\n"))


## Below this part of its parent, or above it if there is no room.
func show_by(area: Rect2) -> void:
	var panel: StyleBox = get_theme_stylebox("panel", "TooltipPanel").duplicate()
	panel.set_content_margin_all(8 * EditorInterface.get_editor_scale())
	add_theme_stylebox_override("panel", panel)
	show()
	_label.size.x = WIDTH * EditorInterface.get_editor_scale()
	_label.custom_minimum_size = Vector2(
		_label.get_content_width() + 2, _label.get_content_height()
	)
	reset_size()
	var room: Rect2 = get_parent().get_global_rect()
	var corner := room.position + Vector2(area.position.x, area.end.y)
	if corner.y + size.y > room.end.y:
		corner.y -= area.size.y + size.y
	global_position = Vector2(minf(corner.x, room.end.x - size.x), corner.y).max(Vector2.ZERO)


func _new_paragraph() -> void:
	if _label.get_total_character_count():
		_label.add_text("\n")
