"""The kinds of phantom that only pictures have: photographs, endoscopy, skin, ultrasound and radiographs."""

import numpy as np
import torch
from torch import Tensor

from varseg._training import shapes
from varseg._training.anatomy import Anatomy
from varseg._training.fields import blur, chance, direction, log_uniform, pick, random, rotation, uniform, whole


class Picture(Anatomy):
    def pattern(self) -> Tensor:
        """Of deviation about 1."""
        length = log_uniform(1.5, 14)
        field = self.space.noise(length * np.array([1, log_uniform(1, 6) if chance(0.3) else 1])[random.permutation(2)])
        kind = pick(clouds=4, spots=2, net=2, stripes=1.5)
        if kind == "clouds":
            return 0.7 * (field + self.space.noise(3 * length))
        if kind == "spots":
            return 2 * (3 * (field - uniform(0, 1.3))).sigmoid() - 0.5
        if kind == "net":
            return 2.5 * (-field.square() * uniform(2, 12)).exp() - 0.7
        phase = self.space.side(self.centre, direction(2)) * (2 / length) + self.space.noise(4 * length) * uniform(0, 3)
        return 1.4 * phase.sin()

    def colour(self, size: float = 1) -> Tensor:
        return size * (random.normal() + self.saturation * (self.colours > 1) * torch.randn(self.colours, 1, 1))

    def surface(self, size: float = 0.6) -> Tensor:
        """A colour, with shading and mostly a texture."""
        shading = self.noise(0.7, 3) * (size * log_uniform(0.03, 0.4))
        return self.colour(size) + shading + self.pattern() * self.colour(size * log_uniform(0.04, 0.6))

    def lines(self, intensity: Tensor, count: int) -> None:
        """Hairs, folds or vessels, across everything."""
        for _ in range(count):
            arc = shapes.bent(self.space, self.near(0, 1.5), self.radius * log_uniform(1, 6), rotation(2))
            self.paint(torch.minimum(log_uniform(0.3, 1.3) - arc[1].abs(), self.radius * 2 - arc[0].abs()), intensity)

    def vignette(self, depth: Tensor, probability: float) -> None:
        if chance(probability):
            lens = self.space.ball(self.near(0, 0.4), self.side * uniform(0.5, 0.7), 0.03)
            self.paint(-torch.maximum(lens, depth + 4), self.image.min() - uniform(0, 1), sharpness=log_uniform(0.1, 3))

    def photograph(self) -> Tensor:
        """A thing of several textured parts, before a clutter of others."""
        depth = self.rough(self.shape(blob=20, lobes=25, limbed=25, angular=15, sausage=10, bean=5), 0.06)
        self.image += self.surface()
        for _ in range(whole(0, 5)):
            place, size = self.near(1, 3), self.radius * log_uniform(0.4, 3)
            self.paint(shapes.any_of(self.space, place, size, blob=3, angular=3, sausage=1), self.surface())
        self.image = blur(self.image, 2, log_uniform(0.3, 2))
        thing = self.surface()
        for _ in range(whole(0, 3)):
            self.paint(self.patches(0.4, 1.5, uniform(0.2, 1.4)), self.surface(), thing, log_uniform(0.3, 4))
        self.image -= self.share(depth.roll(whole(-6, 6), 0), 0.3) * uniform(0, 0.5)
        self.paint(depth, thing + (depth / self.radius).clamp(0, 0.4) * uniform(-0.5, 1.5))
        self.grain = log_uniform(0.005, 0.06)
        return depth

    def polyp(self) -> Tensor:
        """A bulge in a folded, glistening wall of much the same colour."""
        depth = self.rough(self.shape(blob=65, lobes=30, bean=5), 0.05)
        self.image += self.noise(1.5, 4) * uniform(0.2, 0.8) + self.pattern() * self.colour(0.06)
        for _ in range(whole(0, 4)):
            fold = self.space.ball(self.near(1, 3), self.radius * uniform(1.5, 4))
            self.image += self.share(fold) * (-fold.abs() / (self.radius * uniform(0.2, 1))).exp() * uniform(-0.8, 0.5)
        self.image -= self.share(depth.roll((whole(-4, 4), whole(-4, 4)), (0, 1)), uniform(0.2, 1)) * uniform(0.1, 0.7)
        dome = (depth / self.radius).clamp(0, 1).sqrt() * uniform(0.1, 0.9)
        skin = blur(self.image, 2, 12) + self.colour(0.25) + dome + self.pattern() * self.colour(0.08)
        self.paint(depth, skin, sharpness=log_uniform(0.6, 4))
        self.paint(self.patches(0.05, 0.2, uniform(2, 3)), self.image.max() + 0.5)
        self.vignette(depth, 0.5)
        self.grain, self.polarity = log_uniform(0.005, 0.05), 1
        return depth

    def stain(self) -> Tensor:
        """A mole, a wound or an optic disc: mottled, and fading at a ragged edge that is drawn generously."""
        depth = self.rough(self.shape(blob=60, lobes=35, bean=5), 0.1)
        pigment = self.intensity(1)
        self.image += self.noise(1.5, 4) * uniform(0, 0.15) + self.pattern() * self.colour(0.03)
        ragged = depth + self.noise(0.05, 0.25) * (self.radius * uniform(0.01, 0.08))
        pale = uniform(0.25, 1)
        core = self.share(depth - self.radius * uniform(0.15, 0.6) + self.noise(0.3, 1) * (0.2 * self.radius), 0.3)
        mottle = 1 + self.pattern() * uniform(0.03, 0.3) + self.noise(0.3, 1) * uniform(0, 0.3)
        self.image += (
            self.share(ragged, log_uniform(0.3, 2)) * (pale * pigment + core * self.intensity(1 - pale)) * mottle
        )
        self.lines(self.intensity(uniform(-1, 1.5)), whole(1, 8) * chance(0.4))
        self.polarity = -1 if chance(0.75) else 1
        self.image *= self.polarity
        self.vignette(depth, 0.4)
        self.grain, self.polarity = log_uniform(0.01, 0.08), 1
        return depth + self.radius * uniform(0, 0.06)

    def echo(self) -> Tensor:
        """Ultrasound: speckle, layers and shadows, about a dark mass or a bright, broken ring."""
        is_ring = chance(0.45)
        depth = self.shape(blob=1) if is_ring else self.rough(self.shape(blob=55, lobes=30, sausage=15), 0.08)
        layers = self.space.noise(self.radius * np.array([uniform(0.15, 0.6), uniform(0.8, 3)]))
        echo = (layers * uniform(0.2, 0.6) + self.noise(0.7, 2) * uniform(0.1, 0.6)).exp()
        inner = (self.noise(0.15, 0.8) * uniform(0.1, 0.5)).exp() * (
            uniform(0.3, 1.1) if is_ring else uniform(0.1, 0.6)
        )
        echo.lerp_(inner, self.share(depth, log_uniform(0.5, 3)))
        if is_ring or chance(0.2):
            width = self.radius * uniform(0.025, 0.08) + 0.5
            facing = (depth.roll(1, 0) - depth.roll(-1, 0)).abs().clamp(max=2) / 2
            ring = (-((depth - width) / width).square()).exp() * (facing + uniform(0, 0.5))
            echo += ring * (self.noise(0.3, 1) * 0.4).exp() * uniform(1, 4)
        behind = self.share(depth).cumsum(0) / (2 * self.radius) * self.share(-depth)
        echo *= (blur(behind, 2, 3) * uniform(-0.9, 0.5)).exp()
        grains = np.array([uniform(1, 1.8), uniform(1.5, 4)])
        speckle = torch.hypot(self.space.noise(grains), self.space.noise(grains)) ** uniform(0.3, 1)
        self.image = ((echo * speckle) ** uniform(0.4, 0.9))[None]
        self.vignette(depth, 0.4)
        self.grain, self.polarity = 0.02, 1
        return depth

    def radiograph(self) -> Tensor:
        """Shadows that add up, so that ribs cross a lung and leave it whole."""
        depth = self.rough(self.shape(wedge=50, bean=20, sausage=15, blob=15), 0.03)
        thickness = (depth / (self.radius * log_uniform(0.08, 0.7))).clamp(0, 1).sqrt()
        shade = self.noise(1.5, 4) * uniform(0.05, 0.3) + thickness * (1 + self.noise(0.7, 2) * uniform(0.05, 0.3))
        shade += thickness * self.pattern() * uniform(0, 0.12)
        for _ in range(whole(1, 4)):
            other = self.space.ball(
                self.near(2, 3) if chance(0.5) else self.near(1, 2.5), self.radius * uniform(0.6, 1.3)
            )
            shade += (torch.minimum(other, -depth - 4) / (0.3 * self.radius)).clamp(0, 1).sqrt() * uniform(-0.6, 1)
        for _ in range(whole(0, 2)):
            arcs = self.space.ball(self.near(1, 3), self.radius, 0.2) / (self.radius * uniform(0.04, 0.1))
            shade -= (3 * arcs.sin() - 1).sigmoid() * uniform(0.05, 0.35)
        self.image = blur(shade, 2, uniform(0.5, 2))[None]
        self.grain, self.polarity = log_uniform(0.01, 0.06), -1 if chance(0.7) else 1
        return depth

    def textured(self) -> Tensor:
        """Any anatomy, with a texture of its own within the object and another around it, as under a microscope."""
        depth: Tensor = getattr(self, pick(organ=3, lesion=3, crowd=4, gland=2))()
        for part in (depth, -depth):
            self.image += self.share(part) * self.pattern() * self.colour(log_uniform(0.05, 0.35))
        return depth
