"""The normalized cut against the random walker and Grow from seeds; its constraints, threads, memory and scaling.

After the data folder, name any of the parts peers, large, sizes and boundaries to run those alone.
"""

import json
import subprocess
import sys

import boundaries
import cases
import harness
import large
import numpy as np
import peers
from cases import Case

BETAS = (130, 1000, 5000, 20000)
# Of the distance, in deviations of the image for each voxel.
PENALTIES = (0.0, 0.02, 0.1)


def iterations(run: harness.Run) -> int:
    return int(np.ravel(run.report["figures"]["solver-iterations"])[0])


def compare_with_walker(case: Case) -> None:
    ours = case.segment()
    print(f"{case.image.size} voxels: ours {ours.seconds:.2f} s, Dice {case.dice(ours.labels):.3f}")
    walks = {beta: peers.walk(case, beta) for beta in BETAS}
    scores = {beta: case.dice(labels) for beta, (labels, _) in walks.items()}
    for beta, (_, seconds) in walks.items():
        print(f"  random_walker, beta {beta}: {seconds:.2f} s, Dice {scores[beta]:.3f}")
    level = min(case.dice(ours.labels), max(scores.values())) - 0.005
    quickest = min(seconds for beta, (_, seconds) in walks.items() if scores[beta] >= level)
    harness.print_ratio("vs-random-walker", [quickest], [ours.seconds])


def compare_with_grow_cut(name: str, members: list[Case]) -> tuple[float, float]:
    """Their mean time and ours. They get the penalty that suits the set best."""
    runs = [case.segment(repeats=1) for case in members]
    ours = np.mean([(case.dice(run.labels), run.seconds) for case, run in zip(members, runs, strict=True)], 0)
    tried = {}
    for penalty in PENALTIES:
        grown = [(case, *peers.grow_cut(case, penalty)) for case in members]
        tried[penalty] = np.mean([(case.dice(labels), seconds) for case, labels, seconds in grown], 0)
    penalty = max(tried, key=lambda each: tried[each][0])
    print(f"{name} ({len(members)}): ours Dice {ours[0]:.3f} in {ours[1]:.3f} s", end=", ")
    print(f"itk-growcut {tried[penalty][0]:.3f} in {tried[penalty][1]:.3f} s with the penalty {penalty}")
    return tried[penalty][1], ours[1]


def time_second_update(case: Case) -> None:
    """The further stroke is a line through the object, on a slice that has none."""
    more = case.seeds.copy()
    x, y, z = np.argwhere(case.truth == 1).mean(0).astype(int) + 5
    more[x - 10 : x + 10, y, z] = case.truth[x - 10 : x + 10, y, z]
    subprocess.run(
        [harness.PROGRAMS / "varseg-second-update", *case.files(), harness.write("more", more, case.spacing)],
        check=True,
    )


def print_cost(name: str, case: Case) -> None:
    run = case.segment(repeats=1 if case.image.size > 2e6 else 3)
    memory = run.peak_bytes / np.count_nonzero(case.seeds == 0)
    print(f"{name}, {case.image.size} voxels: {run.seconds:.2f} s, {iterations(run)} iterations", end=", ")
    print(f"{memory:.0f} bytes an unknown voxel, Dice {case.dice(run.labels):.3f}")


def compare_with_peers() -> None:
    sets = cases.volume_sets(harness.data_folder())
    million = min((case for members in sets.values() for case in members), key=lambda case: abs(case.image.size - 1e6))
    compare_with_walker(million)
    theirs, ours = zip(*(compare_with_grow_cut(name, members) for name, members in sets.items()), strict=True)
    harness.print_ratio("vs-grow-cut", theirs, ours)
    time_second_update(million)


def constraints_for(case: large.Large) -> dict[str, list[harness.Argument]]:
    """A map from the rough start. Along a line through the object, a group, or a bound for each voxel."""
    line = np.zeros_like(case.truth)
    through = (slice(None), *np.argwhere(case.truth).mean(0).astype(int)[1:] + 3)
    line[through] = case.truth[through]
    rows = [{"terms": [{"index": index}], "lower": 0.8} for index in np.argwhere(line).tolist()]
    file = harness.SCRATCH / "constraints.json"
    file.write_text(json.dumps({"format": "varseg-constraints", "format_version": 1, "constraints": rows}))
    return {
        "strokes": [],
        "and a true range": ["--volume-range", case.volume_range],
        "and a map": ["--prior", harness.write("map", (10 + 80 * case.start).astype(np.uint8), case.spacing)],
        "and a group": ["--groups", harness.write("group", line, case.spacing)],
        "and linear constraints": ["--constraints", file],
    }


def measure_large() -> None:
    case = large.load()
    image, strokes = case.file("image"), ("--seeds", case.file("strokes"))
    seconds = {}
    for name, options in constraints_for(case).items():
        run = harness.measure("normalized-cut", image, *strokes, *options, repeats=5)
        print(
            f"{case.name}, {name}: {run.seconds:.2f} s, {run.peak_bytes / 1e6:.0f} MB, Dice {case.dice(run.labels):.3f}"
        )
        seconds[name] = run.seconds
    harness.print_ratio("range-cost", [seconds["strokes"]], [seconds["and a true range"]])
    harness.print_gains("normalized-cut", image, *strokes)


def measure_sizes() -> None:
    for voxels in (1e5, 1e6, 1e7):
        print_cost("phantom", cases.phantom(voxels))
    print_cost("whole head", cases.head())
    clicks = ["--seed", "9,3,22", "--seed", "-10,3,22", "--background-seed", "25,3,30", "--seed-radius", "3"]
    for name, box in (("on the whole head", []), ("in a box", ["--box", "-40,-35,-5,40,60,40"])):
        seconds = harness.measure("normalized-cut", harness.HEAD, *clicks, *box).seconds
        whole = harness.command_seconds("normalized-cut", harness.HEAD, *clicks, *box)
        print(f"three clicks {name}: {seconds:.2f} s, the whole command {whole:.2f} s")


def compare_boundaries() -> None:
    folder = harness.data_folder()
    if folder and (folder / "bsds").is_dir():
        boundaries.compare(folder)


def main() -> None:
    parts = {
        "peers": compare_with_peers,
        "large": measure_large,
        "sizes": measure_sizes,
        "boundaries": compare_boundaries,
    }
    if not parts.keys() >= {*sys.argv[2:]}:
        sys.exit(__doc__)
    for name in sys.argv[2:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
