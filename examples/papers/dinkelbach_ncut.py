"""Ghanem and Ahuja: figures 6, 8, 9 and 11."""

from typing import Any

import numpy as np
from page import Page, coffee, draw, panels

import varseg


def redraw(page: Page) -> None:
    page.say("Dinkelbach NCUT", "h2")
    photo = coffee()
    strokes = np.zeros(photo.shape[:2], np.uint8)
    strokes[28:30, 46:100] = strokes[8:50, 72:74] = strokes[75:77, 35:105] = 1
    strokes[5:95, 6:8] = strokes[5:95, 138:140] = 2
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
        "picture of the degrees, which need not part anything. Figures 5, 7 and 12 need the Berkeley set and two other "
        "programs, and are not redrawn."
    )
