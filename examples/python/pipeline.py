"""pipeline.py HEAD OUTPUT: all four methods in turn on MRIcron's ch2.nii.gz, from the brain to its ventricles."""

import sys

import nibabel

import varseg

path, output = sys.argv[1:]
head = nibabel.load(path)
brain = varseg.trust_region(head, seed=(0, 17, 13), seed_radius=50, volume_range=("1500ml", "1900ml"))
tissues = varseg.mixture(head, mask=brain.labels, bias_degree=2, corrected=True)
regions = varseg.normalized_cut(
    tissues.corrected,
    mask=brain.labels,
    seed=[(9, 3, 22), (-10, 3, 22)],
    background_seed=[(0, 15, 2), (0, 38, 4), (26, 3, 30), (-14, -10, 12)],
    seed_radius=3,
)
result = varseg.level_set(head, initial=regions.labels, initial_label=1)
result.labels.to_filename(output)
print(result)
