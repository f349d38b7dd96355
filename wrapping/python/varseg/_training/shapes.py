"""Random shapes, each as a field that is about the depth inside it, in voxels."""

import numpy as np
import torch
from torch import Tensor

from varseg._training.fields import (
    chance,
    direction,
    log_uniform,
    noise,
    pick,
    random,
    rotation,
    uniform,
    voxels,
    whole,
)


class Space:
    """The grid, smoothly warped. Shapes that share it fit each other, as organs do."""

    def __init__(self, axes: int, side: int, length: float, strength: float) -> None:
        self.axes, self.shape = axes, (side,) * axes
        self.points = (
            torch.stack([self.noise(length).flatten() for _ in range(axes)]).mul_(strength).add_(voxels(axes, side))
        )

    def noise(self, length: float | np.ndarray) -> Tensor:
        return noise(self.shape, length)

    def coordinates(self, centre: np.ndarray, matrix: np.ndarray) -> Tensor:
        shift = torch.from_numpy(-matrix @ centre).float()[:, None]
        return torch.addmm(shift, torch.from_numpy(matrix).float(), self.points).unflatten(1, self.shape)

    def ellipsoid(self, centre: np.ndarray, radii: np.ndarray, turn: np.ndarray | None = None) -> Tensor:
        turn = rotation(self.axes) if turn is None else turn
        scale = float(np.sort(radii)[: self.axes - 1].mean())
        return scale - norm(self.coordinates(centre, turn * (scale / radii)[:, None]))

    def ball(self, centre: np.ndarray, radius: float, spread: float = 0.25) -> Tensor:
        return self.ellipsoid(centre, radius * np.exp(spread * random.normal(size=self.axes)))

    def side(self, point: np.ndarray, way: np.ndarray) -> Tensor:
        return self.coordinates(point, way[None])[0]

    def rod(self, centre: np.ndarray, radius: float, turn: np.ndarray, start: float = -1e3, end: float = 1e3) -> Tensor:
        """Along the first row of `turn`."""
        own = self.coordinates(centre, turn)
        own[0] -= own[0].clamp(start, end)
        return radius - norm(own)

    def near(self, centre: np.ndarray, low: float, high: float) -> np.ndarray:
        return centre + direction(self.axes) * uniform(low, high)


def norm(rows: Tensor) -> Tensor:
    total = rows[0].square()
    for row in rows[1:]:
        total.addcmul_(row, row)
    return total.sqrt_()


def blend(first: Tensor, second: Tensor, softness: float) -> Tensor:
    """A union with a rounded seam."""
    gap = (first - second).abs_().neg_().add_(softness).clamp_(min=0)
    return torch.maximum(first, second).addcmul_(gap, gap, value=0.25 / softness)


def carve(depth: Tensor, tool: Tensor, softness: float) -> Tensor:
    return -blend(-depth, tool, softness)


def lobes(space: Space, centre: np.ndarray, radius: float) -> Tensor:
    depth = space.ball(centre, 0.85 * radius)
    for _ in range(whole(1, 4)):
        lobe = space.ball(space.near(centre, 0.5 * radius, 1.15 * radius), radius * uniform(0.25, 0.75))
        depth = blend(depth, lobe, radius * uniform(0.05, 0.4))
    return depth


def bean(space: Space, centre: np.ndarray, radius: float) -> Tensor:
    turn = rotation(space.axes, 0.3 if chance(0.6) else 100)
    radii = radius * np.array([uniform(1.15, 1.6), uniform(0.7, 1), uniform(0.7, 1)])[: space.axes]
    hilum = space.ellipsoid(centre + turn[1] * radii[1] * uniform(0.35, 1), radii * uniform(0.35, 0.65), turn)
    return carve(space.ellipsoid(centre, radii, turn), hilum, 0.25 * radius)


def wedge(space: Space, centre: np.ndarray, radius: float) -> Tensor:
    """What is left of a large ball when its neighbours have taken their room."""
    way = direction(space.axes)
    depth = space.ball(centre + 0.25 * radius * way, 1.3 * radius, 0.2)
    for _ in range(whole(1, 3)):
        size = radius * log_uniform(0.5, 2)
        aside = way + 0.6 * direction(space.axes)
        place = centre + aside / np.linalg.norm(aside) * (size + radius * uniform(0, 0.6))
        depth = carve(depth, space.ball(place, size, 0.15), radius * uniform(0.1, 0.5))
    return depth


