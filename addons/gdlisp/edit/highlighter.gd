@tool
extends EditorSyntaxHighlighter
## Colors GDLisp with the script editor's theme.

const STRING_REST := '(?:[^"\\\\]|\\\\.?)*+'
const WORD := "[^\\s()\\[\\]{}\";'`,:]+"
const KEYWORDS := (
	"def[a-z-]+|use|lambda|let\\*?|flet|labels|(?:symbol-)?macrolet|new|set|update|progn|quote"
	+ "|and|or|not|await|yield\\*?|preload|assert"
)
const CONTROL_FLOW := "if|when|unless|cond|match|while|for|break|continue|return"
const ENDED := "(?=[\\s()\\[\\]{}:]|$)"
## What each color of the theme is for. The first pattern that fits wins.
const TOKENS := {
	"comment": ";.*|#\\|.*?(?:\\|#|$(?<open_comment>))",
	"string": '#\\\\\\\\?.|"' + STRING_REST + '(?:"|(?<open_string>))',
	"control_flow_keyword": "(?<=\\()(?:" + CONTROL_FLOW + ")" + ENDED,
	"keyword": "(?:(?<=\\()(?:" + KEYWORDS + ")|#[tf]|nil|self|super|&[a-z]+)" + ENDED,
	"number": "(?:[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?|#[xb][0-9a-fA-F]+)" + ENDED,
	"symbol": "#'|,[@.]?|[()\\[\\]{}'`:]",
	"member_variable": "[@$]" + WORD,
	"engine_type": "[A-Z]" + WORD,
	"function": "(?<=\\()" + WORD + "+(?!:)",
	"text": WORD,
}

var _pattern := RegEx.new()
var _colors := {}
## For each line so far, the opening of the string or comment that it starts in, or "".
var _openings: Array[String] = [""]


func _init() -> void:
	var groups := []
	for kind: String in TOKENS:
		groups.append("(?<%s>%s)" % [kind, TOKENS[kind]])
	_pattern.compile("|".join(groups))


func _get_name() -> String:
	return "GDLisp"


func _get_supported_languages() -> PackedStringArray:
	return ["lisp"]


func _update_cache() -> void:
	var settings := EditorInterface.get_editor_settings()
	for kind: String in TOKENS:
		_colors[kind] = settings.get_setting("text_editor/theme/highlighting/%s_color" % kind)
	_openings = [""]
	var code := get_text_edit() as CodeEdit
	if code and not code.lines_edited_from.is_connected(_on_lines_edited):
		code.lines_edited_from.connect(_on_lines_edited)


func _get_line_syntax_highlighting(line: int) -> Dictionary:
	while _openings.size() <= line:
		_openings.append(_opening_after(_openings.size() - 1))
	var colors := {}
	for token in _tokens(line):
		var column := maxi(0, token.get_start() - _openings[line].length())
		for kind: String in token.names:
			if kind in _colors and token.get_start(kind) >= 0:
				colors[column] = {"color": _colors[kind]}
	return colors


func _tokens(line: int) -> Array[RegExMatch]:
	return _pattern.search_all(_openings[line] + get_text_edit().get_line(line))


func _opening_after(line: int) -> String:
	var tokens := _tokens(line)
	if tokens and tokens[-1].get_start("open_string") >= 0:
		return '"'
	return "#| " if tokens and tokens[-1].get_start("open_comment") >= 0 else ""


func _on_lines_edited(from_line: int, to_line: int) -> void:
	_openings.resize(clampi(mini(from_line, to_line), 1, _openings.size()))
