"""trust_region.py HEAD OUTPUT: the ventricles of MRIcron's ch2.nii.gz, from two clicks and a plausible volume."""

import sys

import varseg

head, output = sys.argv[1:]
result = varseg.trust_region(head, seed=[(9, 3, 22), (-10, 3, 22)], seed_radius=3, volume_range=("12ml", "16ml"))
result.save(output)
print(result)
