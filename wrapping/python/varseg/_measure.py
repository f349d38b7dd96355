"""A table of objects."""

import os
import warnings
from collections.abc import Sequence
from typing import Any, Literal

from varseg import _core
from varseg._call import request_for
from varseg._options import count_of, errors_with_keywords, with_keywords
from varseg._result import SegmentationWarning
from varseg._scan import Scan
from varseg._types import Count, FilePath, Image, Number, Numbers

MEASURING = _core.measuring()
Row = dict[str, Any]


def rows_of(request: _core.Request, table: FilePath | None = None) -> tuple[list[Row], list[str]]:
    """The rows, and the warnings."""
    columns, rows, said = request.measure(os.fsencode(table or ""))
    return [dict(zip(columns, row, strict=True)) for row in rows], [os.fsdecode(warning) for warning in said]


def measure(
    image: Image,
    labels: Image,
    reference: Image | None = None,
    *,
    table: FilePath | None = None,
    label: Count | Sequence[Count] | None = None,
    tolerance: Number | None = None,
    labels_segment: str | Sequence[str] | None = None,
    reference_segment: str | Sequence[str] | None = None,
    spacing: Number | Numbers | None = None,
    channel_axis: int | None = None,
    series: int | str | None = None,
    time_point: Count | None = None,
    image_channel: Count | None = None,
    labels_channel: Count | None = None,
    reference_channel: Count | None = None,
    nifti_form: Literal["sform", "qform"] | None = None,
    threads: Count = 0,
) -> list[Row]:
    """Each object's size, shape and intensities, and its agreement with a reference.

    Parameters
    ----------
    image, labels, reference
        NumPy arrays, images of ITK, SimpleITK or nibabel, or paths. Those with a position may each have a grid of their
        own. Shapes are measured on the labels' grid, and intensities on the image's.
    table
        A .csv or .tsv file to write as well.
    label
        Measure only these labels.
    tolerance
        How far apart two boundaries may lie and still agree, for the surface Dice. By default 2 mm.
    labels_segment, reference_segment
        The names of the segments to take from a segmentation.
    spacing, channel_axis
        For an image that is an array.
    series, time_point, image_channel, labels_channel, reference_channel, nifti_form, threads
        As the methods have them.

    Returns
    -------
    list of dict
        One for each label and frame, by rising label, with the table's columns as its keys: `label`, `name`, `frame`,
        `volume`, `surface_area`, `longest_diameter`, `mean`, `maximum` and more. A reference adds `dice`,
        `hausdorff_95` and others. Lengths are in mm, and a measure that is not defined is None.

    Examples
    --------
    >>> ventricle = varseg.segment("head.nii.gz", seed=(9, 3, 22))
    >>> (row,) = varseg.measure("head.nii.gz", ventricle.labels, table="ventricle.csv")
    >>> row["volume"] == ventricle.volumes[1], row["mean"] < 60
    (True, True)
    """
    given = dict(locals())
    with errors_with_keywords():
        request = request_for(MEASURING, Scan(image, spacing, channel_axis), given)
        request.threads = count_of(threads, "threads", lowest=0)
        rows, said = rows_of(request, table)
    for warning in said:
        warnings.warn(with_keywords(warning), SegmentationWarning, stacklevel=2)
    return rows
