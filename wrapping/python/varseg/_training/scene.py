"""A canvas for phantoms, and what may lie around and in any object."""

from typing import TypeAlias

import numpy as np
import torch
from torch import Tensor

from varseg._training import shapes
from varseg._training.fields import chance, log_uniform, random, rotation, uniform, whole
from varseg._training.shapes import Space, blend

Intensity: TypeAlias = Tensor | float

# The usual number of voxels a side, and that of a phantom whose object needs tiles.
SIDES = {2: (176, 288), 3: (64, 88)}


class Scene:
    """`image` has its colours first. Each of `objects` is a depth, and the first is the one that it was made for."""

    def __init__(self, axes: int, is_large: bool) -> None:
        self.axes, self.side, self.unit = axes, SIDES[axes][is_large], SIDES[axes][0] / 64
        sizes = (16, 25) if is_large or chance(0.08) else (7, 17) if chance(0.75) else (2.2, 7)
        self.radius = self.side / 64 * uniform(*sizes)
        self.centre = self.side / 2 + 2 * self.unit * random.normal(size=axes)
        self.space = Space(axes, self.side, self.radius * uniform(1.8, 3), self.radius * uniform(0.03, 0.22))
        self.colours = 3 if axes == 2 and chance(0.5) else 1
        self.saturation = log_uniform(0.1, 0.9)
        self.sharpness = log_uniform(2.5, 8)
        self.polarity = 1 if chance(0.72) else -1
        self.image = torch.zeros(self.colours, *self.space.shape)
        self.objects: list[Tensor] = []
        # The object's intensity is 0, and its contrast with the usual background is about 1.
        self.fat = self.intensity(-uniform(0.6, 1.2))
        self.grain = log_uniform(0.015, 0.25)

    def intensity(self, value: float) -> Tensor:
        hue = torch.randn(self.colours) * (self.saturation * abs(value) * (self.colours > 1))
        return (value + hue).reshape(-1, *[1] * self.axes)

    def other(self, least: float, most: float = 1.3) -> Tensor:
        """An intensity that differs from the object's."""
        return self.intensity(log_uniform(least, most) * (-1 if chance(0.68) else 1))

    def share(self, depth: Tensor, sharpness: float | None = None) -> Tensor:
        return (depth * (sharpness or self.sharpness)).clamp_(-15, 15).sigmoid_()

    def paint(
        self, depth: Tensor, intensity: Intensity, onto: Tensor | None = None, sharpness: float | None = None
    ) -> None:
        onto = self.image if onto is None else onto
        onto.lerp_(torch.as_tensor(intensity).expand_as(onto), self.share(depth, sharpness))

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
        self.image += self.intensity(uniform(0.4, 1) * (1 if chance(0.6) else -1))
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
            intensity = self.other(least)
            self.paint(depth, intensity + self.noise(0.2, 1) * log_uniform(0.02, 0.3) if chance(0.3) else intensity)
            if chance(0.2):  # a hollow organ
                self.paint(depth - max(0.2 * size, 1), self.other(0.3, 3))
            elif size > 3.5 * self.unit:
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
                self.paint(torch.minimum(bone, -depth), self.intensity(scale * self.polarity))
            size = self.radius * log_uniform(0.4, 4)
            air = self.space.ball(
                self.space.near(self.centre, 0.8 * self.radius + size, 1.8 * self.radius + size), size
            )
            self.paint(air, self.intensity(-scale * self.polarity * uniform(0.7, 1.5)))
            self.objects = []
        if chance(0.25):
            body = self.space.ball(self.near(0.3, 2.5), self.radius * uniform(2.2, 4.5), 0.12)
            body = torch.maximum(body, depth + self.radius * uniform(0.1, 0.5))
            self.paint(self.radius * uniform(0.1, 0.6) - body, self.other(0.2, 2))
            self.paint(-body, self.intensity(-self.polarity * log_uniform(1, 8)))
            self.objects = [torch.minimum(earlier, body - 0.6 * self.radius) for earlier in self.objects]

    def wall(self, depth: Tensor, intensity: Intensity, low: float, high: float, gaps: float) -> None:
        thickness = self.radius * uniform(low, high) + 0.6
        self.paint(depth + thickness * (1 + self.noise(0.7, 2) * gaps), intensity)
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
