#pragma once

#include "query/results.h"
#include "query/statement.h"
#include "query/values.h"
#include "switches.h"

#define MYSQL_DIRECT_VERSION "1.0.0"

class MySQL_Cursor;

namespace mysql_direct {
class Queue;
// The enumerators are in compat/fork.h, because their names are too common to declare in every sketch.
enum ForkResult : uint8_t;
}  // namespace mysql_direct

// One connection to a server. It never uses the heap, and closes when it goes out of scope.
class MySQL_Connection {
 public:
  MySQL_Connection(Client* client, mysql_direct::Features features = MYSQL_DIRECT_FEATURES)
      : session_(client, features.log_in, features.receive, features.log) {}
  MySQL_Connection(const MySQL_Connection& other) : session_(other.session_) { share_ownership(other); }
  MySQL_Connection& operator=(const MySQL_Connection& other) {
    if (this == &other) return *this;
    close_if_owner();
    session_ = other.session_;
    share_ownership(other);
    return *this;
  }
  ~MySQL_Connection() { close_if_owner(); }

  // Logs in. An open connection is closed first.
  bool connect(IPAddress server, uint16_t port, const char* user, const char* password,
               const char* database = nullptr) {
    mysql_direct::prepare_login(session_);
    return log_in(session_.client->connect(server, port), user, password, database);
  }
  bool connect(const char* host, uint16_t port, const char* user, const char* password,
               const char* database = nullptr) {
    mysql_direct::prepare_login(session_);
    return log_in(host ? session_.client->connect(host, port) : 0, user, password, database);
  }
  // The forks' name for connect(). It blocks, as theirs does.
  template <typename Server>
  mysql_direct::ForkResult connectNonBlocking(const Server& server, uint16_t port, const char* user,
                                              const char* password, const char* database = nullptr) {
    return static_cast<mysql_direct::ForkResult>(!connect(server, port, user, password, database));
  }
  // False once either side has closed. Sends nothing.
  bool connected() { return session_.check_alive(); }
  // Tests the connection with a round trip.
  bool ping() { return mysql_direct::ping(session_); }
  void close() { mysql_direct::log_out(session_); }

  // Sets the longest wait for data from the server. A timeout closes the connection.
  void set_timeout(uint32_t milliseconds) { session_.timeout = milliseconds; }
  // Where the server's version and errors are printed. nullptr is silent.
  void set_log(Print* log) { session_.log = log; }
  // Takes effect at the next connect().
  void set_charset(MySQL_Charset charset) { session_.charset = charset; }
  // The SHA-256 of the server's RSA public key in DER form, as 64 hex digits. No other key gets the password.
  void pin_server_key(const __FlashStringHelper* fingerprint) {
    select_key(fingerprint, mysql_direct::log_in_with_fetched_key);
  }
  // The server's RSA public key, as a PROGMEM array that Test Connection writes. No other key gets the password, and a
  // login takes less SRAM.
  template <size_t kSize>
  void set_server_key(const uint8_t (&key)[kSize]) {
    static_assert(kSize >= mysql_direct::kKeyHeaderSize + mysql_direct::kMinKeyBytes &&
                      kSize <= mysql_direct::kKeyHeaderSize + mysql_direct::kMaxKeyBytes,
                  "This is not a whole key of a size that this board can use. Let Test Connection write it again.");
    select_key(key, mysql_direct::log_in_with_stored_key);
  }
  // Allows caching_sha2_password with an unidentified server: anyone who poses as the server gets the password. It has
  // no effect on a connection that has a key.
  void allow_public_key_retrieval() {
    if (!session_.server_key) session_.log_in = mysql_direct::log_in_with_fetched_key;
  }
  // Every later login runs over TLS or fails, and an open plain-text connection is closed. `start` must verify the
  // server's certificate.
  void use_tls(MySQL_StartTls start) {
#ifndef __AVR__
    restore_client();
#endif
    if (!session_.secure) session_.close();
    session_.start_tls = start;
    session_.secure = mysql_direct::secure_connection;
  }
  const char* version() const { return MYSQL_DIRECT_VERSION; }

