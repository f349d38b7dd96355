"""first_click.py: starts the installed varseg-view on the head, clicks, saves, and checks the file."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from varseg_napari.source import Source

HEAD = "/usr/share/mricron/templates/ch2.nii.gz"


def xdotool(*words):
    return subprocess.check_output(["xdotool", *map(str, words)], text=True, timeout=180).split()


def shown(title):
    window = xdotool("search", "--sync", "--onlyvisible", "--name", title)[0]
    time.sleep(3)
    xdotool("windowfocus", "--sync", window)
    return window


viewer = subprocess.Popen([Path(sys.executable).with_name("varseg-view"), HEAD])
try:
    window = shown("^varseg /")
    time.sleep(15)
    xdotool("windowmove", window, 0, 0, "windowsize", window, 1280, 800, "sleep", 3)
    # The middle of the large view, which shows the middle of the head.
    xdotool("mousemove", 300, 390, "click", 1, "sleep", 3, "key", "shift+w")
    shown("^Save the labels")
    labels = Path("clicked.nii.gz").absolute()
    xdotool("key", "ctrl+a", "type", f"{labels}\r")
    for _ in range(60):
        time.sleep(0.5 * (not labels.exists()))
    count = np.count_nonzero(Source.read(os.fspath(labels))[0].values)
    assert count > 10, "The click gave no object"
    print(f"varseg-view opened, and one click gave {count} voxels.")
finally:
    viewer.kill()
