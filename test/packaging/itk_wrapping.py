"""The filters and the editor through ITK's own wrapping, on a noisy disc. It needs only ITKCommon, and 2-D floats."""

import math
import random

import itk

SIZE = 48
Real, Labels = itk.Image[itk.F, 2], itk.Image[itk.UC, 2]
INDICES = [(x, y) for y in range(SIZE) for x in range(SIZE)]


def distance(index):
    return math.hypot(index[0] - 22, index[1] - 25)


def image_of(kind, value_at):
    image = kind.New()
    image.SetRegions([SIZE, SIZE])
    image.Allocate()
    for index in INDICES:
        image.SetPixel(index, value_at(index))
    return image


def check(filter_, label):
    filter_.Update()
    wrong = sum((filter_.GetOutput().GetPixel(index) == label) != (distance(index) < 12) for index in INDICES)
    print(f"{filter_.GetNameOfClass()}: {filter_.GetStopReasonName()}, {wrong} wrong pixels")
    assert wrong < 40
    assert filter_.GetStopReasonName() == "converged"
    assert not filter_.GetWarnings()


random.seed(1)
scan = image_of(Real, lambda index: random.gauss(160 if distance(index) < 12 else 60, 6))

door = itk.InteractiveSegmentationImageFilter[Real, Labels].New(Input=scan)
door.AddSeedPoint([22, 25])
check(door, 1)

trust = itk.FastTrustRegionImageFilter[Real, Labels].New(Input=scan)
trust.AddSeedPoint([22, 25])
trust.SetVolumeRange(400, 500)
check(trust, 1)

scribbles = image_of(Labels, lambda index: 7 if distance(index) < 3 else 9 * (distance(index) > 20))
check(itk.DinkelbachNormalizedCutImageFilter[Real, Labels].New(Input=scan, SeedImage=scribbles), 7)

mixture = itk.SpatiallyVaryingMixtureImageFilter[Real, Labels].New(Input=scan, NumberOfClasses=2)
mixture.ComputeProbabilityImageOn()
check(mixture, 2)
assert mixture.GetProbabilityImage().GetPixel([22, 25]).GetElement(1) > 0.9

level_set = itk.SobolevLevelSetImageFilter[Real, Labels].New(Input=scan, InitialImage=mixture.GetOutput())
level_set.AddInitialLabel(2)
level_set.SetMotion(itk.SobolevLevelSetEnums.Motion_Refine)
check(level_set, 1)


def wrong_in(editor):
    labels = editor.GetOutput()
    return sum((labels.GetPixel(index) == 3) != (distance(index) < 12) for index in INDICES)


editor = itk.ImageSegmentationEditor[Real, Labels].New(Input=scan, Label=3)
editor.Click([22, 25])
assert wrong_in(editor) < 40
assert 400 < editor.GetAlternatives()[0] < 500
editor.Click([22, 16], False)
assert editor.GetOutput().GetPixel([22, 16]) == 0
assert editor.Undo()
assert editor.GetOutput().GetPixel([22, 16]) == 3
editor.Reset()
editor.Lasso(image_of(Labels, lambda index: int(distance(index) < 15)))
print(f"{editor.GetNameOfClass()}: {wrong_in(editor)} wrong pixels from a lasso")
assert wrong_in(editor) < 40
assert not editor.GetWarnings()
try:
    editor.Click([500, 500])
except RuntimeError as error:
    print(str(error).splitlines()[-1])
else:
    raise AssertionError("a click beyond the image was taken")
