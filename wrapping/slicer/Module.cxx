// SPDX-License-Identifier: Apache-2.0
#include "slicer/Module.h"

#include "grid/Message.h"
#include "io/isolation/Isolation.h"
#include "io/TextFile.h"
#include "parameters/Measuring.h"
#include "parameters/Report.h"
#include "slicer/Xml.h"

#include <algorithm>
#include <cctype>
#include <chrono>
#include <iostream>

namespace varseg
{
namespace
{
constexpr const char * returnFlag = "returnparameterfile";

/** Each name's texts, in the order sent. */
using Sent = std::map<std::string, Texts>;

std::vector<Field>
ArgumentsOf(const Panel & panel)
{
  std::vector<Field> fields;
  for (const FieldGroup & group : panel)
  {
    std::copy_if(group.fields.begin(), group.fields.end(), std::back_inserter(fields), [](const Field & field) {
      return field.take != nullptr;
    });
  }
  return fields;
}

/** The word after a flag is its value whatever it looks like, since Slicer sends negative numbers bare. */
Sent
Sort(const std::vector<Field> & fields, const Texts & words)
{
  Sent sent;
  int  index = 0;
  for (auto word = words.begin(); word != words.end(); ++word)
  {
    const bool isFlag = word->rfind("--", 0) == 0;
    const auto field = std::find_if(fields.begin(), fields.end(), [&](const Field & each) {
      return isFlag ? each.index < 0 && "--" + each.name == *word : each.index == index;
    });
    if (field == fields.end() && *word != Text("--", returnFlag))
    {
      throw UsageError("The argument " + *word + " is not one of this module's. Restart Slicer if it was updated.");
    }
    const bool isKnown = field != fields.end();
    Texts &    texts = sent[isKnown ? field->name : returnFlag];
    if (isKnown && field->element == "boolean")
    {
      texts.emplace_back("on");
      continue;
    }
    if (isFlag && ++word == words.end())
    {
      throw UsageError(words.back() + " has no value. Give one after it.");
    }
    index += static_cast<int>(!isFlag);
    if (!Trimmed(*word).empty())
    {
      texts.push_back(*word);
    }
  }
  return sent;
}

void
ReplaceAll(std::string & text, const std::string & old, const std::string & with)
{
  for (std::size_t at = text.find(old); at != std::string::npos; at = text.find(old, at + with.size()))
  {
    text.replace(at, old.size(), with);
  }
}

/** Speaks of the panel's widgets, since the user has seen neither flags nor temporary files. */
class Phrasing
{
public:
  Phrasing(const Method & method, const std::vector<Field> & fields, const Sent & sent)
  {
    for (const Field & field : fields)
    {
      if (const auto paths = sent.find(field.name);
          field.element == "image" && paths != sent.end() && !paths->second.empty())
      {
        m_Labels.emplace(paths->second.back(), field.label);
      }
    }
    for (const Input & input : method.inputs)
    {
      m_Labels.emplace("--" + input.flag, input.label);
      m_Labels.emplace(input.name.empty() ? "--" + input.flag : input.name, input.label);
    }
    for (const Option & option : method.options)
    {
      m_Labels.emplace("--" + option.flag, option.label);
    }
  }

