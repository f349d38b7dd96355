"""redraw.py FOLDER: writes index.html and its pictures there."""

import sys
import warnings
from pathlib import Path

import dinkelbach_ncut
import fast_trust_region
import probability_mrf
import sobolev_gradient
from page import Page

import varseg

if __name__ == "__main__":
    warnings.simplefilter("ignore", varseg.SegmentationWarning)
    page = Page(Path(sys.argv[1]))
    for paper in (fast_trust_region, dinkelbach_ncut, probability_mrf, sobolev_gradient):
        paper.redraw(page)
    page.save()
