"""Random anatomy: one object, among neighbours that make it hard to tell. No scan was used to make it."""

import numpy as np
import torch
from torch import Tensor

from varseg._training import shapes
from varseg._training.fields import blur, chance, direction, log_uniform, pick, random, rotation, uniform, whole
from varseg._training.scene import Scene
from varseg._training.shapes import Space, blend, carve


class Anatomy(Scene):
    """Each method paints one kind of object, and returns its depth."""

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
        self.image += blur(heat, self.axes, min(uniform(0.6, 1.8), self.radius / 4)) * self.intensity(1)
        self.grain = log_uniform(0.002, 0.02)
        return depth + uniform(-0.4, 0.7)

    def hollow(self) -> Tensor:
        """The wall of a chamber, which may be open at one end."""
        self.radius = self.side * uniform(0.13, 0.25)
        wall = self.chamber(is_wall=True)
        way = rotation(self.axes, 0.15)[0]
        return torch.minimum(wall, self.space.side(self.centre - way * self.radius * uniform(0.3, 2.5), way))

    def chamber(self, is_wall: bool = False) -> Tensor:
        """A pool in a wall, beside others that it may open into."""
        pool = self.rough(self.shape(blob=60, lobes=25, limbed=15), 0.06)
        self.packed()
        self.neighbours(whole(1, 4), 0.02)
        muscle = self.intensity(-uniform(0.4, 1.2))
        thickness = self.radius * log_uniform(0.22 if is_wall else 0.08, 0.6) + 0.6
        beside = carve(self.space.ball(self.near(0.8, 1.5), self.radius * uniform(0.9, 1.5), 0.15), pool + thickness, 2)
        self.paint(beside + uniform(0.3, 1.8), muscle)
        self.paint(beside, self.other(0.01, 0.25) + self.noise(0.2, 1) * log_uniform(0.02, 0.2))
        thickness_here = thickness * (1 + self.noise(0.7, 2) * log_uniform(0.05, 0.6))
        self.paint(pool + thickness_here, muscle)
        pools = self.outlets(whole(0, 1 if is_wall else 4), 0.15, 0.55, pool)
        self.paint(pools, self.tissue(pool, 0.1))
        if chance(0.6):  # muscles within the pools, which count as pool
            lining = torch.minimum(torch.maximum(pool, beside), 0.55 * self.radius - pool)
            self.paint(torch.minimum(self.patches(0.2, 0.5, uniform(0.5, 1.4)), lining), muscle)
        self.objects = [pool, beside]
        return torch.minimum(pool + thickness_here, -pools) if is_wall else self.objects.pop(int(chance(0.4)))

    def vessel(self) -> Tensor:
        """Long, with others alongside. Its label may stop where it does not."""
        turn = rotation(self.axes, 0.08 if chance(0.7) else 100)
        self.radius = log_uniform(2.2, 7) * self.unit
        self.space = Space(self.axes, self.side, self.side * uniform(0.25, 0.7), self.radius * log_uniform(0.15, 1.3))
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
                depth = torch.minimum(depth, -self.space.side(self.centre + way * self.side * uniform(0.15, 0.45), way))
        return depth

    def bone(self) -> Tensor:
        """Bright and thin, with marrow, among other bones."""
        self.radius = max(self.radius, 0.14 * self.side)
        depth = self.rough(self.shape(arch=35, shell=15, limbed=20, angular=12, wedge=18), 0.03)
        self.packed()
        self.neighbours(whole(0, 3), 0.05)
        self.image *= log_uniform(0.05, 0.4)
        self.paint(self.patches(0.5, 2, uniform(0.7, 2)), self.intensity(-uniform(0.5, 1.2)))
        others = torch.minimum(self.patches(0.3, 1, uniform(0.8, 1.8)), -depth - uniform(-0.3, 2))
        for bone, intensity in ((others, log_uniform(0.6, 2)), (depth, 1)):
            self.paint(bone, self.intensity(intensity) * (self.noise(0.3, 1) * uniform(0.1, 0.45)).exp())
            if chance(0.8):
                marrow = self.intensity(log_uniform(0.05, 0.6)) + self.noise(0.15, 0.8) * log_uniform(0.02, 0.15)
                self.paint(bone - uniform(0.7, 2), marrow)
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

    def gland(self) -> Tensor:
        """Zones and nodules within a faint capsule, so that no one intensity is its own."""
        depth = self.rough(self.shape(blob=55, bean=20, wedge=15, lobes=10), 0.04)
        self.packed()
        self.neighbours(whole(2, 5), 0.05)
        self.image += self.noise(0.08, 0.3) * log_uniform(0.05, 0.35)
        self.wall(depth, self.other(0.2, 0.9), 0, 0.1, uniform(0.3, 1.3))
        tissue = torch.zeros_like(self.image) + self.noise(0.1, 0.35) * log_uniform(0.05, 0.35)
        zone = self.space.ball(self.near(0.1, 0.5), self.radius * uniform(0.6, 0.95))
        self.paint(-zone, self.other(0.1, 0.8) + self.noise(0.2, 0.6) * 0.1, tissue, log_uniform(0.8, 4))
        self.paint(depth, tissue)
        self.objects = []
        return depth

    def muscle(self) -> Tensor:
        """One of several long bundles of one tissue, which only thin and broken sheets of fat part."""
        turn, self.radius = rotation(self.axes, 0.15 if chance(0.7) else 100), min(self.radius, 0.2 * self.side)
        stretch = np.array([uniform(1.8, 5), uniform(0.7, 1.2), uniform(0.6, 1.1)])[: self.axes]
        depth = self.rough(self.space.ellipsoid(self.centre, self.radius * stretch, turn), 0.05)
        self.packed()
        self.neighbours(whole(1, 3), 0.1)
        for _ in range(whole(1, 4)):
            place = self.centre + np.append(0, direction(self.axes - 1)) @ turn * self.radius * uniform(1.3, 2.2)
            other = self.space.ellipsoid(place, self.radius * stretch * uniform(0.6, 1.3), turn)
            self.paint(other + uniform(0.3, 1.5), self.fat)
            self.paint(other, self.other(0.01, 0.08))
        self.extremes(depth, 0.6)
        self.wall(depth, self.fat * uniform(0.3, 1), 0, 0.1, uniform(0.3, 1.2))
        self.place(depth, 0.1)
        self.objects = []
        return depth

    def vertebra(self) -> Tensor:
        """One of a row of like blocks, with discs between them and at times an arch behind."""
        self.radius = self.side * uniform(0.08, 0.17)
        self.space = Space(self.axes, self.side, self.radius * uniform(1.5, 3), self.radius * uniform(0.03, 0.15))
        own = self.space.coordinates(self.centre, rotation(self.axes, 0.15))
        period, disc = self.radius * uniform(1.2, 2), max(self.radius * uniform(0.06, 0.25), 0.7)
        own_turn = period / 2 - own[0].abs()
        along = (own[0] + period / 2).remainder(period) - period / 2
        column = self.radius * (1 + uniform(0, 0.6) * (along / period).square()) - shapes.norm(own[1:])
        bones = carve(column, along.abs() - period / 2 + disc, 1.5)
        bore = self.radius * uniform(0.45, 0.95)
        own[1] -= bore + self.radius * uniform(0.8, 1.1)
        canal = bore - shapes.norm(own[1:])
        thickness = max(self.radius * uniform(0.15, 0.4), 1.3)
        arch = torch.minimum(thickness - (canal + thickness).abs(), period * uniform(0.2, 0.4) - along.abs())
        for way in ([1, 0], [0.2, 1], [0.2, -1]) if self.axes == 3 else ():
            out = (own[1] * way[0] + own[2] * way[1]).clamp(bore + thickness, bore + self.radius * uniform(0.6, 1.4))
            spur = torch.stack([0.7 * along, own[1] - out * way[0], own[2] - out * way[1]])
            arch = torch.maximum(arch, thickness - shapes.norm(spur))
        self.packed()
        self.neighbours(whole(1, 3), 0.05)
        is_bright = chance(0.7)
        self.image *= log_uniform(0.15, 0.6) if is_bright else 1
        self.paint(column, self.other(0.05, 0.3) if is_bright else self.other(0.2))
        self.paint(canal, self.other(0.05, 0.3 if is_bright else 1.5))
        whole_bones = torch.maximum(bones, arch)
        shell = self.intensity(uniform(1, 2.5)) * (self.noise(0.4, 1) * 0.35).exp()
        self.paint(whole_bones + 0.7 * (not is_bright), shell if is_bright else self.intensity(-uniform(0.3, 1)))
        marrow = self.intensity(uniform(0.2, 0.9) * is_bright) + self.noise(0.15, 1) * log_uniform(0.03, 0.15)
        self.paint(whole_bones - uniform(0.6, 1.6) * is_bright, marrow)
        self.objects, self.polarity, self.grain = [], 1, log_uniform(0.02, 0.12)
        return torch.minimum(whole_bones if is_bright else bones, own_turn)

    def rib(self) -> Tensor:
        """One of several thin arcs side by side, in the wall of a cavity."""
        bend, turn = self.side * uniform(0.28, 0.5), rotation(self.axes, 0.25)
        own = shapes.bent(self.space, self.centre + 0.6 * bend * turn[1], bend, turn)
        thickness, reach = uniform(1.4, 2.8) * self.unit, bend * uniform(0.9, 2.2)
        self.radius = uniform(6, 14) * self.unit
        self.packed()
        self.neighbours(whole(0, 2), 0.05)
        self.image *= log_uniform(0.1, 0.4)
        if chance(0.6):
            self.paint(-own[1] - thickness - uniform(0, 3), self.intensity(-uniform(1, 2.5)))
        own[0] -= own[0].clamp(-reach, reach)
        depth = ribs = thickness - shapes.norm(own)
        if self.axes == 3:
            own[2] /= uniform(1, 2)
            depth, period = thickness - shapes.norm(own), thickness * uniform(3.5, 6)
            own[2] = (own[2] + period / 2).remainder(period) - period / 2
            ribs = thickness - shapes.norm(own)
        self.paint(ribs, self.intensity(1) + self.noise(0.5, 2) * 0.2)
        self.paint(ribs - uniform(1, 1.8), self.intensity(uniform(0.2, 0.9)))
        self.objects, self.polarity, self.grain = [], 1, log_uniform(0.01, 0.1)
        return depth + uniform(0, 0.4)

    def tree(self) -> Tensor:
        """Vessels that branch until they fade, mostly within an organ."""
        self.radius = self.side * uniform(0.15, 0.3)
        self.space = Space(self.axes, self.side, self.side * uniform(0.2, 0.4), self.side * uniform(0.01, 0.035))
        self.packed()
        self.neighbours(whole(0, 2), 0.05)
        if chance(0.75):
            host = self.space.ball(self.near(0, 0.7), self.side * uniform(0.35, 0.6))
            self.paint(host, self.intensity(-uniform(0.4, 1)) + self.noise(0.3, 1.5) * 0.04)
        way = direction(self.axes)
        root = self.centre - way * self.side * uniform(0.2, 0.45)
        depth = shapes.branches(self.space, root, way, uniform(2.3, 5.5) * self.unit, whole(7, 17))
        if chance(0.4):  # another tree, which may touch it
            way = direction(self.axes)
            other = shapes.branches(self.space, self.centre - way * 0.5 * self.side, way, uniform(1.5, 3), whole(3, 6))
            self.paint(other, self.other(0.02, 0.4))
        self.paint(depth, self.noise(0.7, 2) * uniform(0, 0.15), sharpness=log_uniform(1.5, 5))
        self.objects, self.grain = [], log_uniform(0.03, 0.3)
        return depth + uniform(0, 0.4)

    def white_matter(self) -> Tensor:
        """A core with many folds, under a ribbon of another tissue and around a cavity."""
        self.radius = self.side * uniform(0.28, 0.42)
        head, length = self.shape(blob=1), self.radius * uniform(0.18, 0.45)
        folds = (self.space.noise(length) * uniform(0.5, 1.1)).add_(head / (0.3 * self.radius) - 1.1) * (length / 1.2)
        ribbon = uniform(1.2, 3) * self.unit
        depth = torch.minimum(folds, head - ribbon)
        cavity = shapes.any_of(self.space, self.near(0, 0.3), self.radius * uniform(0.2, 0.4), sausage=2, limbed=1)
        fluid = self.other(0.7, 1.5)
        self.image += self.fat * 2
        self.paint(head + uniform(1, 4), fluid)
        self.paint(depth + ribbon, self.other(0.3, 0.8))
        self.paint(depth, self.noise(0.3, 1) * 0.06)
        nucleus = self.space.ball(self.near(0.1, 0.4), self.radius * uniform(0.15, 0.3))
        self.paint(nucleus, self.other(0.1, 0.5))
        self.paint(cavity, fluid)
        self.objects, self.grain = [cavity, torch.minimum(nucleus, -cavity)], log_uniform(0.01, 0.12)
        return torch.minimum(depth, -torch.maximum(cavity, nucleus))

    def crowd(self) -> Tensor:
        """One of many of a kind, some of which touch: cells, nodes or plaques."""
        self.radius = min(self.radius, self.side * uniform(0.06, 0.17))
        self.image += self.fat + self.noise(0.5, 4) * log_uniform(0.01, 0.2)
        seam, speckle = self.fat * uniform(0.1, 1), self.noise(0.1, 0.5) * log_uniform(0.02, 0.3)
        self.sharpness, spread = log_uniform(0.8, 5), log_uniform(0.03, 0.35)
        if chance(0.25):  # each within a body of its own
            self.paint(self.patches(1.5, 4, uniform(-0.8, 0.3)), self.fat * uniform(0.3, 0.8), sharpness=1)
        places = [self.near(1.7, 2.3 if chance(0.3) else 6) for _ in range(whole(2, 16 if self.axes == 2 else 6))]
        for place in [*places, self.centre]:
            depth = self.space.ball(place, self.radius * uniform(0.8, 1.15), 0.18)
            self.paint(depth + 0.4 * self.unit, torch.minimum(self.image, seam.expand_as(self.image)))
            self.paint(depth, speckle + self.intensity(spread * random.normal()))
        self.objects = []
        return depth + uniform(0, 0.5)

    def ghost(self) -> Tensor:
        """All but invisible, so that the marks alone must say where it is."""
        depth = self.shape(blob=1)
        getattr(self, pick(host=1, packed=1))()
        self.image *= uniform(0, 1) * chance(0.5)
        self.paint(depth + self.radius * uniform(0.5, 3), self.intensity(0))
        self.grain = 0.1 * chance(0.7) + 1e-6
        return depth
