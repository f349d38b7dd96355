"""write_methods.py FOLDER: writes the package's functions and their stubs from the built extension module in FOLDER."""

import importlib
import sys
import textwrap
from pathlib import Path
from typing import Any, NamedTuple

ANNOTATIONS = {
    "flag": "bool",
    "switch": "bool",
    "count": "Count",
    "number": "Number",
    "file": "FilePath",
    "volume-range": "Sequence[Volume] | Numbers | str",
    "volume": "Volume",
    "box": "Numbers | Sequence[Numbers]",
    "labels": "Count | Sequence[Count]",
    "points": "Points",
}
# For each docstring: keywords for MRIcron's head, and something true of the result. A test runs them.
EXAMPLES = {
    "segment": ("seed=[(9, 3, 22), (-10, 3, 22)]", "10e3 < result.volumes[1] < 30e3  # the ventricles, in mm³"),
    "trust-region": (
        'seed=[(9, 3, 22), (-10, 3, 22)], seed_radius=3, volume_range="12ml,16ml"',
        "12e3 <= result.volumes[1] <= 16e3  # the ventricles, in mm³",
    ),
    "normalized-cut": (
        "seed=[(9, 3, 22)], seed_radius=3, box=[(-5, -35, -5), (40, 60, 40)]",
        "result.volumes[1] < result.volumes[2]  # a ventricle, and the rest of the box",
    ),
    "mixture": (
        'mask="brain.nii.gz", classes=3, bias_degree=2',
        "result.volumes[1] < result.volumes[2]  # less fluid than grey matter",
    ),
    "level-set": ('initial="brain.nii.gz"', "1500e3 < result.volumes[1] < 1900e3  # the brain, in mm³"),
}
HEADER = '''"""Generated from the methods' descriptions."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from varseg._call import call
from varseg._result import Result
from varseg._types import Auto, Count, FilePath, Image, Number, Numbers, Points, Progress, Volume
'''


class Parameter(NamedTuple):
    flag: str
    annotation: str
    default: str
    help: str

    @property
    def name(self) -> str:
        return self.flag.replace("-", "_")


SHARED = [
    Parameter("spacing", "Number | Numbers | None", "None", "An array's voxel size, in the order of its axes."),
    Parameter("channel-axis", "int | None", "None", "The axis of an array that holds colours or channels."),
    Parameter(
        "series",
        "int | str | None",
        "None",
        "Among several DICOM or OME series, the one at this place in their list. For DICOM also 'number=N' for its "
        "Series Number, its description, its UID or one of its files.",
    ),
    Parameter("surface", "FilePath | None", "None", "Write the object's surface to this .stl or .ply file."),
    Parameter("threads", "Count", "0", "The most threads to use; 0 is all. The result does not depend on it."),
    Parameter("progress", "Progress", "False", "True for a bar, or a function that is called with 0 to 1."),
]


def option_parameter(option: Any) -> Parameter:
    annotation = f"Literal{option.choices}" if option.kind == "choice" else ANNOTATIONS[option.kind]
    if option.allows_auto:
        return Parameter(option.flag, f"{annotation} | Auto | None", '"auto"', option.help)
    if option.kind == "flag":
        return Parameter(option.flag, annotation, "False", option.help)
    default = repr(option.default) if option.kind == "choice" else option.default or "None"
    return Parameter(option.flag, f"{annotation} | None", default, option.help)


def parameters_of(method: Any) -> list[Parameter]:
    parameters = []
    for image in method.inputs:
        annotation = "Image | Sequence[Image] | None" if image.repeats else "Image | None"
        parameters.append(Parameter(image.flag, annotation, "None", image.help + " Give a list." * image.repeats))
        if image.is_labels:
            meaning = f"The segments to take from {image.flag.replace('-', '_')}, a Slicer or DICOM segmentation."
            parameters.append(Parameter(f"{image.flag}-segment", "str | Sequence[str] | None", "None", meaning))
    parameters += [option_parameter(option) for option in method.options]
    if method.saves_marks:
        parameters.append(Parameter("save-marks", "FilePath | None", "None", "Write the marks to this JSON file."))
    meaning = "Compute this soft output in the same run, not in a second one when it is first read."
    return parameters + [Parameter(output.flag, "bool", "False", meaning) for output in method.outputs] + SHARED


def docstring_of(method: Any, result: str, parameters: list[Parameter]) -> str:
    entries = [("image", "A NumPy array, an image of ITK, SimpleITK or nibabel, or a path.")]
    entries += [(parameter.name, parameter.help) for parameter in parameters]
    lines = [f"{name}\n{textwrap.indent(textwrap.fill(text, 100), '    ')}" for name, text in entries]
    outputs = ", ".join(f"`{name}`" for name in ("labels", "volumes", "report", *(o.flag for o in method.outputs)))
    lines += ["", "Returns", "-" * 7, result, f"    It has {outputs.replace('-', '_')} and `save()`."]
    keywords, fact = EXAMPLES[method.command]
    call = f'result = varseg.{method.command.replace("-", "_")}("head.nii.gz", {keywords})'
    lines += ["", "Examples", "-" * 8, f">>> {call}", f">>> {fact}", "True"]
    return textwrap.indent('"""' + "\n".join([method.purpose, "", "Parameters", "-" * 10, *lines, '"""']), "    ")


def source_of(method: Any, is_stub: bool) -> str:
    result = method.command.title().replace("-", "") + "Result"
    name, parameters = method.command.replace("-", "_"), parameters_of(method)
    lines = [f"\n\nclass {result}(Result):", f'    """What `{name}` returns."""']
    for output in method.outputs:
        lines += ["", "    @cached_property", f"    def {output.flag.replace('-', '_')}(self) -> Image:"]
        lines += [f'        """{output.help}"""'] + [f'        return self._soft_output("{output.flag}")'] * (
            not is_stub
        )
    lines += [f"\n\ndef {name}(", "    image: Image,", "    *,"]
    lines += [f"    {each.name}: {each.annotation} = {each.default}," for each in parameters]
    lines += [f") -> {result}:", docstring_of(method, result, parameters)]
    lines += [f'    return call("{method.command}", {result}, locals())'] * (not is_stub)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    # By itself, since the package cannot be imported before these files exist.
    sys.path.insert(0, sys.argv[1])
    methods = importlib.import_module("_core").methods()
    for ending in (".py", ".pyi"):
        text = HEADER + "".join(source_of(method, ending == ".pyi") for method in methods)
        Path(sys.argv[1], "_methods" + ending).write_text(text, encoding="utf-8")
