"""Fast Trust Region against the textbook algorithm on libmaxflow, and the paper's comparison of optimisers."""

import json
import subprocess
from pathlib import Path

import harness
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
    """Its time, and its Dice at full resolution, on means over blocks of `step` voxels an axis."""
    head, files = nibabel.Nifti1Image.from_filename(HEAD), [harness.SCRATCH / name for name in ("in.nii", "out.nii")]
    blocks = np.pad(head.get_fdata(), [(0, -size % step) for size in head.shape], "edge")
    means = blocks.reshape([part for size in blocks.shape for part in (size // step, step)]).mean((1, 3, 5))
    placing = nibabel.affines.from_matvec(step * np.eye(3), [(step - 1) / 2] * 3)
    nibabel.Nifti1Image(means.astype(np.float32), head.affine @ placing).to_filename(files[0])
    seconds = textbook("brain", files[0], length, files[1])["seconds"]
    found = ndimage.uniform_filter(np.kron(harness.read(files[1]), np.ones((step,) * 3, np.float32)), step) > 0.5
    return seconds, harness.dice(found[tuple(map(slice, head.shape))], harness.read(BRAIN) > 0)


def brain() -> None:
    ours = measure(METHOD, HEAD, *WHOLE_BRAIN)
    overlap = harness.dice(ours.labels == 1, harness.read(BRAIN) > 0)
    print(f"brain: ours {ours.seconds:.2f} s, Dice {overlap:.3f}")
    for step in (4, 3, 2, 1):
        cuts = {length: plain_cut(step, length) for length in (0.25, 0.5, 1, 2)}
        for length, (seconds, theirs) in cuts.items():
            print(f"  a plain cut at {step} mm, length weight {length}: {seconds:.2f} s, Dice {theirs:.3f}")
        if level := [seconds for seconds, theirs in cuts.values() if theirs >= overlap - 0.005]:
            print_ratio("brain-vs-plain-cut", [min(level)], [ours.seconds])
            break
    print(f"peak memory {ours.peak_bytes / ours.labels.size:.1f} bytes a voxel")
    harness.print_gains(METHOD, HEAD, *WHOLE_BRAIN)


def paper_cases() -> dict[str, tuple[Path, list[Argument]]]:
    """A blob for the volume terms, and a slice of the head for the others."""
    x, y = np.indices((100, 100)) - 49.5
    angle = np.arctan2(y, x)
    blob = np.hypot(x, y) < 28 * (1 + 0.35 * np.cos(3 * angle) + 0.2 * np.sin(5 * angle))
    flat = harness.write("flat", np.zeros(blob.shape, np.uint8))
    from_blob: list[Argument] = ["--initial", harness.write("blob", blob), "--neighbors", 16, "--volume-range"]

    head = harness.write("slice", harness.read(HEAD)[::2, ::2, 90])
    x, y = np.indices((91, 109))
    from_ellipse: list[Argument] = ["--initial", harness.write("ellipse", np.hypot((x - 45) / 30, (y - 54) / 40) < 1)]
    truth = harness.write("truth", harness.read(BRAIN)[::2, ::2, 90] > 0)
    matching = [*from_ellipse, "--histogram-from", truth, "--match-histogram"]
    return {
        "volume": (flat, [*from_blob, f"{blob.sum()},{blob.sum()}"]),
        "volume range": (flat, [*from_blob, "3000,3500"]),
        "moments": (head, [*from_ellipse, "--keep-shape"]),
        "kl": (head, [*matching, "kl"]),
        "bhattacharyya": (head, [*matching, "bhattacharyya"]),
    }


def optimisers() -> None:
    plain = ["--band", "off", "--connected", "off", "--enforce-volume", "off", "--max-cuts", "2000"]
    print("cuts / energy (* at the limit)")
    for term, (image, options) in paper_cases().items():
        cells = []
        for optimiser in ("bracket", "paper", "gradient-descent", "line-search"):
            report = measure(METHOD, image, *options, *plain, "--optimizer", optimiser, repeats=1).report
            mark = "*" if report["stop_reason"] == "iteration-limit" else ""
            cells.append(f"{optimiser} {report['figures']['cuts'][0]:.0f}{mark} / {report['figures']['energy'][0]:.4f}")
        print(f"  {term:14}" + "; ".join(cells))


if __name__ == "__main__":
    ventricles()
    brain()
    optimisers()
