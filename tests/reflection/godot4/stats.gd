@icon("res://icon.svg")
class_name Stats
extends Resource

enum Rank { LOW, HIGH = 5 }

@export var speed := 1.5
@export var rank: Rank = Rank.HIGH

class Bonus extends RefCounted:
	var amount: int = 1
