"""Names that are hard on a compiler: keywords, the engine's names, twins that normalize alike, and Unicode.

None is a name that the programs themselves rely on.
"""

# ruff: noqa: SIM905

from random import Random

VARIABLES = """x y i foo-bar foo_bar empty? is-empty is_empty a->b a_to_b class var func pass in is signal static tool
    export const enum extends elif else void trait name position script owner Color Vector2 Node Input PI INF OK
    String sin load größe 変数 π _ _x _tmp tmp result value item cell contents 1+ *star* a.b x2 x-2""".split()
LOCAL_FUNCTIONS = """f g foo-bar foo_bar empty? is-empty sin load lerp class func var is in call free get-name hash
    größe set-it! a->b x value 2d-size""".split()

# Those below are for the members of a module or a class, where no two may normalize alike.
MODULE_FUNCTIONS = """helper foo-bar empty? cos load lerp class func pass in call get-name duplicate to-string
    get-class größe add! a->b name""".split()
CONSTANTS = "LIMIT TAU KEY_A Timer Rect2 signal owner ÉTÉ max-size".split()
CLASSES = "Base Thing Sprite Camera2D Transform2D Curve setget Größe my-class".split()
FIELDS = "x name position class var größe foo-bar value contents empty? owner tmp".split()
METHODS = "run step! func pass sin a->b ready? 変数 size".split()


class Pool:
    """Hands out each name once."""

    def __init__(self, random: Random, names: list[str]) -> None:
        self._left = random.sample(names, len(names))

    def take(self) -> str:
        return self._left.pop()
