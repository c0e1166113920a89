tool
extends Reference
# The script editor's tabs, of which Godot 3 gives no list.


# A tab's `kind` is "ScriptTextEditor" for scripts, or "TextEditor" for other text.
static func find(node: Node, kind: String) -> Array:
	if node.is_class(kind):
		return [node]
	var found := []
	if node is Container and not node.is_class("ScriptEditorBase"):
		for child in node.get_children():
			found.append_array(find(child, kind))
	return found


static func text_edit(tab: Node) -> TextEdit:
	for child in tab.get_children():
		var found: TextEdit = child if child is TextEdit else text_edit(child)
		if found:
			return found
	return null


# Only the list of open files tells, and a filter may hide some of them.
static func are_all_saved(editor: ScriptEditor) -> bool:
	var list: ItemList = find(editor, "ItemList")[0]
	for index in list.get_item_count():
		if list.get_item_text(index).ends_with("(*)"):
			return false
	return find(list.get_parent(), "LineEdit")[0].text == ""
