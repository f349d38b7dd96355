"""Segment a scan from a little knowledge about it, with no training set of your own and no GPU.

>>> ventricles = varseg.segment("head.nii.gz", seed=[(9, 3, 22), (-10, 3, 22)])
>>> ventricles.save("ventricles.nii.gz")
"""

import os as _os

from varseg import _core
from varseg._cohort.cases import CaseResult
from varseg._cohort.study import batch
from varseg._core import version as __version__
from varseg._editor import Alternative, Editor, Mark
from varseg._measure import measure
from varseg._methods import (
    LevelSetResult,
    MixtureResult,
    NormalizedCutResult,
    SegmentResult,
    TrustRegionResult,
    level_set,
    mixture,
    normalized_cut,
    segment,
    trust_region,
)
from varseg._result import Result, SegmentationWarning
from varseg._teaching.teach import TeachingResult, teach

_core.use_helper_in(_os.fsencode(_os.path.dirname(_os.path.abspath(_core.__file__))))

__all__ = [
    "Alternative",
    "CaseResult",
    "Editor",
    "LevelSetResult",
    "Mark",
    "MixtureResult",
    "NormalizedCutResult",
    "Result",
    "SegmentResult",
    "SegmentationWarning",
    "TeachingResult",
    "TrustRegionResult",
    "__version__",
    "batch",
    "level_set",
    "measure",
    "mixture",
    "normalized_cut",
    "segment",
    "teach",
    "trust_region",
]
