static func score(items, factor):
	var scaled = []
	for x in items:
		scaled.append(x * factor)
	var kept = []
	for x in scaled:
		if x % 3 == 0:
			kept.append(x)
	var sum = 0
	for x in kept:
		sum += x
	return sum


static func run():
	var items = range(1000)
	var sum = 0
	for factor in range(1, 13):
		sum += score(items, factor)
	return sum
