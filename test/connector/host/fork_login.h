// Runs a sequence of calls on one ESP32_MySQL_Connection.
#pragma once

#include <ESP32_MySQL.hpp>

#include "json.h"
#include "test_client.h"

// `args` is the port, the user, the password, and then the calls, each as `name` or `name=argument`. The result has
// the error number after each login, and at its end the value of tls_active().
inline Json run_fork_calls(const std::vector<std::string>& args) {
  static TestClient client;
  static std::string authority_file;
  ESP32_MySQL_Connection conn(&client);
  const uint16_t port = static_cast<uint16_t>(std::stoi(args[0]));
  const char *user = args[1].c_str(), *password = args[2].c_str();
  List results;
  for (size_t index = 3; index < args.size(); ++index) {
    const size_t separator = args[index].find('=');
    const std::string name = args[index].substr(0, separator);
    const char* const argument = args[index].c_str() + separator + 1;
    if (name == "enable_tls") conn.enable_tls();
    if (name == "disable_tls") conn.enable_tls(false);
    if (name == "allow_retrieval") conn.allow_public_key_retrieval();
    if (name == "pin_key") conn.pin_server_key(F(argument));
    if (name == "pin_certificate") conn.pin_server_certificate(F(argument));
    if (name == "use_tls") {
      authority_file = argument;
      conn.use_tls([](Client&) -> Client* { return client.start_tls(authority_file) ? &client : nullptr; });
    }
    if (name == "connect") conn.connect("localhost", port, user, password);
    if (name == "connect_base")
      static_cast<MySQL_Connection&>(conn).connect(IPAddress(127, 0, 0, 1), port, user, password);
    if (name == "queue") {
      MySQL_Queue<2, int> queue(&conn);
      queue.begin("localhost", port, user, password, "garden", "INSERT INTO readings (id, at, value) VALUES (?, ?, ?)");
      queue.add(1);
    }
    if (name == "ping") conn.ping();
    if (name.starts_with("connect") || name == "queue" || name == "ping") results.push_back(long{conn.error_number()});
  }
  results.push_back(conn.tls_active());
  return results;
}
