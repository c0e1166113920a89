@tool
extends RefCounted
## Two versions of a text, and where a line of the first is in the second. Lines count from 0.

const CONTEXT_LINES := 6

var _old: PackedStringArray
var _new: PackedStringArray


func _init(old_text: String, new_text: String) -> void:
	_old = old_text.split("\n")
	_new = new_text.split("\n")


## A line that was changed keeps its distance from the nearest one above that was not.
func follow(line: int) -> int:
	if _old == _new:
		return line
	for above in range(mini(line, _old.size() - 1), -1, -1):
		var found := _find(above) if _old[above].strip_edges() else -1
		if found >= 0:
			return mini(found + line - above, _new.size() - 1)
	return mini(line, _new.size() - 1)


## Gives a tab the new text, as one step to undo. The caret and the marks stay with their code.
func apply(code: CodeEdit) -> void:
	var breakpoints := code.get_breakpointed_lines()
	var bookmarks := code.get_bookmarked_lines()
	var caret := Vector2i(code.get_caret_column(), code.get_caret_line())
	var scroll := code.scroll_vertical
	code.clear_breakpointed_lines()
	code.clear_bookmarked_lines()
	code.text = "\n".join(_new)
	for line in breakpoints:
		code.set_line_as_breakpoint(follow(line), true)
	for line in bookmarks:
		code.set_line_as_bookmarked(follow(line), true)
	code.set_caret_line(follow(caret.y), false)
	code.set_caret_column(caret.x, false)
	code.scroll_vertical = scroll + follow(caret.y) - caret.y


## Of the lines with the same text, the one with the most of the same neighbours, or -1.
func _find(line: int) -> int:
	var text := _old[line].strip_edges()
	var best := -1
	var best_rank := Vector2i(-1, 0)
	for candidate in _new.size():
		if _new[candidate].strip_edges() == text:
			var rank := Vector2i(_shared_context(line, candidate), -absi(candidate - line))
			if rank > best_rank:
				best = candidate
				best_rank = rank
	return best


func _shared_context(old_line: int, new_line: int) -> int:
	var around := _new.slice(maxi(0, new_line - CONTEXT_LINES), new_line + CONTEXT_LINES + 1)
	var count := 0
	for line in range(
		maxi(0, old_line - CONTEXT_LINES), mini(_old.size(), old_line + CONTEXT_LINES + 1)
	):
		var twin := line + new_line - old_line
		count += int(_old[line] in around)
		count += int(twin >= 0 and twin < _new.size() and _new[twin] == _old[line])
	return count
