@tool
extends Node
## Stands between one of the editor's signals and its handler, for as long as it is in the tree.

var _connection: Dictionary
var _handler: Callable


## `handler` tells whether it has dealt with the signal. If not, the editor's own handler gets it.
## An empty `connection` is one that this version of the editor lacks, and nothing happens then.
func _init(connection: Dictionary, handler: Callable) -> void:
	_connection = connection
	_handler = handler


func _enter_tree() -> void:
	if _connection:
		_connection.signal.disconnect(_connection.callable)
		_connection.signal.connect(_on_signal)


func _exit_tree() -> void:
	if _connection and is_instance_valid(_connection.signal.get_object()):
		_connection.signal.disconnect(_on_signal)
		if _connection.callable.is_valid():
			_connection.signal.connect(_connection.callable, _connection.flags)


func _on_signal(...arguments: Array) -> void:
	var is_known := arguments.size() == _handler.get_argument_count()
	if not (is_known and _handler.callv(arguments)):
		_connection.callable.callv(arguments)
