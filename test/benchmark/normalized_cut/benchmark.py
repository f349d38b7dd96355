"""The normalized cut against the random walker, an eigensolver and Grow from seeds; its memory and its scaling."""

import subprocess

import cases
import harness
import numpy as np
import peers
from cases import Case
from harness import Array
from scipy import sparse
from skimage.filters import threshold_otsu


def iterations(run: harness.Run) -> int:
    return int(np.ravel(run.report["figures"]["solver-iterations"])[0])


def compare_with_walker(case: Case) -> None:
    ours = case.segment()
    print(f"{case.image.size} voxels: ours {ours.seconds:.2f} s, Dice {case.dice(ours.labels):.3f}")
    times = []
    for mode, beta in (("cg_mg", 130), ("cg_j", 130), ("cg_j", 1000)):
        labels, seconds = peers.walk(case, mode, beta)
        times.append(seconds)
        print(f"  random_walker {mode}, beta {beta}: {seconds:.2f} s, Dice {case.dice(labels):.3f}")
    harness.print_ratio("vs-random-walker", [min(times)], [ours.seconds])


def normalized_cut(weights: sparse.csr_matrix, inside: Array) -> float:
    to_inside, to_outside = weights @ inside.astype(float), weights @ (~inside).astype(float)
    return float(to_outside[inside].sum() * (1 / to_inside.sum() + 1 / to_outside.sum()))


def best_cut(weights: sparse.csr_matrix, values: Array) -> Array:
    """The best of 99 quantiles, so that each side has at least 1%."""
    ranks = values.argsort().argsort() / values.size
    return min((ranks < share for share in np.arange(1, 100) / 100), key=lambda side: normalized_cut(weights, side))


def adjusted_rand(first: Array, second: Array) -> float:
    table = sparse.coo_matrix((np.ones(first.size), (first.ravel().astype(int), second.ravel().astype(int)))).toarray()
    both, rows, columns = ((counts * (counts - 1)).sum() for counts in (table, table.sum(0), table.sum(1)))
    chance = rows * columns / (first.size * (first.size - 1))
    return float((both - chance) / ((rows + columns) / 2 - chance))


def compare_with_eigensolver(count: int | None = None) -> None:
    rows = []
    solvers = ["eigsh", "lobpcg"]
    for number, (path, truths) in enumerate(cases.photos(harness.data_folder())[:count]):
        weights = peers.face_graph(harness.read(path))
        run = harness.measure("normalized-cut", path)
        answers = {solver: peers.second_eigenvector(weights, solver) for solver in solvers}
        vector, seconds = min(answers.values(), key=lambda answer: answer[1])
        if number < 2:
            print(f"  {path.name}: " + ", ".join(f"{solver} {answer[1]:.2f} s" for solver, answer in answers.items()))
            # A solver that is far behind on the second photo is not run on the rest.
            solvers = [solver for solver in solvers if number == 0 or answers[solver][1] < 2 * seconds]
        sides = (run.labels.ravel() == 1, best_cut(weights, vector), vector < threshold_otsu(vector))
        row = [run.seconds - np.ravel(run.report["figures"]["graph-seconds"])[0], seconds, seconds]
        row += [normalized_cut(weights, side) for side in sides]
        rows.append(row + [np.mean([adjusted_rand(side, truth) for truth in truths]) for side in sides])
    table: Array = np.array(rows)
    for column, name in enumerate(("ours", "eigenvector at its best cut", "eigenvector at two means")):
        seconds, cut, agreement = table[:, column::3].mean(0)
        print(f"{len(rows)} photos, {name}: {seconds:.3f} s, NCUT {cut:.6f}, adjusted Rand index {agreement:.3f}")
    harness.print_ratio("vs-eigensolver", list(table[:, 1]), list(table[:, 0]))


def compare_with_grow_cut(name: str, members: list[Case]) -> None:
    rows = []
    for case in members:
        ours = case.segment(repeats=1)
        labels, seconds = peers.grow_cut(case)
        rows.append((case.dice(ours.labels), ours.seconds, case.dice(labels), seconds))
    means = np.mean(rows, 0)
    print(f"{name} ({len(rows)}): ours Dice {means[0]:.3f} in {means[1]:.2f} s", end=", ")
    print(f"itk-growcut {means[2]:.3f} in {means[3]:.2f} s")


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


def main() -> None:
    sets = cases.volume_sets(harness.data_folder())
    million = min((case for members in sets.values() for case in members), key=lambda case: abs(case.image.size - 1e6))
    compare_with_walker(million)
    compare_with_eigensolver()
    for name, members in sets.items():
        compare_with_grow_cut(name, members)
    time_second_update(million)
    image, seeds = million.files()
    harness.print_gains("normalized-cut", image, "--seeds", seeds)
    for voxels in (1e5, 1e6, 1e7):
        print_cost("phantom", cases.phantom(voxels))
    print_cost("whole head", cases.head())


if __name__ == "__main__":
    main()
