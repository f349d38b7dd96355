"""Ghanem and Ahuja: figures 3, 4, 6 and 8 to 11."""

from typing import Any

import dinkelbach_speed
import numpy as np
import spectral
from page import Array, Page, coffee, coins, draw, panels
from scipy.cluster.vq import kmeans2
from scipy.stats import multivariate_normal

import varseg


def cup_and_table() -> Array:
    strokes = np.zeros(coffee().shape[:2], np.uint8)
    strokes[28:30, 46:100] = strokes[8:50, 72:74] = strokes[75:77, 35:105] = 1
    strokes[5:95, 6:8] = strokes[5:95, 138:140] = 2
    return strokes


def likelihood(photo: Array, marked: Array) -> Array:
    """By two Gaussians, on the two clusters of the marked colours."""
    colours = photo[marked].astype(float)
    clusters = kmeans2(colours, 2, minit="++", seed=0)[1]
    parts = [colours[clusters == cluster] for cluster in (0, 1)]
    densities = [multivariate_normal(part.mean(0), np.cov(part.T) + np.eye(3)).pdf(photo) for part in parts]
    return np.average(densities, 0, [len(part) for part in parts]) + 1e-300


def priors(page: Page) -> None:
    photo, strokes = coffee(), cup_and_table()
    cup, table = (likelihood(photo, strokes == label) for label in (1, 2))
    prior = (cup / (cup + table)).astype(np.float32)
    figure, (top, bottom) = panels(2, 4)
    figure.set_figheight(4.6)
    draw(top[0], prior, "3: the strokes' prior", strokes, np.zeros_like(strokes))
    runs: dict[str, dict[str, Any]] = {
        "--paper, equal priors": {"paper": True},
        "--paper, that prior": {"paper": True, "prior": prior},
        "the defaults, that prior": {"prior": prior},
    }
    for axes, (title, options) in zip(top[1:], runs.items(), strict=True):
        draw(axes, photo, title, np.asarray(varseg.normalized_cut(photo, channel_axis=-1, **options).labels) == 1)
    graph = spectral.Graph(coins())
    draw(bottom[0], coins(), "4: like parts that do not touch")
    draw(bottom[1], graph.best_cut(graph.eigenvectors(1)[0])[1], "the second eigenvector")
    for axes, title, paper in ((bottom[2], "--paper", True), (bottom[3], "the defaults", False)):
        draw(axes, np.asarray(varseg.normalized_cut(coins(), paper=paper).labels), title)
    page.show(figure, "dinkelbach-priors")
    page.say(
        "Figure 4 holds: the terminals join like parts, of which the eigenvector takes one. Figure 3 needs the default "
        "formulation. In the published one, K drowns the only term that holds the prior, and the cut hardly moves."
    )


def constraints(page: Page) -> None:
    photo, strokes = coffee(), cup_and_table()
    runs: dict[str, dict[str, Any]] = {
        "6: no constraints": {},
        "8: hard constraints": {"seeds": strokes},
        "9: groups": {"groups": strokes},
        "11: four classes": {"classes": 4},
    }
    figure, rows = panels(3, len(runs))
    figure.set_figheight(6.6)
    table: list[list[object]] = [["Figure", "Stop", "First and last lambda", "NCUT with --paper", "With the defaults"]]
    for (top, middle, bottom), (name, options) in zip(rows.T, runs.items(), strict=True):
        result = varseg.normalized_cut(photo, channel_axis=-1, paper=True, relaxed=True, **options)
        usual = varseg.normalized_cut(photo, channel_axis=-1, weights="contours", **options)
        draw(top, np.asarray(result.relaxed), f"{name}, relaxed")
        for axes, title, labels in ((middle, "--paper", result.labels), (bottom, "the defaults", usual.labels)):
            draw(axes, photo, title, *([strokes] if {"seeds", "groups"} & {*options} else []), np.zeros_like(strokes))
            for label in np.unique(labels)[:-1]:
                axes.contour((np.asarray(labels) == label).astype(float), [0.5], colors="lime", linewidths=1.3)
        lambdas, cuts = (
            result.report["history"]["lambda"],
            [one.report["figures"]["ncut"][0] for one in (result, usual)],
        )
        falls = f"{lambdas[0]:.6g}, {lambdas[-1]:.6g}"
        table.append([name, result.report["stop_reason"], falls, *(f"{cut:.3g}" for cut in cuts)])
    page.show(figure, "dinkelbach-ncut")
    page.table(table)
    page.say(
        "As in the paper, regions follow strokes and groups, and the relaxed solution is rich in detail. But lambda "
        "hardly falls: the published K is so large that the start decides. With equal priors that start is a smoothed "
        "picture of the degrees, which need not part anything. Figure 12 needs "
        "the Berkeley set, and is part of the normalized cut's benchmark."
    )


def ball(page: Page) -> None:
    photo, strokes = coffee(), cup_and_table()
    runs: dict[str, dict[str, Any]] = {
        "10: no constraints": {},
        "groups": {"groups": strokes},
        "groups and the paper's ball": {"groups": strokes, "ball_constraint": True},
        "groups and a small ball": {"groups": strokes, "ball_constraint": True, "ball_radius": 0.01},
    }
    figure, (row,) = panels(1, len(runs))
    figure.set_figheight(2.4)
    table: list[list[object]] = [["Constraints", "Root mean square of x - 1/2", "Lambda"]]
    for axes, (name, options) in zip(row, runs.items(), strict=True):
        result = varseg.normalized_cut(photo, channel_axis=-1, weights="contours", relaxed=True, **options)
        draw(axes, photo, name, *([strokes] if options else []), np.asarray(result.labels) == 1)
        radius = np.sqrt(np.mean((np.asarray(result.relaxed) - 0.5) ** 2))
        table.append([name, f"{radius:.3f}", f"{result.report['figures']['lambda'][0]:.3g}"])
    page.show(figure, "dinkelbach-ball")
    page.table(table)
    page.say(
        "These use the default formulation on the paper's graph: --paper is refused here, since its K >= 0 asks for "
        "a solution beyond the ball. It is the groups that shape the regions. The paper's ball is never reached, "
        "and a smaller one is met at a higher lambda."
    )


def redraw(page: Page) -> None:
    page.say("Dinkelbach NCUT", "h2")
    priors(page)
    constraints(page)
    ball(page)
    dinkelbach_speed.redraw(page)
