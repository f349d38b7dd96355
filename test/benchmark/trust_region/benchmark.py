"""Fast Trust Region against the textbook algorithm on libmaxflow, and the paper's comparison of optimisers."""

import json
import subprocess
from pathlib import Path

import harness
import nibabel
import numpy as np
from harness import BRAIN, HEAD, Argument, measure, print_ratio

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


def brain() -> None:
    ours = measure(METHOD, HEAD, *WHOLE_BRAIN)
    theirs = textbook("brain", HEAD)["seconds"]
    overlap = harness.dice(ours.labels == 1, harness.read(BRAIN) > 0)
    print(f"brain: ours {ours.seconds:.2f} s, Dice {overlap:.3f}; one plain cut {theirs:.2f} s")
    print_ratio("brain-vs-one-cut", [theirs], [ours.seconds])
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
