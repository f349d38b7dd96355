"""mixture.py IMAGE MASK OUTPUT: three tissues inside a mask, with a bias field."""

import sys

import varseg

image, mask, output = sys.argv[1:]
result = varseg.mixture(image, mask=mask, classes=3, bias_degree=2)
result.save(output)
print(result)
