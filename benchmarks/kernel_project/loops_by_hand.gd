static func total(items):
	var sum = 0
	for item in items:
		sum += item
	return sum


static func smooth(items):
	var i = 1
	while i < len(items):
		items[i] = (items[i] + items[i - 1]) / 2
		i += 1


static func run():
	var items = range(1000)
	var result = 0
	for _round in 10:
		smooth(items)
		for i in len(items):
			items[i] += i
		result += total(items)
	return result
