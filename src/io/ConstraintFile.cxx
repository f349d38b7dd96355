// SPDX-License-Identifier: Apache-2.0
#include "io/ConstraintFile.h"

#include "grid/Message.h"
#include "io/TextFile.h"
#include "io/marks/JsonChecks.h"

#include <nlohmann/json.hpp>

#include <set>

namespace varseg
{
namespace
{
using Json = nlohmann::json;
using Constraint = itk::NormalizedCutLinearConstraint;

Constraint::Term
ParseTerm(const Json & object, const std::string & place)
{
  constexpr std::size_t              mostAxes = 16;
  constexpr double                   largestIndex = 1e15;
  static const std::set<std::string> keys{ "index", "coefficient" };
  RequireKeys(object, keys, place);
  Constraint::Term term{ {}, NumberOf(object, "coefficient", 1.0, place) };
  const Json &     index = ListOf(object, "index", place);
  const auto       isWhole = [&](const Json & entry) {
    return entry.is_number() && std::abs(entry.get<double>()) <= largestIndex &&
           entry.get<double>() == std::round(entry.get<double>());
  };
  if (index.empty() || index.size() > mostAxes || !std::all_of(index.begin(), index.end(), isWhole))
  {
    Fail(place, " has a bad \"index\". Give one whole number for each axis of the image.");
  }
  for (const Json & entry : index)
  {
    term.index.push_back(static_cast<std::int64_t>(entry.get<double>()));
  }
  return term;
}

Constraint
ParseConstraint(const Json & object, const std::string & place, std::size_t & terms)
{
  RequireKeys(object, { "terms", "lower", "upper", "equals" }, place);
  if (object.contains("equals") == (object.contains("lower") || object.contains("upper")))
  {
    Fail(place, " has no bound, or two kinds. Give either \"equals\", or one or both of \"lower\" and \"upper\".");
  }
  Constraint constraint;
  constraint.lower = NumberOf(object, "equals", NumberOf(object, "lower", constraint.lower, place), place);
  constraint.upper = NumberOf(object, "equals", NumberOf(object, "upper", constraint.upper, place), place);
  if (constraint.lower > constraint.upper)
  {
    Fail(place, " has \"lower\" above \"upper\". Swap them.");
  }
  const Json & list = ListOf(object, "terms", place);
  terms += list.size();
  if (list.empty())
  {
    Fail(place, " has no terms. Give at least one voxel.");
  }
  if (terms > maxConstraintTerms)
  {
    Fail(place,
         " takes the file past the limit of ",
         maxConstraintTerms,
         " terms. Use seeds, groups or a volume range for large regions.");
  }
  const std::string termPlace = place + " has a term that";
  for (const Json & term : list)
  {
    constraint.terms.push_back(ParseTerm(term, termPlace));
  }
  return constraint;
}
} // namespace

std::vector<Constraint>
ParseConstraints(const std::string & text, const std::string & name)
{
  // Counted before the document is built. Only the file, a constraint and a term have braces.
  if (static_cast<std::size_t>(std::count(text.begin(), text.end(), '{')) > 1 + maxConstraints + maxConstraintTerms)
  {
    Fail("The file ",
         name,
         " passes the limit of ",
         maxConstraintTerms,
         " terms in ",
         maxConstraints,
         " constraints. Use seeds, groups or a volume range for large regions.");
  }
  // What a file at those limits needs, with four axes.
  constexpr double  mostBytes = 850e6;
  const Json        file = ParseJson(text, name, mostBytes);
  const std::string place = "The file " + name;
  if (!file.is_object() || !file.contains("format") || file["format"] != "varseg-constraints")
  {
    Fail(place, " is no constraint file. It needs \"format\": \"varseg-constraints\".");
  }
  if (NumberOf(file, "format_version", 0.0, place) != 1.0)
  {
    Fail(place, " lacks \"format_version\": 1, the only one that this program reads. Add it, or use a newer varseg.");
  }
  RequireKeys(file, { "format", "format_version", "constraints" }, place);
  const Json & list = ListOf(file, "constraints", place);
  if (list.size() > maxConstraints)
  {
    Fail(place,
         " has ",
         list.size(),
         " constraints, and the limit is ",
         maxConstraints,
         ". Use seeds or groups for large regions.");
  }
  std::vector<Constraint> constraints;
  std::size_t             terms = 0;
  for (const Json & object : list)
  {
    constraints.push_back(ParseConstraint(object, Text("Constraint ", constraints.size() + 1, " of ", name), terms));
  }
  return constraints;
}

std::vector<Constraint>
ReadConstraints(const std::string & path)
{
  return ParseConstraints(ReadText(path), path);
}
} // namespace varseg
