tool
extends Reference
# The script editor's tabs, of which Godot 3 gives no list.


# `kind` is "ScriptTextEditor" for scripts, or "TextEditor" for other text.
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
