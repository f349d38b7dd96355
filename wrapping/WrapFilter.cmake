# varseg_wrap_images(): the class in hand, for the scalar, colour and vector images that this ITK wraps. The labels are
# unsigned char, or unsigned short where that is wrapped.
macro(varseg_wrap_images)
  set(labelTypes UC)
  if(ITK_WRAP_unsigned_short)
    list(APPEND labelTypes US)
  endif()
  itk_wrap_image_filter_combinations("${WRAP_ITK_SCALAR};${WRAP_ITK_RGB}" "${labelTypes}" 2+)
  foreach(axes IN LISTS ITK_WRAP_IMAGE_DIMS)
    if(ITK_WRAP_float AND axes GREATER 1)
      itk_wrap_template("${ITKM_VIF${axes}}${ITKM_IUC${axes}}" "${ITKT_VIF${axes}},${ITKT_IUC${axes}}")
    endif()
  endforeach()
endmacro()

# varseg_wrap_filter(NAME): itk::<NAME>ImageFilter and its choices.
macro(varseg_wrap_filter name)
  set(WRAPPER_AUTO_INCLUDE_HEADERS OFF)
  itk_wrap_include("itk${name}ImageFilter.h")
  itk_wrap_simple_class("itk::${name}Enums")
  itk_wrap_class("itk::${name}ImageFilter" POINTER_WITH_SUPERCLASS)
  varseg_wrap_images()
  itk_end_wrap_class()
endmacro()
