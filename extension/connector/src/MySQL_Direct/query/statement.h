#pragma once

#include "parameter.h"

namespace mysql_direct {

// Sends the text as it is.
bool run_statement(Session& session, Text sql);

// Sends the text with a value in place of each `?`.
bool run_with_parameters(Session& session, Text sql, const Parameter* parameters, size_t count);

// The parameters may point to temporaries, which live only as long as the expression that calls this.
template <typename... Parameters>
bool run_statement(Session& session, Text sql, const Parameters&... parameters) {
  const Parameter list[] = {parameters...};
  return run_with_parameters(session, sql, list, sizeof...(parameters));
}

}  // namespace mysql_direct
