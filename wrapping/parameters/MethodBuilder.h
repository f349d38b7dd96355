// SPDX-License-Identifier: Apache-2.0
#pragma once

#include "parameters/Codec.h"
#include "parameters/RunCore.h"

namespace varseg
{
/** Puts a Method together, tying each flag to its member of the filter's options. The mask comes with it. */
template <typename TOptions>
class MethodBuilder
{
public:
  MethodBuilder(const std::string & command, const std::string & title, const std::string & purpose)
  {
    m_Method.command = command;
    m_Method.title = title;
    m_Method.purpose = purpose;
  }

  /** Called after the options are set and before the filter runs. It may return a function to call afterwards, with the
   * resolved options. */
  using Conclusion = std::function<void(const TOptions &, Result &)>;
  std::function<Conclusion(const Arguments &, TOptions &)> prepare;
  bool                                                     hasPaper{ true };

  /** What is added after this is for experts. */
  void
  BeginAdvanced()
  {
    m_IsAdvanced = true;
  }

  void
  AddInput(const std::string & name, Role role, const Wording & wording)
  {
    m_Method.inputs.push_back({ Graded(wording), name, role, false });
  }
  void
  AddLoop(const std::string & name, const Wording & wording)
  {
    m_Method.inputs.push_back({ Graded(wording), name, Role::Region, false, true });
  }
  void
  AddInputList(const std::string & name, Role role, const Wording & wording)
  {
    m_Method.inputs.push_back({ Graded(wording), name, role, true });
  }
  void
  AddOutput(const std::string & name, const Wording & wording, Channels channels = Channels::One)
  {
    m_Method.outputs.push_back({ Graded(wording), name, channels });
  }

  /** `access` is a pointer to a member, or a function from the options to a reference into them. The member's type
   * gives the kind; an enumeration needs its `choices`, in order. */
  template <typename Access>
  Option &
  Add(Access access, const Wording & wording, const std::vector<std::string> & choices = {})
  {
    using Coded = Codec<std::decay_t<std::invoke_result_t<Access, TOptions &>>>;
    const auto get = [=](TOptions & options) { return Coded::Encode(std::invoke(access, options), choices); };
    const auto set = [=](TOptions & options, const Value & value) {
      std::invoke(access, options) = Coded::Decode(value, choices);
    };
    TOptions defaults;
    m_Bindings.push_back({ get, set });
    return m_Method.options.emplace_back(
      Option{ Graded(wording), Coded::GetKind(), Coded::allowsAuto, choices, get(defaults) });
  }

  /** A number that may carry "ml". */
  template <typename Access>
  void
  AddVolume(Access access, const Wording & wording)
  {
    Add(access, wording).kind = Kind::Volume;
  }

  /** An option that `prepare` reads. */
  Option &
  AddUnbound(Kind kind, const Wording & wording)
  {
    m_Bindings.emplace_back();
    return m_Method.options.emplace_back(Option{ Graded(wording), kind, false, {}, {} });
  }

  /** An option that names a text file, which `load` reads into the options. */
  void
  AddFile(std::function<void(TOptions &, const std::string &)> load, const Wording & wording)
  {
    m_Bindings.push_back(
      { nullptr, [load](TOptions & options, const Value & value) { load(options, std::get<std::string>(value)); } });
    m_Method.options.push_back({ Graded(wording), Kind::File, false, {}, {} });
  }

  void
  AddSeedPoints()
  {
    Add([](TOptions & options) -> auto & { return options.seeds.object; },
        { "seed", "Object points", "A point in the object, or a .mrk.json or .fcsv file of points." });
    Add([](TOptions & options) -> auto & { return options.seeds.radius; },
        { "seed-radius",
          "Seed radius (mm)",
          "The radius of the ball around each point. auto: four of the smallest spacing." });
  }

  void
  AddScribbles(const std::string & help)
  {
    Add([](TOptions & options) -> auto & { return options.seeds.background; },
        { "background-seed", "Background points", "A point outside the object, or a file of them." });
    AddInput("SeedImage", Role::Labels, { "seeds", "Seed image", help });
  }

  void
  AddStart()
  {
    AddInput("InitialImage", Role::Region, { "initial", "Rough mask", "The start: non-zero is inside." });
    Add([](TOptions & options) -> auto & { return options.start.labels; },
        { "initial-label", "Rough mask's labels", "Take only this value of the rough mask as inside.", true });
    Add([](TOptions & options) -> auto & { return options.start.box; },
        { "box", "Box", "Start from the box between two opposite corners." });
  }

  /** `segment` is the core's way in. */
  Method
  Build(void (*segment)(const Job &, TOptions &), const std::vector<std::string> & essentials)
  {
    m_Method.essentials = essentials;
    m_IsAdvanced = false;
    AddInput(
      "MaskImage", Role::Region, { "mask", "Mask", "Work only where this is non-zero; the output is 0 elsewhere." });
    Add(&TOptions::maskLabels, { "mask-label", "Mask's labels", "Take only this value of the mask as inside.", true });
    if (hasPaper)
    {
      Add(&TOptions::paper, { "paper", "As published", "Give each auto option its value from the paper.", true });
    }
    m_Method.run = [segment, bindings = m_Bindings, before = prepare](const Method &    method,
                                                                      const Arguments & arguments) {
      TOptions options;
      for (std::size_t i = 0; i < bindings.size(); ++i)
      {
        const auto given = arguments.options.find(method.options[i].flag);
        if (bindings[i].set && given != arguments.options.end() &&
            !std::holds_alternative<std::monostate>(given->second))
        {
          bindings[i].set(options, given->second);
        }
      }
      const Conclusion after = before ? before(arguments, options) : nullptr;
      Result           result = RunCore(method, arguments, [&](const Job & job) { segment(job, options); });
      result.options = arguments.options;
      for (std::size_t i = 0; i < bindings.size(); ++i)
      {
        Value & value = result.options[method.options[i].flag];
        value = bindings[i].get ? bindings[i].get(options) : value;
      }
      if (after)
      {
        after(options, result);
      }
      return result;
    };
    return m_Method;
  }

private:
  struct Binding
  {
    std::function<Value(TOptions &)>               get;
    std::function<void(TOptions &, const Value &)> set;
  };

  Wording
  Graded(Wording wording) const
  {
    wording.isAdvanced = wording.isAdvanced || m_IsAdvanced;
    return wording;
  }

  Method               m_Method;
  std::vector<Binding> m_Bindings;
  bool                 m_IsAdvanced{ false };
};
} // namespace varseg
