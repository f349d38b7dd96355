"""The time from the release of a real mouse button to the end of the repaint that shows its mask, on the 1 mm head."""

import time
from typing import Any

import numpy as np
from harness import HEAD
from screen import Hand, pump, start_display, until

# In LPS: a ventricle, an eye, the pons, the cerebellum and the white matter.
STARTS = ((9, 3, 22), (36, -63, -37), (0, 22, -33), (-25, 62, -35), (28, 10, 30))
CORRECTIONS = 4


def main() -> None:
    start_display()
    from qtpy.QtCore import QEvent, QObject

    from varseg_napari.__main__ import open_window

    hand = Hand(*open_window(str(HEAD)))
    times: dict[str, float] = {}

    class Clock(QObject):
        def eventFilter(self, watched: QObject, event: QEvent) -> bool:
            if event.type() == QEvent.Type.MouseButtonRelease:
                times.update(released=time.perf_counter())
            return False

    def painted(*_: Any) -> None:
        if "answered" in times:
            times.setdefault("painted", time.perf_counter())

    clock, random, seconds = Clock(), np.random.default_rng(0), []
    hand.canvas.native.installEventFilter(clock)
    hand.canvas.native.frameSwapped.connect(painted)
    hand.work.changed.connect(lambda: times.update(answered=time.perf_counter()))
    for start in STARTS:
        centre = np.round(hand.work.source.shown_at(start)).astype(int)
        # Each further click contradicts the mask, so that each has work to do.
        for place in [centre, *(centre + random.integers(-9, 10, (CORRECTIONS, 3)))]:
            hand.scroll_to(place)
            pump(0.5)
            times.clear()
            hand.click(place, 3 if hand.work.labels.data[tuple(place)] else 1)
            until(lambda: "painted" in times)
            seconds.append([times["answered"] - times["released"], times["painted"] - times["released"]])
        for _ in range(1 + CORRECTIONS):
            hand.key("u")
    answered, repainted = np.median(seconds, 0)
    slow = np.percentile(np.array(seconds)[:, 1], 95)
    print(f"click to repaint, {len(seconds)} clicks: median {repainted:.3f} s, 95th percentile {slow:.3f} s")
    print(f"of which until the layer has its labels: {answered:.3f} s; the rest is drawing, here in software")


if __name__ == "__main__":
    main()
