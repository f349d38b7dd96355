"""level_set.py IMAGE ROUGH_MASK OUTPUT: snaps a rough mask to the image's edges."""

import sys

import varseg

image, rough_mask, output = sys.argv[1:]
result = varseg.level_set(image, initial=rough_mask)
result.save(output)
print(result)
