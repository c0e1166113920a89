@tool
extends Node
## Sets a tab up for Lisp. The editor would turn its spaces into tabs at each Play, and pair quotes.

const Document := preload("document.gd")
const StatusBar := preload("../internals/status_bar.gd")

const NAVIGATION := "text_editor/behavior/navigation/"
const HAS_TOOLTIPS := "text_editor/behavior/documentation/enable_tooltips"
const WORDS := {
	"use_default_word_separators": false,
	"use_custom_word_separators": true,
	"custom_word_separators": " \t()[]{}'`,;:\"@$#",
}

var _code: CodeEdit
var _settings := EditorInterface.get_editor_settings()


func _init(document: Document) -> void:
	_code = document.code
	_suit_lisp()


func _exit_tree() -> void:
	if is_instance_valid(_code):
		_switch_lookup(false)


## The editor applies its own settings to a tab again at times, and no signal tells of them all.
func work() -> void:
	if _code.custom_word_separators != WORDS.custom_word_separators:
		_suit_lisp()


func _suit_lisp() -> void:
	_code.indent_use_spaces = "\n\t" not in _code.text
	if _code.indent_use_spaces:
		_code.indent_size = 2
	StatusBar.show_indentation(_code)
	_code.delimiter_strings = ['" "']
	_code.delimiter_comments = [";", "#| |#"]
	_code.auto_brace_completion_pairs = {"(": ")", "[": "]", "{": "}", '"': '"'}
	_switch_lookup(true)


func _switch_lookup(is_on: bool) -> void:
	_code.symbol_lookup_on_click = is_on
	_code.symbol_tooltip_on_hover = is_on and _settings.get_setting(HAS_TOOLTIPS)
	for key: String in WORDS:
		_code.set(key, WORDS[key] if is_on else _settings.get_setting(NAVIGATION + key))
