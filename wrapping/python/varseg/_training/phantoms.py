"""How often each kind of phantom is made."""

from collections.abc import Iterator

from varseg._training import scanner
from varseg._training.fields import chance, pick
from varseg._training.pictures import Picture

SOLID = {"organ": 22, "lesion": 15, "hot_spot": 3, "chamber": 6, "vessel": 10, "bone": 7, "nucleus": 11, "gland": 6}
SOLID |= {"hollow": 6, "muscle": 4, "vertebra": 8, "rib": 2, "tree": 5, "white_matter": 4, "crowd": 2, "ghost": 1}
FLAT = {"photograph": 45, "polyp": 22, "stain": 22, "echo": 30, "radiograph": 20, "textured": 25, "crowd": 22}


def phantom(axes: int) -> Picture:
    kind = pick(**(SOLID if axes == 3 else SOLID | FLAT))
    is_intricate = kind in ("rib", "tree", "white_matter")
    made = Picture(axes, chance(0.6 if is_intricate else 0.15) and kind not in ("hot_spot", "vertebra", "ghost"))
    main = getattr(made, kind)()
    made.objects.insert(0, main)
    made.image *= made.polarity if kind not in ("hot_spot", "bone") or chance(0.1) else 1
    return made


def scans(axes: int) -> Iterator[scanner.Scan]:
    """Without end."""
    while True:
        if scan := scanner.scan(phantom(axes)):
            yield scan
