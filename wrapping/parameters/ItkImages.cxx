#include "parameters/ItkImages.h"

#include "grid/Frame.h"
#include "grid/Scalars.h"

namespace varseg
{
namespace
{
template <typename TImage>
typename TImage::Pointer
Wrap(Volume & volume)
{
  using Component = typename TImage::InternalPixelType;
  constexpr unsigned int axes = TImage::ImageDimension;
  volume = volume.As(ScalarOf<Component>());
  typename TImage::SizeType      size;
  typename TImage::DirectionType direction;
  std::copy_n(volume.geometry.size.begin(), axes, size.begin());
  for (unsigned int i = 0; i < axes * axes; ++i)
  {
    direction(i / axes, i % axes) = volume.geometry.direction[i];
  }
  auto image = TImage::New();
  image->SetRegions(size);
  image->SetSpacing(volume.geometry.spacing.data());
  image->SetOrigin(volume.geometry.origin.data());
  image->SetDirection(direction);
  image->SetNumberOfComponentsPerPixel(volume.channels);
  image->GetPixelContainer()->SetImportPointer(volume.Data<Component>(), VoxelCount(volume.geometry) * volume.channels);
  return image;
}

template <typename TImage>
bool
Adopt(itk::DataObject * output, Volume & volume)
{
  auto * image = dynamic_cast<TImage *>(output);
  if (image)
  {
    volume.scalar = ScalarOf<typename TImage::InternalPixelType>();
    volume.channels = image->GetNumberOfComponentsPerPixel();
    const typename TImage::PixelContainerPointer owner = image->GetPixelContainer();
    volume.pixels = std::shared_ptr<void>(image->GetBufferPointer(), [owner](void *) {});
  }
  return image != nullptr;
}
} // namespace

template <unsigned int VDimension>
auto
ItkImages<VDimension>::WrapPrimary(Volume & volume) -> typename Primary::Pointer
{
  return Wrap<Primary>(volume);
}

template <unsigned int VDimension>
auto
ItkImages<VDimension>::WrapScalars(Volume & volume) -> typename Base::Pointer
{
  if (volume.scalar == Scalar::UInt8)
  {
    return Wrap<itk::Image<std::uint8_t, VDimension>>(volume).GetPointer();
  }
  if (volume.scalar == Scalar::Float || SizeOf(volume.scalar) <= 2)
  {
    return Wrap<itk::Image<float, VDimension>>(volume).GetPointer();
  }
  if (volume.scalar == Scalar::Int32)
  {
    return Wrap<Labels>(volume).GetPointer();
  }
  return Wrap<itk::Image<double, VDimension>>(volume).GetPointer();
}

template <unsigned int VDimension>
Volume
ItkImages<VDimension>::Unwrap(itk::DataObject * output, const Volume & like)
{
  Volume volume;
  volume.geometry = like.geometry;
  if (!Adopt<Labels>(output, volume) && !Adopt<Primary>(output, volume))
  {
    Adopt<itk::Image<float, VDimension>>(output, volume);
  }
  return volume;
}

template struct ItkImages<2>;
template struct ItkImages<3>;
template struct ItkImages<4>;
} // namespace varseg
