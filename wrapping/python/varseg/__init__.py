"""Segment a scan from a little knowledge about it, with no training set and no GPU.

>>> tissues = varseg.mixture("head.nii.gz", mask="brain.nii.gz", classes=3)
>>> tissues.save("tissues.nii.gz")
"""

from varseg._cohort.cases import CaseResult
from varseg._cohort.study import batch
from varseg._core import version as __version__
from varseg._methods import (
    LevelSetResult,
    MixtureResult,
    NormalizedCutResult,
    TrustRegionResult,
    level_set,
    mixture,
    normalized_cut,
    trust_region,
)
from varseg._result import Result, SegmentationWarning

__all__ = [
    "CaseResult",
    "LevelSetResult",
    "MixtureResult",
    "NormalizedCutResult",
    "Result",
    "SegmentationWarning",
    "TrustRegionResult",
    "__version__",
    "batch",
    "level_set",
    "mixture",
    "normalized_cut",
    "trust_region",
]
