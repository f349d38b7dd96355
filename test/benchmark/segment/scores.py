"""The tables and the plot of the scripted user's runs."""

from pathlib import Path

import numpy as np
from habits import HABITS, Run
from matplotlib.figure import Figure
from tables import figures, mean_of_sets, print_table, where

CLICKING = ("click", "careless", "edge")
MARKS = {"edge": "1, 5 (surface Dice at 2 mm)", "steady": "1 (with a neighbour, with the mirror)"}


def by_habit_and_group(runs: list[Run]) -> dict[tuple[str, str], list[Run]]:
    keys = dict.fromkeys((run.habit, run.group) for run in runs)
    return {(habit, group): where(runs, habit=habit, group=group) for habit, group in keys}


def cells(runs: list[Run], digits: int = 3) -> list[str]:
    """The mean scores, the worst at the last count, and the share of floods."""
    floods = "" if runs[0].habit == "steady" else f"{mean_of_sets(runs, lambda run: run.flooded):.1%}"
    worst = min(run.scores[-1] for run in runs)
    return [figures(mean_of_sets(runs, lambda run: run.scores), digits), f"{worst:.2f}", floods]


def print_clicks(runs: list[Run]) -> None:
    rows = []
    for (_, group), members in by_habit_and_group(where(runs, habit="click")).items():
        for name in dict.fromkeys(run.set for run in members):
            rows.append([f"{name} ({len(where(members, set=name))})", *cells(where(members, set=name), 2)])
        rows.append([f"**{group}** ({len(members)})", *cells(members)])
    print_table("Mean Dice from clicks", ["Set (objects)", "Clicks: 1, 3, 5, 10", "Worst at 10", "Floods"], rows)


def print_habits(runs: list[Run]) -> None:
    rows = []
    for (habit, group), members in by_habit_and_group(runs).items():
        marks = MARKS.get(habit, ", ".join(map(str, HABITS[habit].counts)))
        given = "" if members[0].given is None else f"{mean_of_sets(members, lambda run: run.given):.3f}"
        rows.append([habit, f"{group} ({len(members)})", marks, given, *cells(members)])
    heads = ["Habit", "Group (objects)", "Marks", "Given", "Dice", "Worst at the last", "Floods"]
    print_table("Each habit, with a group's sets weighed equally", heads, rows)


def share(warned: list[bool]) -> str:
    return f"{np.mean(warned):.0%} ({sum(warned)} of {len(warned)})" if warned else "none"


def print_warnings(runs: list[Run]) -> None:
    clicked = [run for run in runs if run.habit in CLICKING]
    every = [(run.dice[index], run.warned[index]) for run in clicked for index in range(HABITS[run.habit].counts[-1])]
    first = [(run.dice[0], run.warned[0]) for run in clicked]
    rows = [
        [name, share([said for dice, said in results if dice < 0.5]), share([s for dice, s in results if dice > 0.85])]
        for name, results in (("after any click", every), ("after the first", first))
        if results
    ]
    title = f"Results that warn, of the habits {', '.join(dict.fromkeys(run.habit for run in clicked))}"
    print_table(title, ["Results", "Under Dice 0.5", "Over 0.85"], rows)


def print_worst(runs: list[Run]) -> None:
    rows = [
        [group, f"{run.set}, {run.name}", figures(run.scores, 2), "yes" if run.warned[-1] else "no"]
        for (_, group), members in by_habit_and_group(where(runs, habit="click")).items()
        for run in sorted(members, key=lambda run: run.scores[-1])[:3]
    ]
    print_table("The worst after ten clicks", ["Group", "Object", "Clicks: 1, 3, 5, 10", "Warns at 10"], rows)


def print_all(runs: list[Run]) -> None:
    for table in (print_clicks, print_habits, print_warnings, print_worst):
        table(runs)


def plot(runs: list[Run], file: Path) -> None:
    lines = by_habit_and_group([run for run in runs if run.habit in ("click", "edge")])
    if not lines:
        return
    figure = Figure((5.6, 3.4), dpi=100, layout="constrained")
    axes = figure.subplots()
    for (_, group), members in lines.items():
        means = mean_of_sets(members, lambda run: run.dice)
        axes.plot(range(1, len(means) + 1), means, marker="o", markersize=3, label=f"{group} ({len(members)})")
    axes.set(xlabel="Clicks, from a script that sees the truth", ylabel="Mean Dice", xticks=range(1, 11))
    axes.set_ylim(top=1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", alpha=0.3)
    axes.legend(title="Group (objects)", frameon=False, loc="lower right")
    file.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(file)
    print(f"\nWrote {file}")
