#pragma once

#include "grid/Message.h"
#include "parameters/ItkImages.h"
#include "parameters/Method.h"

#include "itkProcessObject.h"

namespace varseg
{
/** A filter whose inputs and outputs are reached by the names in its description. */
template <typename TFilter>
class NamedFilter : public TFilter
{
public:
  using Self = NamedFilter;
  using Pointer = itk::SmartPointer<Self>;
  itkFactorylessNewMacro(Self);

  using TFilter::AddListedInput;
  using TFilter::GetRequestedOutput;
  using TFilter::RequestOutput;
};

/** Sets the thread limit, updates, and records the time and threads. */
void
UpdateFilter(itk::ProcessObject & filter, const Arguments & arguments, Result & result);

/** Runs a filter and leaves the resolved options in `options`. */
template <template <typename, typename> class TFilter, unsigned int VDimension, typename TOptions>
Result
RunFilter(const Method & method, Arguments arguments, TOptions & options)
{
  using Images = ItkImages<VDimension>;
  auto filter = NamedFilter<TFilter<typename Images::Primary, typename Images::Labels>>::New();
  filter->SetOptions(options);
  filter->SetInput(Images::WrapPrimary(arguments.image));
  for (const Input & input : method.inputs)
  {
    for (Volume & volume : arguments.inputs[input.flag])
    {
      filter->AddListedInput(input.name, Images::WrapScalars(volume));
    }
  }
  for (const Output & output : method.outputs)
  {
    filter->RequestOutput(output.name, arguments.outputs.count(output.flag) > 0);
  }

  Result result;
  UpdateFilter(*filter, arguments, result);
  result.labels = Images::Unwrap(filter->GetOutput(), arguments.image);
  for (const Output & output : method.outputs)
  {
    if (arguments.outputs.count(output.flag) > 0)
    {
      result.outputs[output.flag] = Images::Unwrap(filter->GetRequestedOutput(output.name), arguments.image);
    }
  }
  result.summary = filter->GetSummary();
  options = filter->GetResolvedOptions();
  return result;
}

template <template <typename, typename> class TFilter, typename TOptions>
Result
RunFilterInAnyDimension(const Method & method, const Arguments & arguments, TOptions & options)
{
  switch (arguments.image.Dimension())
  {
    case 2:
      return RunFilter<TFilter, 2>(method, arguments, options);
    case 3:
      return RunFilter<TFilter, 3>(method, arguments, options);
    case 4:
      return RunFilter<TFilter, 4>(method, arguments, options);
    default:
      Fail("The image ", arguments.image.name, " has ", arguments.image.Dimension(), " axes. Give one with 2, 3 or 4.");
  }
}
} // namespace varseg
