"""One call of a method, from keywords to a result."""

import os
import warnings
from typing import Any, TypeVar

from varseg import _core
from varseg._options import METHODS, count_of, errors_with_keywords, keyword, names_of, texts_of, with_keywords
from varseg._progress import reporting
from varseg._result import Result, SegmentationWarning
from varseg._scan import Scan

AnyResult = TypeVar("AnyResult", bound=Result)


def _add_inputs(request: _core.Request, method: _core.Method, scan: Scan, given: dict[str, Any]) -> None:
    inputs, segments = {}, {}
    for described in method.inputs:
        name = keyword(described.flag)
        value = given.get(name)
        if value is not None:
            images = value if described.repeats and isinstance(value, list | tuple) else [value]
            inputs[described.flag] = [scan.further(image, name, described.is_labels) for image in images]
        if names := names_of(given.get(f"{name}_segment"), f"{name}_segment"):
            if value is None:
                raise ValueError(f"{name}_segment picks from {name}, which is not given.")
            segments[described.flag] = names
    request.inputs, request.segments = inputs, segments


def _wanted_outputs(method: _core.Method, given: dict[str, Any]) -> dict[str, bytes]:
    wanted = {output.flag: given[keyword(output.flag)] for output in method.outputs}
    for flag, value in wanted.items():
        if isinstance(value, str | os.PathLike):
            raise TypeError(f"{keyword(flag)} takes True or False. Give the path to the result's save().")
    return {flag: b"" for flag, value in wanted.items() if value}


def request_for(method: _core.Method, scan: Scan, given: dict[str, Any]) -> _core.Request:
    """With the image, and whichever of the method's options and inputs are given."""
    request = _core.Request(method)
    for option in method.options:
        request.set_option(option, [os.fsencode(text) for text in texts_of(option, given.get(keyword(option.flag)))])
    request.series = "" if given.get("series") is None else str(given["series"])
    request.image = scan.source
    _add_inputs(request, method, scan, given)
    return request


def call(command: str, result_type: type[AnyResult], given: dict[str, Any]) -> AnyResult:
    method = METHODS[command]
    with errors_with_keywords():
        scan = Scan(given["image"], given["spacing"], given["channel_axis"])
        request = request_for(method, scan, given)
        request.destinations = _core.Destinations(
            outputs=_wanted_outputs(method, given),
            surface=os.fsencode(given["surface"] or ""),
            marks=os.fsencode(given.get("save_marks") or ""),
        )
        request.threads = count_of(given["threads"], "threads", lowest=0)
        with reporting(given["progress"]) as show:
            result = result_type(method, request.run(show), scan.kind)
    for warning in result.report["warnings"]:
        warnings.warn(with_keywords(warning), SegmentationWarning, stacklevel=3)
    return result