  std::string
  operator()(const std::string & message) const
  {
    std::string text = OnOneLine(message);
    // Backwards, so that --seed-radius comes before --seed.
    for (auto label = m_Labels.rbegin(); label != m_Labels.rend(); ++label)
    {
      ReplaceAll(text, label->first, '"' + label->second + '"');
    }
    return text;
  }

private:
  std::map<std::string, std::string> m_Labels;
};

std::string
AsOneSentence(std::string text)
{
  for (std::size_t at = text.find(". "); at != std::string::npos && at + 3 < text.size(); at = text.find(". ", at + 1))
  {
    text[at] = ';';
    if (!std::isupper(static_cast<unsigned char>(text[at + 3])))
    {
      text[at + 2] = static_cast<char>(std::tolower(static_cast<unsigned char>(text[at + 2])));
    }
  }
  return text;
}

Listener
ListenerFor(const Phrasing & phrase)
{
  Listener listener;
  // Slicer searches all the text so far at each line, so a percentage is sent once.
  listener.onProgress = [shown = -1](double fraction) mutable {
    if (const int percent = static_cast<int>(100 * fraction); percent > shown)
    {
      shown = percent;
      std::cout << Text("<filter-progress>", percent / 100.0, "</filter-progress>") << std::endl;
    }
  };
  listener.onRemarks = [&phrase](const Remarks & remarks) {
    for (const std::string & notice : remarks.notices)
    {
      std::cout << "Note: " << Escaped(phrase(notice)) << '\n';
    }
    for (const std::string & warning : remarks.warnings)
    {
      std::cout << "Warning: " << Escaped(phrase(warning)) << '\n';
    }
  };
  return listener;
}

/** What a run gives back. */
struct Returned
{
  std::string values;
  std::string summary;
};

Returned
Segment(const Request & request, const Phrasing & phrase)
{
  Result result = Execute(request, ListenerFor(phrase)).result;
  std::transform(
    result.summary.warnings.begin(), result.summary.warnings.end(), result.summary.warnings.begin(), phrase);
  return { ReturnValuesOf(result), SummaryOf(result) };
}

Returned
Tabulate(const Request & request, const Phrasing & phrase)
{
  Table table = ExecuteMeasuring(request, ListenerFor(phrase));
  std::transform(table.remarks.warnings.begin(), table.remarks.warnings.end(), table.remarks.warnings.begin(), phrase);
  return { WarningsLineOf(table.remarks.warnings), table.summary };
}

void
Apply(const Method & method, const std::vector<Field> & fields, Sent sent, const Phrasing & phrase)
{
  Request request{ &method };
  request.destinations.isForSlicer = true;
  for (const Field & field : fields)
  {
    if (!sent[field.name].empty())
    {
      field.take(request, sent[field.name]);
    }
  }
  const std::string name = "<filter-name>" + method.title + "</filter-name>\n";
  const bool        measures = &method == &Measuring();
  std::cout << "<filter-start>\n"
            << name << "<filter-comment>" << (measures ? "Measuring" : "Segmenting")
            << "</filter-comment>\n</filter-start>" << std::endl;
  const auto     start = std::chrono::steady_clock::now();
  const Returned returned = measures ? Tabulate(request, phrase) : Segment(request, phrase);
  if (!sent[returnFlag].empty())
  {
    WriteText(sent[returnFlag].back(), returned.values);
  }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::cout << Escaped(returned.summary) << "<filter-end>\n"
            << name << Text("<filter-time>", seconds.count(), "</filter-time>\n</filter-end>") << std::endl;
}

void
Run(const Method & method, const Texts & words)
{
  const bool  measures = &method == &Measuring();
  const Panel panel = measures ? MeasuringPanel() : PanelOf(method);
  if (words == Texts{ "--xml" })
  {
    std::cout << XmlOf(method, panel);
    return;
  }
  if (words == Texts{ "--help" } || words == Texts{ "--version" })
  {
    std::cout << method.title << ' ' << VARSEG_VERSION << ", a module for 3D Slicer. In a shell, use varseg "
              << method.command << ".\n";
    return;
  }
  const std::vector<Field> fields = ArgumentsOf(panel);
  Sent                     sent = Sort(fields, words);
  if (std::any_of(
        fields.begin(), fields.end(), [&](const Field & each) { return each.index >= 0 && sent[each.name].empty(); }))
  {
    throw UsageError(measures ? "An image, its labels and a table are needed. Choose all three."
                              : "An image and a result are needed. Choose both.");
  }
  const Phrasing phrase(method, fields, sent);
  try
  {
    Apply(method, fields, sent, phrase);
  }
  catch (const Error & error)
  {
    throw Error(phrase(error.what()));
  }
}
} // namespace

int
RunSlicerModule(const std::string & title, int argc, const char * const * argv)
try
{
  BeOwnHelper(argc, argv);
  const auto isThis = [&](const Method & method) { return method.title == title; };
  Run(isThis(Measuring()) ? Measuring() : *std::find_if(Methods().begin(), Methods().end(), isThis),
      { argv + 1, argv + argc });
  return 0;
}
catch (const std::bad_alloc &)
{
  std::cerr << "There is not enough memory; crop the image, or choose a mask.\n";
  return 1;
}
catch (const std::exception & error)
{
  std::cerr << AsOneSentence(OnOneLine(error.what())) << '\n';
  return dynamic_cast<const UsageError *>(&error) ? 2 : 1;
}
} // namespace varseg
