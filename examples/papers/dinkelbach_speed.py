"""Ghanem and Ahuja: figures 5 and 7."""

import time
from collections.abc import Callable
from itertools import pairwise

import numpy as np
import spectral
from page import Array, Page, coffee, coins, panels

import varseg

Solver = Callable[[Array, spectral.Graph, float], Array]


def dinkelbach(*, paper: bool) -> Solver:
    def solve(photo: Array, _: spectral.Graph, tolerance: float) -> Array:
        colours = -1 if photo.ndim == 3 else None
        result = varseg.normalized_cut(
            photo, channel_axis=colours, paper=paper, weights="faces", solver_tolerance=tolerance, relaxed=True
        )
        return np.asarray(result.relaxed)

    return solve


def eigenvector(*, factorized: bool) -> Solver:
    return lambda _, graph, tolerance: graph.eigenvectors(1, tolerance, factorized=factorized)[0]


def standardized(values: Array) -> Array:
    """A relaxed solution's offset and scale mean nothing."""
    centred = values.ravel().astype(float) - values.mean()
    return np.asarray(centred / np.linalg.norm(centred))


def trace(solver: Solver, photo: Array) -> tuple[list[float], list[float], list[float]]:
    """For ever smaller tolerances: the seconds, the NCUT, and from the second on the solution's change in percent."""
    graph, seconds, solutions = spectral.Graph(photo), [], []
    for tolerance in np.logspace(-1, -5, 9):
        started = time.perf_counter()
        solutions.append(solver(photo, graph, tolerance))
        seconds.append(time.perf_counter() - started)
    changes = [
        100 * float(min(np.linalg.norm(old - new), np.linalg.norm(old + new)))
        for old, new in pairwise(map(standardized, solutions))
    ]
    return seconds, [graph.best_cut(solution)[0] for solution in solutions], changes


def redraw(page: Page) -> None:
    solvers = {
        "--paper": dinkelbach(paper=True),
        "the defaults": dinkelbach(paper=False),
        "Lanczos": eigenvector(factorized=False),
        "Lanczos, factorized": eigenvector(factorized=True),
    }
    figure, rows = panels(2, 2)
    figure.set_figheight(7)
    table: list[list[object]] = [["Photo", "Solver", "Seconds at the least tolerance", "NCUT"]]
    for (left, right), (name, photo) in zip(rows, {"coffee": coffee(), "coins": coins()}.items(), strict=True):
        for label, solver in solvers.items():
            seconds, costs, changes = trace(solver, photo)
            left.loglog(seconds, costs, "o-", label=label)
            right.semilogx(seconds[1:], changes, "o-")
            table.append([name, label, f"{seconds[-1]:.2g}", f"{costs[-1]:.2g}"])
        left.set(title=f"5: cost, {name}", xlabel="Seconds", ylabel="NCUT")
        right.set(title=f"7: change, {name}", xlabel="Seconds", ylabel="Percent")
    rows[0, 0].legend()
    page.show(figure, "dinkelbach-speed")
    page.table(table)
    page.say(
        "Each point is a run at another tolerance, and all are on the graph of face neighbours. The rival is SciPy's "
        "eigensolver, plain as in the paper and with a sparse factorization. The paper takes each method's cost on its "
        "own graph; here it is the image's NCUT at the best threshold, so that they compare. As in figure 7, our "
        "solution settles long before Lanczos's. Unlike in figure 5, the eigenvector ends at the lower cost."
    )
