extends Node

var volume := 1.0


func beep(pitch: float) -> void:
	print("beep ", pitch * volume)
