"""What the name of a layer says about its lines."""

import re

_WALL = re.compile(
    r"wall(?!paper)|partition|(?<![a-z])(?:(?:aussen|außen|innen|trenn)?w(?:a|ä|ae)nde?n?|mauer(?:werk)?|mur[soie]?s?"
    r"|muur|cloisons?|pared(?:es?)?|paret[ei]|vägg(?:ar)?)(?![a-z])|стен|墙|牆|壁|벽|ścian|stěn"
)
_HATCHING = re.compile(r"(?<![a-z])(?:patt|hatch)")
_ABOUT_WALLS = re.compile(
    r"(?<![a-z])(?:stem|foot|fndn|found|iden|anno|text|dim|tag|note|demo|head|abov|below|elev|sect|cntr)"
)
_OTHER_THING = re.compile(
    r"(?<![a-z])(?:furn|möbel|moebel|mobil|mueble|equip|eqpm|fixt|case|sanit|plumb|door|tür|tuer|porte|puerta|opening"
    r"|window|fenster|fenêtre|stair|strs|treppe|roof|dach|beam|ceil|clng|slab|tile|flooring|fliese|grid|axis|achse"
    r"|title|border|frame|elec|hvac|duct|pipe|light|tree|plant|road|parking|defpoints)|мебел|家具"
)


def says_walls(name: str) -> bool:
    """Walls, in several languages, but not their foundations, hatching or notes.

    >>> says_walls("A-WALL"), says_walls("Murs"), says_walls("S-STEM-WALL"), says_walls("Wanderweg")
    (True, True, False, False)
    """
    name = name.casefold()
    return bool(_WALL.search(name)) and not (_ABOUT_WALLS.search(name) or _HATCHING.search(name))


def says_otherwise(name: str) -> bool:
    """Whether it names something that is no wall, however much it may look like one."""
    return not says_walls(name) and bool(_ABOUT_WALLS.search(name.casefold()) or _OTHER_THING.search(name.casefold()))
