static func total(items: Array[int]) -> int:
	var sum := 0
	for item in items:
		sum += item
	return sum


static func smooth(items: Array[int]) -> void:
	var i := 1
	while i < items.size():
		items[i] = (items[i] + items[i - 1]) / 2
		i += 1


static func run(items: Array[int]) -> int:
	var result := 0
	for _round in 10:
		smooth(items)
		for i in items.size():
			items[i] += i
		result += total(items)
	return result
