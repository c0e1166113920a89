@tool
extends CodeEdit
## The script of a Lisp tab's CodeEdit, whose own completion would end a name at each hyphen.

var completion: Node


func _request_code_completion(is_forced: bool) -> void:
	if is_forced:
		completion.request()


func _filter_code_completion_candidates(options: Array[Dictionary]) -> Array[Dictionary]:
	return completion.narrow(options)


func _confirm_code_completion(replaces_rest: bool) -> void:
	completion.confirm(replaces_rest)
