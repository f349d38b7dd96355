// SPDX-License-Identifier: Apache-2.0
#include "io/marks/JsonChecks.h"

#include "grid/Message.h"

#include <nlohmann/json.hpp>

namespace varseg
{
using Json = nlohmann::json;

void
RequireKeys(const Json & object, const std::set<std::string> & known, const std::string & place)
{
  const auto names = [&] { return std::vector<std::string>(known.begin(), known.end()); };
  if (!object.is_object())
  {
    Fail(place, " is not a JSON object. Write it in braces, with keys from ", names(), ".");
  }
  for (const auto & item : object.items())
  {
    if (known.count(item.key()) == 0)
    {
      Fail(place,
           " has the unknown key ",
           Json(item.key().substr(0, 40)).dump(-1, ' ', true, Json::error_handler_t::replace),
           ". Use ",
           names(),
           ".");
    }
  }
}

const Json &
ListOf(const Json & object, const char * key, const std::string & place)
{
  const auto found = object.find(key);
  if (found == object.end() || !found->is_array())
  {
    Fail(place, " has no list \"", key, "\". Add one, in square brackets.");
  }
  return *found;
}

double
NumberOf(const Json & object, const char * key, double fallback, const std::string & place)
{
  const auto found = object.find(key);
  if (found == object.end())
  {
    return fallback;
  }
  if (!found->is_number() || !std::isfinite(found->get<double>()))
  {
    Fail(place, " has a bad \"", key, "\". Give a finite number.");
  }
  return found->get<double>();
}
} // namespace varseg
