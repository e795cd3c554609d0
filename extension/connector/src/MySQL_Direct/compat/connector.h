#pragma once

#include "../connection.h"
#include "buffered_result.h"
#include "show_results.h"

// The interface of MySQL Connector/Arduino 1.0: a connection that owns its network client and its result.
template <typename NetworkClient>
class MySQL_Connector : public MySQL_Connection {
 public:
  MySQL_Connector(mysql_direct::Features features = MYSQL_DIRECT_FEATURES) : MySQL_Connection(&client_, features) {}

  MySQL_Connector(const MySQL_Connector& other) : MySQL_Connection(other), client_(other.client_) { rebind_client(); }
  MySQL_Connector& operator=(const MySQL_Connector& other) {
    MySQL_Connection::operator=(other);
    client_ = other.client_;
    rebind_client();
    return *this;
  }
  // Closes the connection before `client_` is destroyed.
  ~MySQL_Connector() { close_if_owner(); }

  bool mysql_connect(IPAddress server, uint16_t port, const char* user, const char* password,
                     const char* database = nullptr) {
    return connect(server, port, user, password, database);
  }
  bool mysql_connect(const char* host, uint16_t port, const char* user, const char* password,
                     const char* database = nullptr) {
    return connect(host, port, user, password, database);
  }
  bool is_connected() { return connected(); }
  void disconnect() { close(); }

  // Returns true only if a result set follows, so false after a successful INSERT. Check error_number() instead.
  bool cmd_query(const char* sql) { return query(sql) && column_count(); }
  bool cmd_query_P(const char* sql) { return query_P(sql) && column_count(); }

  column_names* get_columns() { return result_.get_columns(session_); }
  row_values* get_next_row() { return result_.get_next_row(session_); }
  using MySQL_Connection::is_null;
  // Tells SQL NULL from the text "NULL", in the row that get_next_row() returned.
  bool is_null(int column) const { return result_.is_null(column); }
  void free_row_buffer() { result_.free_row(); }
  void free_columns_buffer() { result_.free_columns(); }
  void show_results(Print& out = Serial) { mysql_direct::show_results(session_, out); }

  // Reads the status that ends a procedure's results.
  bool clear_ok_packet() {
    if (session_.phase == mysql_direct::Phase::kNextResult) next_result();
    return error_number() == 0;
  }

 private:
  // Points a copy at its own client instead of the original's.
  void rebind_client() {
    if (session_.is_open() && &session_.get_transport() == session_.client) session_.set_transport(client_);
    session_.client = &client_;
  }

  NetworkClient client_;
  mysql_direct::BufferedResult result_;
};
