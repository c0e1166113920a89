extends RefCounted

enum { LOW, HIGH = 4 }
enum Flags { A = 1 << 0, B = 1 << 1, C }
enum Kind { String, Node }
enum Side { NEAR, FAR }
enum Borrowed { TOP = Stats.Rank.HIGH, NEXT }
enum Empty {}

const SCALE: float = 2
const TOP = HIGH + 1
const IDS: Array[int] = [1, 2]
const NAME = &"name"
const PATH = ^"a/b"
const Sheet = preload("res://stats.gd")
const Rank = Stats.Rank
const SHEETS = [Sheet]
const BEST = Stats.Rank.HIGH

var sheet: Sheet
var rank: Rank = Rank.HIGH
