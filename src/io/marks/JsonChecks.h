// SPDX-License-Identifier: Apache-2.0
#pragma once

// What the parsers of our own JSON formats share. `place` begins a message.

#include <nlohmann/json_fwd.hpp>

#include <set>
#include <string>

namespace varseg
{
/** A misspelt key would silently drop what it holds, so none is passed over. */
void
RequireKeys(const nlohmann::json & object, const std::set<std::string> & known, const std::string & place);

const nlohmann::json &
ListOf(const nlohmann::json & object, const char * key, const std::string & place);

double
NumberOf(const nlohmann::json & object, const char * key, double fallback, const std::string & place);
} // namespace varseg
