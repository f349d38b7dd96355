"""Fast Trust Region against the textbook algorithm on libmaxflow."""

import json
import subprocess

import harness
import large
import nibabel
import numpy as np
from harness import BRAIN, HEAD, Argument, measure, print_ratio
from scipy import ndimage

METHOD = "trust-region"
VENTRICLES = ["--seed", "9,3,22", "--seed", "-10,3,22", "--seed-radius", "3", "--volume-range", "12ml,16ml"]
WHOLE_BRAIN = ["--seed", "0,17,13", "--seed-radius", "50", "--volume-range", "1500ml,1900ml"]


def textbook(*arguments: Argument) -> dict[str, float]:
    command = [str(part) for part in (harness.PROGRAMS / "varseg-textbook", *arguments)]
    return dict(json.loads(subprocess.check_output(command)))


def ventricles() -> None:
    crop = harness.SCRATCH / "crop.nii"
    nibabel.Nifti1Image.from_filename(HEAD).slicer[52:130, 60:165, 55:110].to_filename(crop)
    ours = measure(METHOD, crop, *VENTRICLES, repeats=5)
    energy = ours.report["figures"]["energy"][0]
    theirs = textbook("ventricles", crop, energy)
    print(f"ventricles: ours {ours.seconds:.3f} s, {ours.report['iterations']} cuts, energy {energy:.4f}")
    print(f"  textbook {theirs['seconds']:.2f} s, {theirs['cuts']:.0f} cuts, energy {theirs['energy']:.4f}")
    print_ratio("vs-textbook", [theirs["seconds"]], [ours.seconds])
    print(f"first 25 cuts, one thread each: libmaxflow {theirs['their_cuts']:.2f} s, ours {theirs['our_cuts']:.2f} s")
    print(f"  the cut values differ by at most {theirs['worst_gap']:.1e} of their size")
    if theirs["worst_gap"] > 1e-5:
        raise SystemExit("the two solvers disagree")
    print_ratio("vs-libmaxflow", [theirs["their_cuts"]], [theirs["our_cuts"]])


def plain_cut(step: int, length: float) -> tuple[float, float]:
    """Its time, and its largest piece's Dice at full resolution. Like ours, its grid takes every `step`th voxel."""
    head, files = nibabel.Nifti1Image.from_filename(HEAD), [harness.SCRATCH / name for name in ("in.nii", "out.nii")]
    head.slicer[::step, ::step, ::step].to_filename(files[0])
    seconds = textbook("brain", files[0], length, files[1])["seconds"]
    pieces = ndimage.label(harness.read(files[1]))[0]
    largest = pieces == 1 + np.bincount(pieces.ravel())[1:].argmax()
    share = ndimage.affine_transform(largest.astype(np.float32), [1 / step] * 3, 0, head.shape, order=1, mode="nearest")
    return seconds, harness.dice(share >= 0.5, harness.read(BRAIN) > 0)


def brain() -> None:
    ours = measure(METHOD, HEAD, *WHOLE_BRAIN)
    overlap = harness.dice(ours.labels == 1, harness.read(BRAIN) > 0)
    print(f"brain: ours {ours.seconds:.2f} s, Dice {overlap:.3f}")
    print(f"  the whole command {harness.command_seconds(METHOD, HEAD, *WHOLE_BRAIN):.2f} s")
    for step in (4, 3, 2, 1):
        cuts = {length: plain_cut(step, length) for length in (1, 1.25, 1.5, 1.75, 2)}
        for length, (seconds, theirs) in cuts.items():
            print(f"  a plain cut at {step} mm, length weight {length}: {seconds:.2f} s, Dice {theirs:.3f}")
        if level := [seconds for seconds, theirs in cuts.values() if theirs >= overlap - 0.005]:
            print_ratio("brain-vs-plain-cut", [min(level)], [ours.seconds])
            break
    print(f"peak memory {ours.peak_bytes / ours.labels.size:.1f} bytes a voxel")


if __name__ == "__main__":
    ventricles()
    brain()
    large.load().refine(METHOD)
