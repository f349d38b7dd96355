itk_module(VariationalSegmentation
  ENABLE_SHARED
  DEPENDS
    ITKCommon
  TEST_DEPENDS
    ITKGoogleTest
    ITKImageGrid
  DESCRIPTION
    "Five filters that segment an image from a little knowledge about it: an interactive one for clicks, boxes and outlines, Fast Trust Region, Dinkelbach normalized cut, a spatially varying mixture and a Sobolev level set."
  EXCLUDE_FROM_DEFAULT
)
