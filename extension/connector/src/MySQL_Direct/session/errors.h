// Client errors. Those below 2900 have the same numbers as in MySQL's client library.
#pragma once

#include <Arduino.h>

enum MySQL_Error : uint16_t {
  MYSQL_ERROR_UNREACHABLE = 2003,
  MYSQL_ERROR_NOT_CONNECTED = 2006,
  MYSQL_ERROR_OUT_OF_MEMORY = 2008,
  MYSQL_ERROR_CONNECTION_LOST = 2013,
  MYSQL_ERROR_QUERY_TOO_LONG = 2020,
  MYSQL_ERROR_TLS = 2026,
  MYSQL_ERROR_BAD_REPLY = 2027,
  MYSQL_ERROR_PARAMETER_COUNT = 2034,
  MYSQL_ERROR_AUTH_PLUGIN = 2059,
  MYSQL_ERROR_SERVER_KEY = 2061,
  MYSQL_ERROR_LOCAL_FILE = 2068,
  MYSQL_ERROR_TIMEOUT = 2901,
  MYSQL_ERROR_TOO_MANY_COLUMNS = 2902,
  MYSQL_ERROR_DOES_NOT_FIT = 2903,
  MYSQL_ERROR_NO_VALUE = 2904,
  MYSQL_ERROR_KEY_MISMATCH = 2905,
  MYSQL_ERROR_UNIDENTIFIED_SERVER = 2906,
  MYSQL_ERROR_QUEUE_TABLE = 2907,
};

namespace mysql_direct {

// An error number in flash, directly followed by its message.
struct ErrorDefinition {
  uint16_t number;
};

inline const char* get_error_message(const ErrorDefinition& definition) {
  return reinterpret_cast<const char*>(&definition + 1);
}

template <size_t kSize>
struct ErrorWithMessage {
  operator const ErrorDefinition&() const { return definition; }

  ErrorDefinition definition;
  char text[kSize];
};

}  // namespace mysql_direct

// Each error is a separate object, so that a sketch links only those that it can raise.
#define MYSQL_DIRECT_DEFINE_ERROR(name, number, text) \
  const ::mysql_direct::ErrorWithMessage<sizeof text> name PROGMEM = {{number}, text}
