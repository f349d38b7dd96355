"""Random anatomy: one object, among neighbours that make it hard to tell. No scan was used to make it."""

from typing import TypeAlias

import numpy as np
import shapes
import torch
from fields import SIDE, blur, chance, direction, log_uniform, pick, random, rotation, uniform, whole
from shapes import Space, blend, carve
from torch import Tensor

Tone: TypeAlias = Tensor | float


class Phantom:
    """`image` has its colours first. Each of `objects` is a depth, and the first is the one that it was made for."""

    def __init__(self, axes: int) -> None:
        self.axes, unit = axes, SIDE[axes] / 64
        self.radius = unit * (uniform(17, 27) if chance(0.12) else uniform(7, 17) if chance(0.8) else uniform(3.5, 7))
        self.centre = SIDE[axes] / 2 + 2 * unit * random.normal(size=axes)
        self.space = Space(axes, self.radius * uniform(1.8, 3), self.radius * uniform(0.03, 0.22))
        self.colours = 3 if axes == 2 and chance(0.55) else 1
        self.saturation = log_uniform(0.1, 0.9)
        self.sharpness = log_uniform(2.5, 8)
        self.polarity = 1 if chance(0.72) else -1
        self.image = torch.zeros(self.colours, *self.space.shape)
        self.objects: list[Tensor] = []
        # The object's tone is 0, and its contrast with the usual background is about 1.
        self.fat = self.tone(-uniform(0.6, 1.2))
        self.grain = log_uniform(0.015, 0.25)
        kind = pick(organ=30, lesion=22, hot_spot=7, chamber=10, vessel=13, bone=6, nucleus=12)
        main = getattr(self, kind)()
        self.objects.insert(0, main)
        self.image *= self.polarity if kind not in ("hot_spot", "bone") or chance(0.1) else 1

    def tone(self, value: float) -> Tensor:
        hue = torch.randn(self.colours) * (self.saturation * abs(value) * (self.colours > 1))
        return (value + hue).reshape(-1, *[1] * self.axes)

    def other(self, least: float, most: float = 1.3) -> Tensor:
        """A tone that differs from the object's."""
        return self.tone(log_uniform(least, most) * (-1 if chance(0.68) else 1))

    def share(self, depth: Tensor, sharpness: float | None = None) -> Tensor:
        return (depth * (sharpness or self.sharpness)).clamp_(-15, 15).sigmoid_()

    def paint(self, depth: Tensor, tone: Tone, onto: Tensor | None = None, sharpness: float | None = None) -> None:
        onto = self.image if onto is None else onto
        onto.lerp_(torch.as_tensor(tone).expand_as(onto), self.share(depth, sharpness))

    def noise(self, low: float, high: float, least: float = 1.5) -> Tensor:
        """Smooth over some share of the radius."""
        return self.space.noise(max(self.radius * log_uniform(low, high), least))

    def patches(self, low: float, high: float, level: float) -> Tensor:
        length = max(self.radius * log_uniform(low, high), 2)
        return self.space.noise(length).sub_(level).mul_(length / 1.5)

    def near(self, low: float, high: float) -> np.ndarray:
        return self.space.near(self.centre, low * self.radius, high * self.radius)

    def shape(self, **shares: float) -> Tensor:
        return shapes.any_of(self.space, self.centre, self.radius, **shares)

    def rough(self, depth: Tensor, most: float) -> Tensor:
        return depth + self.noise(0.3, 0.9, 2.5) * (self.radius * uniform(0, most))

    # What lies around the object.

    def packed(self) -> None:
        """Organs side by side, with fat between some of them."""
        self.image += self.fat
        length = self.radius * log_uniform(0.8, 3)
        for _ in range(whole(1, 3)):
            self.paint(self.patches(0.2, 1.5, uniform(0.3, 1.5)), self.other(0.05))
        first, second = self.space.noise(length), self.space.noise(length)
        gap = uniform(0, 0.25) + self.noise(0.5, 2) * 0.1
        for depth in (torch.minimum(first, first - second), torch.minimum(second, second - first))[: whole(0, 2)]:
            self.paint((depth - gap) * (length / 1.5), self.other(0.04))

    def folded(self) -> None:
        """Ribbons between two other tissues, as in the brain."""
        length = max(self.radius * log_uniform(0.6, 2), 5)
        folds = self.space.noise(length).sub_(uniform(-0.3, 0.7)).mul_(length / 1.5)
        self.image += self.tone(uniform(0.4, 1) * (1 if chance(0.6) else -1))
        self.paint(folds + length * uniform(0.1, 0.35), self.other(0.01, 0.5))
        self.paint(folds - length * uniform(0, 0.25), self.other(0.5))

    def host(self) -> None:
        """One tissue, with streaks or vessels."""
        self.image += self.fat
        if chance(0.6):
            lengths = self.radius * log_uniform(0.4, 1.5) * random.permutation([1, 1, log_uniform(1, 6)][-self.axes :])
            streaks = (uniform(0.02, 0.3) - self.space.noise(lengths).abs_()) * (float(lengths.min()) / 1.5)
            self.paint(streaks, self.fat + self.other(0.1))
        for _ in range(whole(0, 2)):
            self.paint(self.patches(0.15, 0.5, uniform(1.2, 2.2)), self.other(0.03))

    def neighbours(self, count: int, least: float) -> None:
        upright = rotation(self.axes, 0.1)
        for _ in range(count):
            if chance(0.3):
                size = max(self.radius * log_uniform(0.1, 0.6), 1.2)
                place = self.space.near(self.centre, self.radius + size, 2.2 * self.radius + size)
                depth = self.space.rod(place, size, upright if chance(0.6) else rotation(self.axes))
            else:
                size = self.radius * log_uniform(0.35, 2.6)
                depth = self.space.ball(
                    self.space.near(self.centre, *(self.radius + size) * np.array([0.75, 1.35])), size
                )
            if chance(0.55):
                self.paint(depth + uniform(0.4, 2.2), self.fat)
            tone = self.other(least)
            self.paint(depth, tone + self.noise(0.2, 1) * log_uniform(0.02, 0.3) if chance(0.3) else tone)
            if chance(0.2):  # a hollow organ
                self.paint(depth - max(0.2 * size, 1), self.other(0.3, 3))
            elif size > 3.5 * SIDE[self.axes] / 64:
                self.objects = [torch.minimum(earlier, -depth) for earlier in self.objects[-1:]] + [depth]

    def extremes(self, depth: Tensor, probability: float) -> None:
        """Bone and air, beside which all soft tissue looks alike."""
        if chance(probability):
            scale = log_uniform(1, 12)
            if chance(0.7):
                wall = depth + self.radius * uniform(0.15, 1) + self.noise(1, 2) * (0.25 * self.radius)
                bone = torch.minimum(
                    self.radius * uniform(0.06, 0.25) - wall.abs(), self.patches(0.7, 2, uniform(-0.6, 0.8))
                )
                self.paint(torch.minimum(bone, -depth), self.tone(scale * self.polarity))
            size = self.radius * log_uniform(0.4, 4)
            air = self.space.ball(
                self.space.near(self.centre, 0.8 * self.radius + size, 1.8 * self.radius + size), size
            )
            self.paint(air, self.tone(-scale * self.polarity * uniform(0.7, 1.5)))
            self.objects = []
        if chance(0.25):
            body = self.space.ball(self.near(0.3, 2.5), self.radius * uniform(2.2, 4.5), 0.12)
            body = torch.maximum(body, depth + self.radius * uniform(0.1, 0.5))
            self.paint(self.radius * uniform(0.1, 0.6) - body, self.other(0.2, 2))
            self.paint(-body, self.tone(-self.polarity * log_uniform(1, 8)))
            self.objects = [torch.minimum(earlier, body - 0.6 * self.radius) for earlier in self.objects]

    def wall(self, depth: Tensor, tone: Tone, low: float, high: float, gaps: float) -> None:
        thickness = self.radius * uniform(low, high) + 0.6
        self.paint(depth + thickness * (1 + self.noise(0.7, 2) * gaps), tone)
        self.objects = [torch.minimum(earlier, -depth - thickness) for earlier in self.objects]

    def twin(self, probability: float) -> None:
        """A side with no edge at all."""
        if chance(probability):
            size = self.radius * log_uniform(0.3, 1.8)
            place = self.space.near(self.centre, 0.6 * self.radius + 0.8 * size, self.radius + size)
            depth = self.space.ball(place, size)
            self.paint(depth, self.other(0.01, 0.12))
            self.objects = [torch.minimum(earlier, -depth) for earlier in self.objects]

    def outlets(self, count: int, low: float, high: float, depth: Tensor) -> Tensor:
        """The object with vessels that leave it."""
        for _ in range(count):
            thickness = max(self.radius * uniform(low, high), 0.7)
            vessel = self.space.rod(self.near(0, 0.6), thickness, rotation(self.axes), 0, self.radius * uniform(1.5, 5))
            depth = blend(depth, vessel, thickness)
        return depth

    # What lies in it.

    def tissue(self, depth: Tensor, mixed: float) -> Tensor:
        tissue = torch.zeros_like(self.image) + self.noise(0.15, 1.5) * log_uniform(0.01, 0.1 + 0.3 * mixed)
        if chance(0.5 * mixed):  # a core within a rim
            core = depth - self.radius * uniform(0.1, 0.5) + self.noise(0.25, 0.9) * (self.radius * uniform(0.03, 0.25))
            self.paint(torch.minimum(core, depth - 1), self.other(0.2), tissue, log_uniform(0.7, 5))
        if chance(0.5 * mixed):  # a part of another tissue
            self.paint(self.patches(0.4, 2, uniform(0, 1.2)), self.other(0.15, 0.9), tissue, log_uniform(0.5, 5))
        if chance(0.4):  # vessels and specks
            self.paint(torch.minimum(self.patches(0.1, 0.4, uniform(1, 2)), depth - 1), self.other(0.25), tissue)
        return tissue

    def place(self, depth: Tensor, mixed: float, sharpness: float | None = None) -> None:
        self.image += self.noise(0.1, 1) * log_uniform(0.01, 0.2)
        self.paint(depth, self.tissue(depth, mixed), sharpness=sharpness)
        self.objects = [torch.minimum(earlier, -depth) for earlier in self.objects]

    # The kinds of object.

    def organ(self) -> Tensor:
        depth = self.rough(self.shape(blob=16, lobes=12, bean=18, wedge=31, sausage=15, angular=4, limbed=4), 0.06)
        self.packed()
        self.neighbours(whole(2, 6), 0.04)
        self.extremes(depth, 0.25)
        if chance(0.6):
            self.wall(depth, self.fat if chance(0.8) else self.other(0.3), 0, 0.18, uniform(0.3, 1.3))
        self.twin(0.3)
        if chance(0.25):
            self.paint(self.outlets(whole(1, 2), 0.08, 0.25, depth - 1), self.other(0.03, 0.5))
        self.place(depth, 0.55)
        return depth

    def lesion(self) -> Tensor:
        depth = self.rough(self.shape(blob=45, lobes=40, wedge=4, sausage=5, limbed=6), 0.2)
        {"host": self.host, "folded": self.folded, "packed": self.packed}[pick(host=6, folded=2, packed=2)]()
        if chance(0.3):
            self.image.lerp_(self.fat.expand_as(self.image), uniform(0.4, 0.85))
        self.neighbours(whole(0, 2), 0.1)
        self.extremes(depth, 0.2)
        if chance(0.3):  # against a wall
            way = direction(self.axes)
            self.paint(self.space.side(self.centre + way * self.radius * uniform(0.5, 1.3), way), self.other(0.01, 0.4))
            self.objects = []
        if chance(0.3):
            self.paint(self.outlets(whole(1, 4), 0.05, 0.22, depth - 1), self.other(0.02, 0.3))
        halo = depth + self.radius * uniform(0.05, 0.35) + self.noise(0.3, 1) * (self.radius * uniform(0.05, 0.25))
        has_halo = chance(0.35)
        if has_halo:  # swelling, which some would label and others not
            self.paint(halo, self.fat * uniform(0.15, 0.7), sharpness=log_uniform(1, 5))
        elif chance(0.25):
            self.wall(depth, self.other(0.2), 0, 0.12, 0.7)
        self.place(depth, 0.9, log_uniform(1.2, 8))
        return torch.maximum(halo, depth) if has_halo and chance(0.7) else depth + uniform(0, 0.5)

    def hot_spot(self) -> Tensor:
        """As in PET: blurred and uneven, with a cold core at times."""
        depth = self.rough(self.shape(blob=60, lobes=35, sausage=5), 0.1)
        heat = self.share(depth) * (self.noise(0.4, 1.5) * uniform(0, 0.55)).exp()
        if chance(0.5):
            core = depth + self.noise(0.5, 1.2) * (0.2 * self.radius) - self.radius * uniform(0.2, 0.65)
            heat *= 1 - uniform(0.4, 0.98) * self.share(core, 1.5)
        body = torch.maximum(self.space.ball(self.near(0, 2), self.radius * uniform(1.8, 5)), depth + 1)
        heat += self.share(body - depth.clamp(min=0) * 9) * log_uniform(0.03, 0.4) * (self.noise(0.3, 1.5) * 0.35).exp()
        for _ in range(whole(0, 2)):
            spot = self.space.ball(self.near(1.8, 3.2), self.radius * uniform(0.15, 0.9))
            heat += self.share(torch.minimum(spot, -depth - 2)) * log_uniform(0.3, 5)
        heat *= 1 + self.space.noise(uniform(1.2, 2.5)) * uniform(0, 0.25)
        self.image += blur(heat, self.axes, min(uniform(0.6, 1.8), self.radius / 4)) * self.tone(1)
        self.grain = log_uniform(0.002, 0.02)
        return depth + uniform(-0.4, 0.7)

    def chamber(self) -> Tensor:
        """A pool in a wall, beside others that it may open into."""
        pool = self.rough(self.shape(blob=60, lobes=25, limbed=15), 0.06)
        self.packed()
        self.neighbours(whole(1, 4), 0.02)
        muscle, thickness = self.tone(-uniform(0.4, 1.2)), self.radius * log_uniform(0.06, 0.45) + 0.6
        beside = carve(self.space.ball(self.near(0.8, 1.5), self.radius * uniform(0.9, 1.5), 0.15), pool + thickness, 2)
        self.paint(beside + uniform(0.3, 1.8), muscle)
        self.paint(beside, self.other(0.01, 0.25) + self.noise(0.2, 1) * log_uniform(0.02, 0.2))
        self.paint(pool + thickness * (1 + self.noise(0.7, 2) * uniform(0.05, 0.7)), muscle)
        self.paint(self.outlets(whole(0, 4), 0.15, 0.55, pool), self.tissue(pool, 0.1))
        if chance(0.6):  # muscles within the pools, which count as pool
            lining = torch.minimum(torch.maximum(pool, beside), 0.55 * self.radius - pool)
            self.paint(torch.minimum(self.patches(0.2, 0.5, uniform(0.5, 1.4)), lining), muscle)
        self.objects = [pool, beside, torch.minimum(pool + thickness, -pool)][: 2 + (thickness > 2.5)]
        return self.objects.pop(int(chance(0.35)))

    def vessel(self) -> Tensor:
        """Long, with others alongside. Its label may stop where it does not."""
        turn = rotation(self.axes, 0.08 if chance(0.7) else 100)
        self.radius = log_uniform(2.2, 7) * SIDE[self.axes] / 64
        self.space = Space(self.axes, SIDE[self.axes] * uniform(0.25, 0.7), self.radius * log_uniform(0.15, 1.3))
        flat = turn * np.array([1, log_uniform(0.7, 1.4), 1])[: self.axes, None]
        depth = self.space.rod(self.centre, self.radius, flat) + self.noise(2, 6) * (self.radius * uniform(0, 0.18))
        lumen, tree = depth, chance(0.25)
        for _ in range(whole(0, 3)):
            start, size = self.centre + turn[0] * uniform(-20, 20), self.radius * uniform(0.3, 0.8)
            lumen = blend(lumen, self.space.rod(start, size, rotation(self.axes), 0, self.radius * uniform(3, 9)), 1)
        radius, self.radius = self.radius, self.radius * uniform(1, 2.5)
        self.packed()
        self.neighbours(whole(1, 4), 0.03)
        self.objects, self.radius = [], radius
        for _ in range(whole(0, 2)):
            aside, size = np.append(0, direction(self.axes - 1)) @ turn, radius * log_uniform(0.5, 2.2)
            place = self.centre + aside * (radius + size) * uniform(1, 1.6)
            self.paint(self.space.rod(place, size, turn), self.other(0.05, 1) + self.noise(0.7, 2) * uniform(0, 0.3))
        if chance(0.6):
            self.wall(depth, self.fat, 0, 0.4, uniform(0.4, 1.3))
        self.place(lumen, 0.1)
        self.image += self.share(lumen) * self.noise(4, 12) * uniform(0, 0.25)
        depth = lumen if tree else depth
        for way in (turn[0], -turn[0]):
            if chance(0.35):
                depth = torch.minimum(
                    depth, -self.space.side(self.centre + way * SIDE[self.axes] * uniform(0.15, 0.45), way)
                )
        return depth

    def bone(self) -> Tensor:
        """Bright and thin, with marrow, among other bones."""
        self.radius = max(self.radius, 0.14 * SIDE[self.axes])
        depth = self.rough(self.shape(arch=45, shell=20, limbed=20, angular=15), 0.03)
        self.packed()
        self.neighbours(whole(0, 3), 0.05)
        self.image *= log_uniform(0.05, 0.4)
        self.paint(self.patches(0.5, 2, uniform(0.7, 2)), self.tone(-uniform(0.5, 1.2)))
        others = torch.minimum(self.patches(0.3, 1, uniform(0.8, 1.8)), -depth - uniform(-0.3, 2))
        for bone, tone in ((others, log_uniform(0.6, 2)), (depth, 1)):
            self.paint(bone, self.tone(tone) + self.noise(0.3, 1) * 0.15)
            if chance(0.7):
                self.paint(bone - uniform(0.8, 2), self.tone(uniform(0.05, 0.6)))
        self.objects, self.grain = [], log_uniform(0.01, 0.08)
        return depth + uniform(0, 0.4)

    def nucleus(self) -> Tensor:
        """Faint, with much of its boundary drawn by convention."""
        depth = self.rough(self.shape(blob=25, sausage=45, lobes=10, wedge=12, bean=8), 0.07)
        if chance(0.6):
            self.folded()
            for _ in range(2):
                lining = torch.minimum(
                    depth + self.radius * uniform(0.1, 0.3) + 0.7, self.patches(0.8, 2, uniform(-0.8, 0.3))
                )
                self.paint(lining, self.other(0.4))
            self.extremes(depth, 0.1)
        else:
            self.packed()
            self.neighbours(whole(1, 3), 0.03)
            self.wall(depth, self.other(0.05, 0.5), 0.1, 0.6, 0.6)
            self.extremes(depth, 0.9)
            self.grain = log_uniform(0.06, 0.4)
        self.twin(0.7)
        self.place(depth, 0.3)
        return depth
