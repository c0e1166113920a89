@tool
extends RefCounted
## Finds one of the editor's controls by the method that it signals to.


## The control, or null if this version of the editor has none.
static func of(receiver: Object, method: String) -> Object:
	for connection in receiver.get_incoming_connections():
		if str(connection.callable).ends_with("::" + method):
			return connection.signal.get_object()
	return null
