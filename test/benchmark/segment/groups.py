"""Which objects are measured: groups of sets of public data, or phantoms in their place."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import nibabel
import numpy as np
from harness import SCRATCH
from PIL import Image
from targets import Source, Target

Sets = dict[str, list[Source]]


def _one(pattern: str, case: int, label: int = 0) -> Source:
    return Source(pattern, 1, (label,), skip=case)


LESIONS = {
    "ct-lesions": [
        Source("lidc/*", 6),
        Source("sarcoma/*_ct", 2),
        Source("lung_ct/*", 1),
        Source("ircad/*", 1, (2, 3)),
    ],
    "mr-lesions": [Source("brats/*", 4), Source("sarcoma/*_mr", 4)],
    "pet-lesions": [Source("sarcoma/*_pet", 6)],
}
GROUPS: dict[str, Sets] = {
    # Many are crops, or are clipped to soft tissue.
    "known": {
        "hippocampus": [Source("hippocampus/*", 8)],
        "heart": [Source("acdc/*", 4, (1, 3)), Source("atrium/*", 4)],
        "ct-organs": [Source("btcv/*", 3, (1, 2, 4, 6, 7, 11))],
        "ct-vessels": [Source("btcv/*", 3, (8, 9))],
        "mr-organs": [Source("chaos/*", 3, (1, 2, 4))],
        **LESIONS,
    },
    # Whole scans, as they come from a scanner, of other anatomy.
    "wide": {
        "neck": [Source("openkbp/*", 3, (1, 3, 5))],
        "ct-bones": [Source("totalseg_ct/*", 2, (12, 78, 94, 97, 106, 101, 103))],
        "ct-soft": [Source("totalseg_ct/*", 2, (3, 5, 38, 42, 50, 90, 91))],
        "deep-brain": [Source("colin/*", 1, (37, 38, 71, 72, 73, 74, 77, 78))],
        "fetal-brain": [Source("fetal_brain/*", 3, (2, 3, 7))],
        "brain-lesions": [Source("lgg/*", 4), Source("ms_lesions/*", 2, pieces=2)],
        "prostate": [Source("promise12/*", 6)],
        "mr-vertebrae": [Source("vertebrae_mr/*", 2, pieces=3)],
    },
    "flat": {
        "nuclei": [Source("nuclei_dsb/*", 8, pieces=2)],
        "ultrasound": [Source("fetal_head_us/*", 8)],
        "x-ray": [Source("chest_xray/*", 5, (1, 2))],
        "skin": [Source("dermoscopy/*", 6)],
    },
    # Too large, and too thin, for one of the network's windows.
    "large": {
        "raw-liver": [Source("ircad/*", 1, ((1, 2, 3),))],
        "livers": [Source("btcv/*", 3, (6,))],
        "spleens": [Source("btcv/*", 3, (1,))],
        "tumours": [Source("brats/*", 3)],
    },
    "fine": {
        "veins": [Source("ircad/*", 1, (4, 5))],
        "white-matter": [Source("fetal_brain/*", 2, (1,)), Source("ibsr/*", 1, (3,))],
        "walls": [Source("acdc/*", 4, (2,))],
        "ribs": [Source("totalseg_ct/*", 2, (56, 68, 33, 34))],
    },
    "lesions": LESIONS,
    "atrium": {"atrium": [Source("atrium/*", 7)]},
    "organs": {
        "ct": [
            Source("ircad/*", 1, ((1, 2, 3), 2)),
            Source("btcv/*", 2, (1, 2, 6, 8)),
            Source("totalseg_ct/*", 2, (3, 42, 90, 101)),
        ],
        "mr": [
            Source("chaos/*", 2, (1, 2, 4)),
            Source("promise12/*", 3),
            Source("lgg/*", 3),
            Source("fetal_brain/*", 1, (2, 3)),
            Source("vertebrae_mr/*", 1, pieces=2),
        ],
    },
    # Few enough to tune the peers on.
    "compared": {
        "hippocampus": [Source("hippocampus/*", 3)],
        "heart": [_one("acdc/*", 0, 1), _one("acdc/*", 1, 3), _one("atrium/*", 0)],
        "ct-organs": [_one("btcv/*", 0, 1), _one("btcv/*", 1, 6), _one("btcv/*", 2, 11)],
        "ct-vessels": [_one("btcv/*", 0, 8), _one("btcv/*", 1, 9), _one("btcv/*", 2, 8)],
        "mr-organs": [_one("chaos/*", 0, 1), _one("chaos/*", 1, 2), _one("chaos/*", 2, 4)],
        "ct-lesions": [_one("lidc/*", 0), _one("sarcoma/*_ct", 0), _one("lung_ct/*", 0)],
        "mr-lesions": [Source("brats/*", 2), _one("sarcoma/*_mr", 0)],
        "pet-lesions": [Source("sarcoma/*_pet", 3)],
    },
}


@dataclass(frozen=True)
class Data:
    folder: Path
    groups: dict[str, Sets]
    limit: int | None  # of the cases of each source

    def targets(self, group: str, name: str) -> Iterator[Target]:
        for source in self.groups[group][name]:
            for file in source.files(self.folder, self.limit):
                yield from source.targets(file)


def phantom(radius: int) -> Target:
    """A lobed object that touches one of like intensity."""
    random = np.random.default_rng(radius)
    z, y, x = np.ix_(*(np.linspace(-3, 3, count * radius) for count in (3, 6, 6)))
    truth = (x**2 + (1.3 * y) ** 2 + z**2 < 1) | ((x - 0.7) ** 2 + (y - 0.7) ** 2 + z**2 < 0.35)
    image = np.where(truth, 100, 85 * ((x + 1.7) ** 2 + y**2 + z**2 < 0.7)) + random.normal(0, 15, truth.shape)
    return Target(f"phantom{radius}", Path(), image.astype(np.int16), np.array([2.0, 1.0, 1.0]), truth)


def phantoms(limit: int | None) -> Data:
    """Scratch files that stand in for every group but that of a network's masks."""
    for index, target in enumerate(map(phantom, (14, 6, 30))):
        affine = np.diag([*target.spacing[::-1], 1])
        for kind, values in (("image", target.image), ("truth", target.truth.astype(np.uint8))):
            nibabel.Nifti1Image(values.T, affine).to_filename(SCRATCH / f"volume{index}_{kind}.nii.gz")
            middle = values[len(values) // 2].clip(0, 255).astype(np.uint8)
            Image.fromarray(middle).save(SCRATCH / f"picture{index}_{kind}.png")
    groups = {group: {"phantoms": [Source("picture*" if group == "flat" else "volume*", 3)]} for group in GROUPS}
    return Data(SCRATCH, groups | {"atrium": {}}, limit)
