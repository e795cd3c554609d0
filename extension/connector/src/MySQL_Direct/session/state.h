// A connection's settings and protocol state, shared by login/ and query/.
#pragma once

#include <Client.h>

#include "../crypto/hash.h"
#include "../platform/board.h"

enum MySQL_Charset : uint8_t { MYSQL_LATIN1 = 8, MYSQL_UTF8MB4 = 45 };

// Starts TLS on a connected client. Returns the client to use from then on, or nullptr if the handshake failed.
typedef Client* (*MySQL_StartTls)(Client& plain);

namespace mysql_direct {

class Session;

typedef bool (*LogIn)(Session& session, int connect_result);
// Fetches up to `size` bytes from a client that has some.
typedef int (*Receive)(Client& client, uint8_t* bytes, size_t size);

// Choices that depend on the sketch's macros and libraries, which MySQL_Direct.cpp cannot see.
struct Features {
  LogIn log_in;
  Receive receive;
  Print* log;
};

struct Login {
  struct Names {
    const char* user;
    const char* database;
  };

  uint8_t nonce[kNonceSize];
  const char* password;
  union {
    Names names;
    // The server's version numbers, stored once the names are sent. An RSA login has no SRAM for the version string.
    uint8_t version[3];
  };
};

enum class ValueState : uint8_t { kUnopened, kOpen, kNull };

// How the columns of a result encode numbers. See query/columns.h.
struct ColumnFormats {
  // Four bits for each of the first columns.
  uint8_t nibbles[14];
  uint8_t recorded_count;
  bool is_table_column : 1;
  bool has_unrecorded_bit_column : 1;
};

struct Reply {
  union {
    // While `columns` is 0.
    struct {
      uint64_t rows_affected;
      uint64_t insert_id;
    };
    ColumnFormats formats;
  };
  uint16_t columns;
  // The current row's unread values, including the open one.
  uint16_t values_left;
  ValueState value;
  PacketLength value_bytes_left;
  // Set by a queue that has changed session variables, and called before the next command.
  void (*restore_variables)(Session& session);
};

// What the server is about to send.
enum class Phase : uint8_t { kIdle, kNextResult, kColumns, kRows };

struct State : Features {
  Client* client;
  uint32_t timeout;
  // A MySQL_Charset.
  uint8_t charset : 7;
  // Whether an RSA login with `server_key` has succeeded.
  uint8_t is_key_verified : 1;
  // In flash: the key's fingerprint for log_in_with_fetched_key(), the key itself for log_in_with_stored_key().
  const void* server_key;
  // Set together. Through `secure`, only a sketch that asks for TLS links its code.
  MySQL_StartTls start_tls;
  void (*secure)(Session& session, uint8_t server_capabilities);

  Phase phase;
  union {
    // During a login: the collation to request.
    uint8_t collation;
    // After a login: the high byte of the server's status flags.
    uint8_t status_high_byte;
  };
#ifndef __AVR__
  // For the interface of ESP32_MySQL.
  bool used_sha2;
  // The sketch's client, while enable_tls() has replaced it with a TLS client that accepts any certificate.
  Client* replaced_client;
  // Checked after that client's handshake. Null if no certificate is pinned.
  const char* certificate_fingerprint;
#endif
  // Whether destroying this object closes the connection. False for both objects after a copy.
  mutable bool is_sole_owner;
  // Every login ends with clear_reply().
  union {
    Login login;
    Reply reply;
  };
};

}  // namespace mysql_direct
