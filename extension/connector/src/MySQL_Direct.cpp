// The library's only translation unit. The linker drops whatever a sketch does not use.

#ifdef __AVR__
// Each file that sees IPAddress.h pays 6 bytes of SRAM for a copy of this. Here it becomes a function's declaration.
#define INADDR_NONE(...) mysql_direct_unused()
#endif

#include "MySQL_Direct/compat/buffered_result.impl.h"
#include "MySQL_Direct/compat/show_results.impl.h"
#include "MySQL_Direct/crypto/hash.impl.h"
#include "MySQL_Direct/crypto/rotate.impl.h"
#include "MySQL_Direct/crypto/sha1.impl.h"
#include "MySQL_Direct/crypto/sha256.impl.h"
#include "MySQL_Direct/login/caching_sha2.impl.h"
#include "MySQL_Direct/login/encrypted_password.impl.h"
#include "MySQL_Direct/login/handshake.impl.h"
#include "MySQL_Direct/login/login.impl.h"
#include "MySQL_Direct/login/native_only.impl.h"
#include "MySQL_Direct/login/oaep.impl.h"
#include "MySQL_Direct/login/server_key.impl.h"
#include "MySQL_Direct/login/tls.impl.h"
#include "MySQL_Direct/query/columns.impl.h"
#include "MySQL_Direct/query/parameter_numbers.impl.h"
#include "MySQL_Direct/query/parameter_texts.impl.h"
#include "MySQL_Direct/query/results.impl.h"
#include "MySQL_Direct/query/statement.impl.h"
#include "MySQL_Direct/query/value_numbers.impl.h"
#include "MySQL_Direct/query/value_texts.impl.h"
#include "MySQL_Direct/query/values.impl.h"
#include "MySQL_Direct/queue/queue.impl.h"
#include "MySQL_Direct/queue/session_variables.impl.h"
#include "MySQL_Direct/queue/table_check.impl.h"
#include "MySQL_Direct/session/errors.impl.h"
#include "MySQL_Direct/session/lifecycle.impl.h"
#include "MySQL_Direct/session/reading.impl.h"
#include "MySQL_Direct/session/writing.impl.h"
