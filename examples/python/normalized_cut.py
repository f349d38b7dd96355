"""normalized_cut.py IMAGE SCRIBBLES OUTPUT: regions from scribbles, which have a value for each."""

import sys

import varseg

image, scribbles, output = sys.argv[1:]
result = varseg.normalized_cut(image, seeds=scribbles)
result.save(output)
print(result)
