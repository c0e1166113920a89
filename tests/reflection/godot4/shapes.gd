@abstract
extends RefCounted

@abstract func area(scale: float = 1.0) -> float

class Square extends "res://shapes.gd":
	func area(scale: float = 1.0) -> float:
		return scale

@abstract class Tool extends RefCounted:
	enum Size { SMALL, LARGE }

	var size: Size = Size.LARGE

	@abstract func use()

	class Handle extends RefCounted:
		const LENGTH = Size.LARGE + 1

	class Grip extends Handle:
		var inner: Handle

class Hammer extends Tool:
	var handle: Tool.Handle

	func use():
		return size
