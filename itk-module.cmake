itk_module(VariationalSegmentation
  ENABLE_SHARED
  DEPENDS
    ITKCommon
  TEST_DEPENDS
    ITKImageGrid
  DESCRIPTION
    "Segmentation that needs no training: Fast Trust Region, Dinkelbach normalized cut, a spatially varying mixture and a Sobolev level set."
  EXCLUDE_FROM_DEFAULT
)
