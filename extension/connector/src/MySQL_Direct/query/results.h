// The command phase: consumes each reply completely, so that the next command starts in sync.
#pragma once

#include "../session/session.h"

namespace mysql_direct {

// Skips what is unread of the last reply and clears the last error. False if there is no connection.
bool begin_command(Session& session);

// Reads on to the first result set or the end of the reply. False on an error.
bool read_reply(Session& session);

bool ping(Session& session);

// Reads an OK packet, after its marker.
void read_ok(Session& session);

// Moves to the next packet of the current phase: a column's definition, or a row. False at the phase's end.
bool read_next_item(Session& session);

// Skips a length-encoded string.
void skip_text(Session& session);

bool next_row(Session& session);
bool next_result(Session& session);
void skip_results(Session& session);

}  // namespace mysql_direct
