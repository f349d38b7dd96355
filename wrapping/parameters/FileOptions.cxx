// SPDX-License-Identifier: Apache-2.0
#include "parameters/FileOptions.h"

namespace varseg
{
Method
WithReadingOptions(Method method)
{
  const auto add = [&](Kind kind, const Wording & wording, const std::vector<std::string> & choices = {}) {
    method.options.push_back({ wording, kind, true, choices, {} });
    method.options.back().isAdvanced = true;
  };
  add(Kind::Count,
      { "image-channel", "Image: channel", "Take only this channel of the image, counted from 0. auto: all." });
  add(Kind::Count,
      { "time-point", "Time point", "Take only this entry of the image's fourth axis, counted from 0. auto: all." });
  for (const Input & input : method.inputs)
  {
    if (!input.repeats)
    {
      add(Kind::Count,
          { input.flag + "-channel",
            input.label + ": channel",
            "Take this channel of that input, such as one class of a softmax, counted from 0." });
    }
  }
  add(Kind::Choice,
      { "nifti-form", "NIfTI form", "Which of a NIfTI's two transforms places it. auto: the sform, if it has one." },
      { "sform", "qform" });
  return method;
}

Method
WithFileOptions(Method method)
{
  method = WithReadingOptions(std::move(method));
  method.options.push_back(
    { { "surface-label", "Surface's labels", "The labels that the surface encloses; by default the smallest.", true },
      Kind::Labels });
  return method;
}
} // namespace varseg
