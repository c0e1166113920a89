extends RefCounted
## Writes a value as Lisp. One that is long, deep or circular is cut short.

@warning_ignore_start("inferred_declaration", "return_value_discarded", "unsafe_call_argument")
@warning_ignore_start("unsafe_cast", "unsafe_method_access", "unsafe_property_access")
@warning_ignore_start("shadowed_global_identifier")

const MOST_CHARACTERS := 4000
const MOST_ELEMENTS := 100
const MOST_DEPTH := 12
const PARTS := {
	TYPE_VECTOR2: "x y",
	TYPE_VECTOR2I: "x y",
	TYPE_VECTOR3: "x y z",
	TYPE_VECTOR3I: "x y z",
	TYPE_VECTOR4: "x y z w",
	TYPE_VECTOR4I: "x y z w",
	TYPE_QUATERNION: "x y z w",
	TYPE_PROJECTION: "x y z w",
	TYPE_PLANE: "x y z d",
	TYPE_COLOR: "r g b a",
	TYPE_RECT2: "position size",
	TYPE_RECT2I: "position size",
	TYPE_AABB: "position size",
	TYPE_BASIS: "x y z",
	TYPE_TRANSFORM2D: "x y origin",
	TYPE_TRANSFORM3D: "basis origin",
}

var _runtime: Script
var _room := MOST_CHARACTERS
var _open := []


func _init(runtime: Script) -> void:
	_runtime = runtime


func text_of(value: Variant) -> String:
	var type := typeof(value)
	var text := ""
	if type == TYPE_OBJECT:
		text = _object(value)
	elif type == TYPE_ARRAY:
		text = _collection(value, "[", value.slice(0, MOST_ELEMENTS + 1), "]")
	elif type == TYPE_DICTIONARY:
		text = _collection(value, "{", _entries(value), "}")
	elif type > TYPE_ARRAY:
		text = "(%s %s)" % [type_string(type), text_of(Array(value.slice(0, MOST_ELEMENTS + 1)))]
	elif type in PARTS:
		text = _structure(value)
	else:
		text = _atom(value)
		_room -= text.length() + 1
	return text


func _atom(value: Variant) -> String:
	var text := "#<%s>" % str(value)
	match typeof(value):
		TYPE_NIL:
			text = "()"
		TYPE_BOOL:
			text = "#t" if value else "#f"
		TYPE_INT, TYPE_FLOAT:
			text = _number(var_to_str(value))
		TYPE_STRING:
			var shown: String = value.left(maxi(_room, 0))
			text = JSON.stringify(shown) + ("..." if shown != value else "")
		TYPE_STRING_NAME, TYPE_NODE_PATH:
			text = "(%s %s)" % [type_string(typeof(value)), JSON.stringify(str(value))]
		TYPE_CALLABLE:
			text = "#<function %s>" % value.get_method() if value.is_standard() else "#<function>"
		TYPE_SIGNAL:
			text = "#<signal %s>" % value.get_name()
	return text


func _number(written: String) -> String:
	return {"inf": "INF", "inf_neg": "(- INF)", "-inf": "(- INF)", "nan": "NAN"}.get(
		written, written
	)


func _structure(value: Variant) -> String:
	var parts := PackedStringArray()
	for name: String in PARTS[typeof(value)].split(" "):
		var part: Variant = value[name]
		if part is float:  # It is stored in 32 bits, and a vector knows how few digits those need.
			var digits := var_to_str(Vector2(part, 0)).get_slice("(", 1).get_slice(",", 0)
			parts.append(digits + ".0" if digits.is_valid_int() else _number(digits))
		else:
			parts.append(text_of(part))
	_room -= 8 * parts.size()
	if value is Vector2 or value is Vector3:
		return "V{%s}" % " ".join(parts)
	return "(%s %s)" % [type_string(typeof(value)), " ".join(parts)]


func _object(value: Variant) -> String:
	if not is_instance_valid(value):
		return "()" if str(value) == "<Object#null>" else "#<freed object>"
	if _runtime.is_cons(value):
		return _list(value)
	var script: Script = value.get_script()
	var text: String = script.get_global_name() if script else &""
	if _runtime.is_symbol(value):
		text = _runtime.symbol_name(value)
	else:
		var name: String = (
			value.name if value is Node else value.resource_path if value is Resource else ""
		)
		text = "#<%s>" % ("%s %s" % [text if text else value.get_class(), name]).strip_edges()
	_room -= text.length() + 1
	return text


func _list(first: Object) -> String:
	var items := []
	var rest: Variant = first
	while items.size() <= MOST_ELEMENTS and _runtime.is_cons(rest):
		items.append(rest.car)
		rest = rest.cdr
	var is_dotted := items.size() <= MOST_ELEMENTS and typeof(rest) != TYPE_NIL
	return _collection(first, "(", items, " . %s)" % text_of(rest) if is_dotted else ")")


func _entries(dictionary: Dictionary) -> Array:
	var items := []
	for key: Variant in dictionary:
		if items.size() > MOST_ELEMENTS:
			break
		items.append_array([key, dictionary[key]])
	return items


func _collection(whole: Variant, opener: String, items: Array, closer: String) -> String:
	var is_circular := _open.any(func(each: Variant) -> bool: return is_same(each, whole))
	if is_circular or _open.size() >= MOST_DEPTH:
		return opener + "..." + closer
	_open.append(whole)
	_room -= 3
	var texts := PackedStringArray()
	for item: Variant in items:
		if _room <= 0 or texts.size() == MOST_ELEMENTS:
			texts.append("...")
			break
		texts.append(text_of(item))
	_open.pop_back()
	return opener + " ".join(texts) + closer
