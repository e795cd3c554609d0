#pragma once

#include "../session/session.h"

namespace mysql_direct {

// Prints the unread part of the result, with commas between the values. It needs no heap.
void show_results(Session& session, Print& out);

}  // namespace mysql_direct