  // Runs a statement with one value for each `?`. `sql` is F("..."), a char array or a String.
  template <typename... Values>
  bool query(mysql_direct::Text sql, const Values&... values) {
    return mysql_direct::run_statement(session_, sql,
                                       mysql_direct::Parameter(mysql_direct::copy_if_volatile(values))...);
  }
  // The same, for a PROGMEM array.
  template <typename... Values>
  bool query_P(const char* sql, const Values&... values) {
    return query(mysql_direct::as_flash(sql), values...);
  }
  uint64_t rows_affected() const { return column_count() ? 0 : session_.reply.rows_affected; }
  uint64_t insert_id() const { return column_count() ? 0 : session_.reply.insert_id; }

  // Returns 0 if the statement has no result set.
  uint16_t column_count() const { return session_.reply.columns; }
  // Reads the next column's name; call it before the first next_row(). Returns false after the last column.
  template <size_t kSize>
  bool read_column_name(char (&name)[kSize]) {
    return mysql_direct::read_column_name(session_, name, kSize);
  }
  // Advances to the next row. Returns false at the end and on an error.
  bool next_row() { return mysql_direct::next_row(session_); }
  // Moves to a procedure's next result.
  bool next_result() { return mysql_direct::next_result(session_); }

  // Reads the row's next value into a number, char array or String, or streams it to a Print. Returns false if the
  // value is NULL or does not fit. Always advances to the next value.
  template <typename Variable>
  bool read(Variable& variable) {
    return mysql_direct::read_value(session_, variable);
  }
  bool read(char* text, size_t size) { return mysql_direct::read_text(session_, text, size); }
  // Reads part of the next value. At its end, returns 0 once and advances.
  size_t read_part(void* bytes, size_t size) { return mysql_direct::read_part(session_, bytes, size); }
  bool skip() { return mysql_direct::skip_value(session_); }
  // is_null() and value_length() inspect the next value without advancing.
  bool is_null() { return mysql_direct::is_null(session_); }
  uint32_t value_length() { return mysql_direct::open_value(session_) ? session_.reply.value_bytes_left : 0; }

  // The latest error since connect(), query() or ping() began; 0 if none.
  uint16_t error_number() const { return session_.error_number(); }
  void print_error(Print& out) const { session_.print_error(out); }
  template <size_t kSize>
  char* error_text(char (&text)[kSize]) const {
    session_.copy_error_text(text, kSize);
    return text;
  }

 protected:
  void close_if_owner() {
    if (session_.is_sole_owner) close();
  }

#ifndef __AVR__
  // Undoes ESP32_MySQL_Connection::enable_tls().
  void restore_client() {
    if (!session_.replaced_client) return;
    close();
    session_.client = session_.replaced_client;
    session_.replaced_client = nullptr;
    session_.secure = nullptr;
  }
#endif

  mysql_direct::Session session_;

 private:
  friend class MySQL_Cursor;
  friend class mysql_direct::Queue;

  void share_ownership(const MySQL_Connection& other) { session_.is_sole_owner = other.session_.is_sole_owner = false; }

  // A null `key` is ignored, since log_in_with_fetched_key() would then accept any key.
  void select_key(const void* key, mysql_direct::LogIn login_method) {
    if (!key || key == session_.server_key) return;
    session_.server_key = key;
    session_.is_key_verified = false;
    session_.log_in = login_method;
  }

  bool log_in(int connect_result, const char* user, const char* password, const char* database) {
    session_.login.names.user = user;
    session_.login.password = password ? password : "";
    session_.login.names.database = database;
    return session_.log_in(session_, connect_result);
  }
};

#ifdef __AVR__
static_assert(sizeof(MySQL_Connection) == 191, "The documentation and the editor's memory budget state this size.");
#endif
