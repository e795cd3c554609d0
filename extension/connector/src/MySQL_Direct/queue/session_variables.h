// The session variables under which a queue's INSERT runs. They stay set between its statements, and are restored
// before any other command, so the sketch's own queries keep their meaning.
#pragma once

#include "../session/session.h"

namespace mysql_direct {

typedef void (*RestoreVariables)(Session& session);

// Makes the mode strict for every storage engine. With `fixes_offset`, it also replaces the time zone with its current
// UTC offset. Returns null on an error.
//
// Afterwards, run the statement, read its whole reply, and assign the result to reply.restore_variables.
RestoreVariables override_variables(Session& session, bool fixes_offset);

}  // namespace mysql_direct
