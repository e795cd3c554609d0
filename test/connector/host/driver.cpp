// Runs library calls for the tests. Each input line is a command with hex arguments; each response is a JSON line.
#include <MySQL_Direct/compat/connector.h>
#include <MySQL_Direct/compat/cursor.h>
#include <MySQL_Direct/crypto/rsa.h>
#include <signal.h>
#include <ESP32_MySQL.hpp>

#include <iostream>
#include <map>
#include <memory>
#include <sstream>
#include <utility>

#include "board.h"
#include "client_behaviors.h"
#include "fork_login.h"
#include "json.h"
#include "queue_faults.h"

namespace {

using Args = std::vector<std::string>;
using Connector = MySQL_Connector<BehaviorClient>;

// A Connector is also a MySQL_Connection, so one object serves all three interfaces.
std::unique_ptr<Connector> conn;
std::unique_ptr<MySQL_Cursor> cursor;
std::unique_ptr<TestQueue> queue;
Args queue_settings;
// As in flash, each has an address of its own.
std::deque<std::string> pinned_keys;
uint8_t stored_key[515];
std::string tls_authority;

long parse_number(const std::string& text) { return std::stol(text); }
const char* get_optional(const Args& args, size_t index) { return index < args.size() ? args[index].c_str() : nullptr; }

void reset(const std::string& variant) {
  if (conn && network.scripted) network.script.clear();
  if (conn) conn->close();
  mysql_direct::Features features = MYSQL_DIRECT_FEATURES;
  if (variant == "native-only") features.log_in = mysql_direct::log_in_native;
  if (variant == "byte-reads") features.receive = mysql_direct::receive_byte;
  conn.reset(new Connector(features));
  if (variant != "native-only" && variant != "default-settings") conn->allow_public_key_retrieval();
  cursor.reset(new MySQL_Cursor(conn.get()));
  behavior.reset(new ClientBehavior());
  network = Network{.open_sockets = network.open_sockets};
  board = Board{.live_blocks = board.live_blocks};
}

template <typename Value>
bool query_with(const std::string& sql, const Value& value) {
  return conn->query(sql.c_str(), value);
}

bool query_typed(const std::string& sql, const std::string& type, const std::string& text) {
  if (type == "int8") return query_with(sql, static_cast<int8_t>(parse_number(text)));
  if (type == "uint8") return query_with(sql, static_cast<uint8_t>(parse_number(text)));
  if (type == "int32") return query_with(sql, static_cast<int32_t>(parse_number(text)));
  if (type == "uint32") return query_with(sql, static_cast<uint32_t>(parse_number(text)));
  if (type == "int64") return query_with(sql, std::stoll(text));
  if (type == "uint64") return query_with(sql, std::stoull(text));
  if (type == "bool") return query_with(sql, text == "1");
  if (type == "float") return query_with(sql, strtof(text.c_str(), nullptr));
  if (type == "double") return query_with(sql, strtod(text.c_str(), nullptr));
  if (type == "char") return query_with(sql, text[0]);
  if (type == "flash") return query_with(sql, F(text.c_str()));
  if (type == "bytes") return query_with(sql, MySQL_Bytes(text.data(), text.size()));
  if (type == "nullptr") return query_with(sql, nullptr);
  if (type == "null text") return query_with(sql, static_cast<const char*>(nullptr));
  String string;
  for (const char character : text) string += character;
  return query_with(sql, string);
}

bool query(const Args& args) {
  if (args.size() == 1) return conn->query(args[0].c_str());
  if (args.size() == 2) return conn->query(args[0].c_str(), args[1].c_str());
  return conn->query(args[0].c_str(), args[1].c_str(), args[2].c_str());
}

// The variable starts as 77, to show whether a failed read left it alone.
template <typename Number>
Json read_number() {
  Number value = static_cast<Number>(77);
  const bool read = conn->read(value);
  std::ostringstream text;
  text.precision(17);
  text << +value;
  return List{read, text.str()};
}

Json read(const std::string& type) {
  if (type == "int8") return read_number<int8_t>();
  if (type == "uint8") return read_number<uint8_t>();
  if (type == "int16") return read_number<int16_t>();
  if (type == "uint16") return read_number<uint16_t>();
  if (type == "int32") return read_number<int32_t>();
  if (type == "uint32") return read_number<uint32_t>();
  if (type == "int64") return read_number<long long>();
  if (type == "uint64") return read_number<unsigned long long>();
  if (type == "bool") return read_number<bool>();
  if (type == "char") return read_number<char>();
  if (type == "float") return read_number<float>();
  if (type == "double") return read_number<double>();
  if (type == "Serial") return List{conn->read(Serial), ""};
  if (type == "String") {
    String text("old");
    return List{conn->read(text), std::string(text.c_str(), text.length())};
  }
  std::vector<char> text(std::stoul(type), 'x');
  return List{conn->read(text.data(), text.size()), text.data()};
}

std::string read_in_parts(size_t size) {
  std::string value;
  std::vector<char> part(size);
  while (const size_t count = conn->read_part(part.data(), size)) value.append(part.data(), count);
  return value;
}

Json read_streamed_rows() {
  List rows;
  while (conn->next_row()) {
    List row;
    for (int column = 0; column < conn->column_count() && conn->connected(); ++column) {
      row.push_back(conn->is_null() && conn->skip() ? Json() : Json(read_in_parts(7)));
    }
    rows.push_back(row);
  }
  return rows;
}

Json describe(const column_names* columns) {
  if (!columns) return Json();
  List fields;
  for (int index = 0; index < columns->num_fields; ++index) {
    const field_struct& field = *columns->fields[index];
    fields.push_back(std::string(field.db) + "." + field.table + "." + field.name);
  }
  return fields;
}

Json describe(const row_values* row) {
  if (!row) return Json();
  List values;
  for (int index = 0; index < MAX_FIELDS && row->values[index]; ++index) values.push_back(row->values[index]);
  return values;
}

Json read_buffered_rows() {
  List rows;
  while (const row_values* row = cursor->get_next_row()) rows.push_back(describe(row));
  return rows;
}

bool connect(const Args& args) {
  const uint16_t port = static_cast<uint16_t>(parse_number(args[0]));
  return conn->connect(IPAddress(127, 0, 0, 1), port, args[1].c_str(), args[2].c_str(), get_optional(args, 3));
}

// Returns the number of iterations that logged in and read their row.
long repeat_login(const Args& args) {
  long success_count = 0;
  for (long round = parse_number(args[0]); round; --round) {
    MySQL_Cursor local(conn.get());
    if (connect(Args(args.begin() + 1, args.end())) && local.execute("SELECT 'up'") && local.get_columns()) {
      const row_values* row = local.get_next_row();
      success_count += row && strcmp(row->values[0], "up") == 0;
    }
    conn->close();
    board.serial.clear();
  }
  return success_count;
}

std::string compute_hash(const Args& args) {
  mysql_direct::Hash state;
  const bool is_sha1 = args[0] == "sha1";
  state.begin(is_sha1 ? mysql_direct::compress_sha1 : mysql_direct::compress_sha256);
  for (const char value : args[1]) state.add(static_cast<uint8_t>(value));
  state.finish();
  std::string digest;
  for (uint8_t index = 0; index < (is_sha1 ? 20 : 32); ++index) digest += static_cast<char>(state.digest(index));
  return digest;
}

// The numbers have their lowest byte first.
std::string compute_rsa(const std::string& modulus, const std::string& message) {
  struct Digits {
    void seek(size_t) const {}
    uint8_t digit(size_t index) const { return static_cast<uint8_t>(text[index]); }
    const std::string& text;
  };
  std::string number = message;
  const mysql_direct::Modulus<false> n(reinterpret_cast<const uint8_t*>(modulus.data()), modulus.size());
  mysql_direct::rsa_encrypt(reinterpret_cast<uint8_t*>(number.data()), n, Digits{message});
  return number;
}

// Returns whether the surviving connection answers a ping, and the number of sockets left open after destruction.
Json test_lifetime(const std::string& scenario, uint16_t port, const char* user, const char* password) {
  BehaviorClient client;
  const auto log_in = [&](MySQL_Connection& connection) {
    connection.allow_public_key_retrieval();
    connection.connect("localhost", port, user, password);
  };
  bool is_alive = false;
  if (scenario == "owns its client") {
    Connector local;
    log_in(local);
    is_alive = local.ping();
  } else {
    MySQL_Connection local(&client);
    if (scenario == "assigned when open") log_in(local);
    if (scenario.starts_with("assigned")) local = MySQL_Connection(&client);
    log_in(local);
    if (scenario == "passed by value") [](MySQL_Connection copy) { copy.ping(); }(local);
    if (scenario == "copied from a local") {
      MySQL_Connection inner(&client);
      local.close();
      log_in(inner);
      local = inner;
    }
    is_alive = local.ping();
  }
  const long open = network.open_sockets;
  client.stop();
  return List{is_alive, open};
}

// `args` is the port, user, password and INSERT. Creating a new queue simulates a reset.
void begin_queue(const Args& args) {
  const Args& settings = queue_settings = args;
  queue.reset(new TestQueue(conn.get()));
  queue->begin("localhost", static_cast<uint16_t>(parse_number(settings[0])), settings[1].c_str(), settings[2].c_str(),
               "garden", F(settings[3].c_str()));
}

// Adds readings from `first` up to `end`, `interval_millis` apart. With `waits_when_full`, it sends until there is
// space.
void add_readings(long first, long end, long interval_millis, bool waits_when_full) {
  for (long serial = first; serial < end; ++serial) {
    for (int tries = 0; waits_when_full && queue->waiting() == 64 && tries < 1000; ++tries)
      board.advance_clock(60000), queue->send();
    queue->add(serial, "it's", serial / 4.0f);
    board.advance_clock(interval_millis);
  }
}

Json read_fork_rows(const Args& args) {
  BehaviorClient client;
  ESP32_MySQL_Connection fork(&client);
  fork.allow_public_key_retrieval();
  const uint16_t port = static_cast<uint16_t>(parse_number(args[0]));
  if (fork.connectNonBlocking("localhost", port, args[1].c_str(), args[2].c_str()) != RESULT_OK) {
    return long{fork.error_number()};
  }
  ESP32_MySQL_Query query = ESP32_MySQL_Query(&fork);
  query.execute(String(args[3].c_str()));
  const int count = query.get_columns()->num_fields;
  List values{long{fork.get_auth_plugin()}};
  while (const row_values* row = query.get_next_row()) {
    for (int index = 0; index < count; ++index)
      values.push_back(row->values[index] ? Json(row->values[index]) : Json());
  }
  return values;
}

Json run_fork_crypto(const std::string& key, const std::string& text) {
  const uint8_t* const bytes = reinterpret_cast<const uint8_t*>(text.data());
  ESP32_MySQL_AES aes;
  aes.init(reinterpret_cast<const uint8_t*>(key.data()));
  ESP32_MySQL_SHA256 sha;
  std::string digest(SHA256_HASH_SIZE, 0);
  sha.update(bytes, text.size());
  sha.final(reinterpret_cast<uint8_t*>(digest.data()));
  return List{aes.encrypt(bytes, text.size()).c_str(), digest};
}

Client* start_tls(Client& plain) { return static_cast<TestClient&>(plain).start_tls(tls_authority) ? &plain : nullptr; }

template <size_t kSize>
std::string error_text() {
  char text[kSize];
  return conn->error_text(text);
}

#define RETURN_VALUE(expression) [](const Args& args) -> Json { return expression; }
#define RETURN_NULL(...) [](const Args& args) -> Json { return __VA_ARGS__, Json(); }

const std::map<std::string, Json (*)(const Args&)> kCommands = {
    {"reset", RETURN_NULL(reset(args.empty() ? "" : args[0]))},
    {"script", RETURN_NULL(network.scripted = true, network.script.assign(args.begin(), args.end()))},
    {"stay_silent", RETURN_NULL(network.script_closes = false)},
    {"set_behavior", RETURN_NULL(behavior.reset(kBehaviors.at(args[0])()), board.tick_millis = 1)},
    {"delay_replies", RETURN_NULL(network.delay_millis = parse_number(args[0]))},
    {"slow_reads", RETURN_NULL(network.read_millis = parse_number(args[0]))},
    {"millis", RETURN_VALUE(static_cast<long>(millis()))},
    {"reset_delay_timer", RETURN_NULL(board.max_millis_without_delay = 0, board.last_delay_millis = millis())},
    {"max_millis_without_delay", RETURN_VALUE((delay(1), long{board.max_millis_without_delay}))},
    {"lifetime", RETURN_VALUE(test_lifetime(args[0], static_cast<uint16_t>(parse_number(args[1])), args[2].c_str(), args[3].c_str()))},
    {"rsa", RETURN_VALUE(compute_rsa(args[0], args[1]))},
    {"limit_writes", RETURN_NULL(network.write_limit = std::stoul(args[0]))},
    {"fail_allocation", RETURN_NULL(board.failing_allocation = board.allocations + parse_number(args[0]))},
    {"received", RETURN_VALUE(std::exchange(network.received, {}))},
    {"writes", [](const Args&) -> Json {
       const Args writes = std::exchange(network.writes, {});
       return List(writes.begin(), writes.end());
     }},
    {"serial", RETURN_VALUE(std::exchange(board.serial, {}))},
    {"allocations", RETURN_VALUE(board.allocations)},
    {"live_blocks", RETURN_VALUE(board.live_blocks)},
    {"open_sockets", RETURN_VALUE(long{network.open_sockets})},
    {"plain_byte_count", RETURN_VALUE(std::exchange(network.plain_byte_count, 0))},
    {"hash", RETURN_VALUE(compute_hash(args))},
    {"repeat_login", RETURN_VALUE(repeat_login(args))},

    {"connect", RETURN_VALUE(connect(args))},
    {"connect_host", RETURN_VALUE(conn->connect(args[0].c_str(), static_cast<uint16_t>(parse_number(args[1])), args[2].c_str(),
                                         args[3].c_str()))},
    {"connected", RETURN_VALUE(conn->connected())},
    {"ping", RETURN_VALUE(conn->ping())},
    {"close", RETURN_NULL(conn->close())},
    {"set_timeout", RETURN_NULL(conn->set_timeout(static_cast<uint32_t>(parse_number(args[0]))))},
    {"silence", RETURN_NULL(conn->set_log(nullptr))},
    {"latin1", RETURN_NULL(conn->set_charset(MYSQL_LATIN1))},
    {"pin_server_key", RETURN_NULL(conn->pin_server_key(F(pinned_keys.emplace_back(args[0]).c_str())))},
    {"set_server_key", RETURN_NULL(args[0].copy(reinterpret_cast<char*>(stored_key), sizeof stored_key),
                            conn->set_server_key(stored_key))},
    {"use_tls", RETURN_NULL(tls_authority = args[0], conn->use_tls(start_tls))},
    {"error_number", RETURN_VALUE(long{conn->error_number()})},
    {"error_text", RETURN_VALUE(args.empty() ? error_text<1024>() : error_text<8>())},
    {"print_error", RETURN_NULL(conn->print_error(Serial))},

    {"query", RETURN_VALUE(query(args))},
    {"query_typed", RETURN_VALUE(query_typed(args[0], args[1], args[2]))},
    {"rows_affected", RETURN_VALUE(std::to_string(conn->rows_affected()))},
    {"insert_id", RETURN_VALUE(std::to_string(conn->insert_id()))},
    {"column_count", RETURN_VALUE(long{conn->column_count()})},
    {"column_name", [](const Args&) -> Json {
       char name[8];
       return conn->read_column_name(name) ? Json(name) : Json();
     }},
    {"next_row", RETURN_VALUE(conn->next_row())},
    {"next_result", RETURN_VALUE(conn->next_result())},
    {"read", RETURN_VALUE(read(args[0]))},
    {"is_null", RETURN_VALUE(conn->is_null())},
    {"value_length", RETURN_VALUE(long{conn->value_length()})},
    {"rows", RETURN_VALUE(read_streamed_rows())},

    {"execute", RETURN_VALUE(cursor->execute(args[0].c_str()))},
    {"get_columns", RETURN_VALUE(describe(cursor->get_columns()))},
    {"get_next_row", RETURN_VALUE(describe(cursor->get_next_row()))},
    {"get_rows", RETURN_VALUE(read_buffered_rows())},
    {"cursor.is_null", RETURN_VALUE(cursor->is_null(std::stoi(args[0])))},
    {"get_rows_affected", RETURN_VALUE(cursor->get_rows_affected())},
    {"get_last_insert_id", RETURN_VALUE(cursor->get_last_insert_id())},
    {"show_results", RETURN_NULL(cursor->show_results())},
    {"cursor.close", RETURN_NULL(cursor->close())},
    {"cursor.delete", RETURN_NULL(cursor.reset(new MySQL_Cursor(conn.get())))},

    {"fork.rows", RETURN_VALUE(read_fork_rows(args))},
    {"fork.calls", RETURN_VALUE(run_fork_calls(args))},
    {"fork.crypto", RETURN_VALUE(run_fork_crypto(args[0], args[1]))},

    {"advance_clock", RETURN_NULL(board.advance_clock(parse_number(args[0])))},
    {"disconnect_randomly", RETURN_NULL(RandomDisconnect::disconnect_count = 0, behavior.reset(new RandomDisconnect(parse_number(args[0]), parse_number(args[1]))))},
    {"disconnect_count", RETURN_VALUE(RandomDisconnect::disconnect_count)},
    {"drop_next_reply", RETURN_NULL(behavior.reset(new DroppedReply()))},
    {"queue.begin", RETURN_NULL(begin_queue(args))},
    {"queue.add", RETURN_VALUE(queue->add(parse_number(args[0]), get_optional(args, 1), NAN))},
    {"queue.add_many", RETURN_NULL(add_readings(parse_number(args[0]), parse_number(args[1]), parse_number(args[2]), args.size() > 3))},
    {"queue.send", RETURN_VALUE(queue->send())},
    {"queue.drop_newest", RETURN_NULL(queue->when_full(MYSQL_DROP_NEWEST))},
    {"queue.counts", RETURN_VALUE((List{static_cast<long>(queue->waiting()), long{queue->dropped()}, long{queue->refused()}}))},

    {"cmd_query", RETURN_VALUE(conn->cmd_query(args[0].c_str()))},
    {"connector.get_columns", RETURN_VALUE(describe(conn->get_columns()))},
    {"connector.get_next_row", RETURN_VALUE(describe(conn->get_next_row()))},
    {"free_row_buffer", RETURN_NULL(conn->free_row_buffer())},
    {"free_columns_buffer", RETURN_NULL(conn->free_columns_buffer())},
    {"clear_ok_packet", RETURN_VALUE(conn->clear_ok_packet())},
    {"connector.copy", RETURN_NULL(conn.reset(new Connector(*conn)), cursor.reset(new MySQL_Cursor(conn.get())))},
};

// Each argument starts with an x, so that it may be empty.
std::string from_hex(const std::string& word) {
  const auto digit = [&](size_t index) { return word[index] - (word[index] <= '9' ? '0' : 'a' - 10); };
  std::string bytes;
  for (size_t index = 1; index < word.size(); index += 2)
    bytes += static_cast<char>(digit(index) * 16 + digit(index + 1));
  return bytes;
}

}  // namespace

int main() {
  signal(SIGPIPE, SIG_IGN);
  std::ios::sync_with_stdio(false);
  reset("");
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream words(line);
    std::string command;
    words >> command;
    Args args;
    for (std::string word; words >> word;) args.push_back(from_hex(word));
    std::cout << kCommands.at(command)(args).text << std::endl;
  }
  reset("");
}
