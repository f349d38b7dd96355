"""pipeline.py HEAD OUTPUT: all four methods in turn on MRIcron's ch2.nii.gz, from the brain to its ventricles."""

import sys

import varseg

head, output = sys.argv[1:]
brain = varseg.trust_region(head, seed=(0, 17, 13), seed_radius=50, volume_range=("1500ml", "1900ml"))
tissues = varseg.mixture(head, mask=brain.labels)
fluid = varseg.normalized_cut(
    head, mask=tissues.labels, mask_label=1, seed=[(9, 3, 22), (-10, 3, 22)], background_seed=[(0, 15, 2), (0, 38, 4)]
)
result = varseg.level_set(head, initial=fluid.labels, initial_label=1)
result.save(output)
print(result)
