extends Node

enum Mode { IDLE, RUN = 4 }
enum Size { SMALL, LARGE }

export(Mode) var mode = Mode.RUN
export(Size) var size: int = Size.LARGE
export(Array, int) var all_ids = []
export(Array, Mode) var all_modes = []
export(Array, int, 0, 9) var all_digits = []
export(Dictionary) var all_prices = {}
export var scene: PackedScene
