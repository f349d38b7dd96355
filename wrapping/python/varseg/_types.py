"""Names for the methods' signatures."""

import os
from collections.abc import Callable, Sequence
from typing import Any, Literal, SupportsFloat, SupportsIndex, TypeAlias

from numpy.typing import NDArray

FilePath: TypeAlias = str | os.PathLike[str]
# A NumPy array, an itk.Image, a SimpleITK image, a nibabel image or a path. Those packages are all optional.
Image: TypeAlias = Any
Auto: TypeAlias = Literal["auto"]
Count: TypeAlias = SupportsIndex
Number: TypeAlias = SupportsFloat
Numbers: TypeAlias = Sequence[Number] | NDArray[Any]
Volume: TypeAlias = Number | str
Points: TypeAlias = Numbers | FilePath | Sequence[Numbers | FilePath]
Progress: TypeAlias = bool | Callable[[float], object]
