// Maps the sketch's configuration macros to Features. Code that they disable is unreferenced, so the linker drops it.
#pragma once

#include "login/login.h"

#ifdef MYSQL_DIRECT_NATIVE_ONLY
#define MYSQL_DIRECT_LOG_IN ::mysql_direct::log_in_native
#else
#define MYSQL_DIRECT_LOG_IN ::mysql_direct::log_in_without_key
#endif

#ifdef MYSQL_DIRECT_SILENT
#define MYSQL_DIRECT_LOG nullptr
#else
#define MYSQL_DIRECT_LOG &Serial
#endif

// The library of the first WiFi shield ignores the size that read(buffer, size) is given, and returns no count. A
// compiler that cannot tell whether the sketch has it, such as the Due's, reads single bytes too.
#ifndef __has_include
#define MYSQL_DIRECT_RECEIVE ::mysql_direct::receive_byte
#elif __has_include(<utility/server_drv.h>) && !__has_include(<WiFiSSLClient.h>)
#define MYSQL_DIRECT_RECEIVE ::mysql_direct::receive_byte
#else
#define MYSQL_DIRECT_RECEIVE ::mysql_direct::receive_block
#endif

// Used as a default argument, which is evaluated in the file that creates the connection.
#define MYSQL_DIRECT_FEATURES \
  ::mysql_direct::Features { MYSQL_DIRECT_LOG_IN, MYSQL_DIRECT_RECEIVE, MYSQL_DIRECT_LOG }