def bent(space: Space, centre: np.ndarray, bend: float, turn: np.ndarray) -> Tensor:
    """Coordinates along and across an arc of radius `bend` through the centre."""
    own = space.coordinates(centre - bend * turn[1], turn)
    across = norm(own[:2]) - bend
    own[0], own[1] = torch.atan2(own[0], own[1]) * bend, across
    return own


def sausage(space: Space, centre: np.ndarray, radius: float) -> Tensor:
    """Curved, and thicker at one end."""
    own = bent(space, centre, radius * log_uniform(1.2, 8), rotation(space.axes, 0.3 if chance(0.6) else 100))
    length = radius * uniform(0.8, 2.2)
    along = own[0].clamp(-length, length)
    own[0] -= along
    own[1] *= log_uniform(0.65, 1.5)
    return (along * (uniform(0, 0.45) / length) + 1) * max(radius * uniform(0.28, 0.65), 2.2) - norm(own)


def arch(space: Space, centre: np.ndarray, radius: float) -> Tensor:
    """A rib or a jaw: thin, and flat in section."""
    bend, turn = radius * uniform(0.9, 1.6), rotation(space.axes, 0.2 if chance(0.6) else 100)
    own = bent(space, centre + 0.7 * bend * turn[1], bend, turn)
    reach = bend * uniform(1, 2.3)
    if space.axes == 3:
        own[2] -= own[0].square() * (uniform(0, 0.8) * radius / reach**2)
        own[2] /= uniform(1, 3)
    own[0] -= own[0].clamp(-reach, reach)
    return max(radius * uniform(0.12, 0.3), 1.6) - norm(own)


def shell(space: Space, centre: np.ndarray, radius: float) -> Tensor:
    half = max(radius * uniform(0.08, 0.25), 1.3)
    depth = half - space.ball(centre, 1.1 * radius, 0.15).abs()
    opening = space.near(centre, 0.01, radius)
    return carve(depth, space.side(opening, (opening - centre) / np.linalg.norm(opening - centre)), half)


def angular(space: Space, centre: np.ndarray, radius: float) -> Tensor:
    depth = space.ball(centre, 1.3 * radius)
    for _ in range(whole(3, 6)):
        way = direction(space.axes)
        depth = carve(depth, space.side(centre + way * radius * uniform(0.5, 1), way), 0.2 * radius)
    return depth


def limbed(space: Space, centre: np.ndarray, radius: float) -> Tensor:
    depth = space.ball(centre, 0.75 * radius)
    for _ in range(whole(2, 5)):
        thickness = max(radius * uniform(0.1, 0.35), 1.3)
        limb = space.rod(
            space.near(centre, 0, 0.5 * radius), thickness, rotation(space.axes), 0, radius * uniform(0.8, 1.8)
        )
        depth = blend(depth, limb, 0.3 * radius)
    return depth


def blob(space: Space, centre: np.ndarray, radius: float) -> Tensor:
    return space.ball(centre, radius, uniform(0.05, 0.35))


def any_of(space: Space, centre: np.ndarray, radius: float, **shares: float) -> Tensor:
    makers = {make.__name__: make for make in (blob, lobes, bean, wedge, sausage, arch, shell, angular, limbed)}
    return makers[pick(**shares)](space, centre, radius)


def branches(space: Space, root: np.ndarray, way: np.ndarray, radius: float, count: int) -> Tensor:
    """A tree of so many rods, whose thickest tips fork first."""
    tips, depth = [(radius, root, way)], torch.full(space.shape, -9.0)
    for _ in range(count):
        radius, start, way = tips.pop(int(np.argmax([tip[0] for tip in tips])))
        length = space.shape[0] * uniform(0.12, 0.28)
        turn = np.linalg.qr(np.column_stack([way, np.eye(space.axes)]))[0].T
        turn[0] = way
        depth = blend(depth, space.rod(start, max(radius, 0.8), turn, 0, length), 1)
        for share, swerve in ((uniform(0.75, 0.95), 0.4), (uniform(0.45, 0.8), 1.3)):
            onward = way + swerve * direction(space.axes)
            tips.append((share * radius, start + length * way, onward / np.linalg.norm(onward)))
    return depth
