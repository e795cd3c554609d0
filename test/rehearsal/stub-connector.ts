// A minimal library with the 1.2 interface and, on request, a defect of the stock one. It can only log in and write.

import type { Files } from "../testbed/files";

const HEADER = `#pragma once
#include <Arduino.h>
#include <Client.h>

class MySQL_Connection {
 public:
  explicit MySQL_Connection(Client* client) : client_(client) {}
  bool connect(IPAddress server, int port, char* user, char* password);
  bool connected() { return client_->connected(); }
  void close() { client_->stop(); }
  bool exchange(uint8_t sequence, const uint8_t* payload, size_t length);

 private:
  size_t hash(char* password);
  bool readPacket();
  Client* client_;
};

class MySQL_Cursor {
 public:
  explicit MySQL_Cursor(MySQL_Connection* connection) : connection_(connection) {}
  bool execute(const char* sql);

 private:
  MySQL_Connection* connection_;
};
`;

const SOURCE = `#include "MySQL_Connection.h"

size_t MySQL_Connection::hash(char* password) { HASH_BODY }

bool MySQL_Connection::readPacket() {
  while (!client_->available()) delay(100);
  while (client_->available()) client_->read();
  return true;
}

bool MySQL_Connection::exchange(uint8_t sequence, const uint8_t* payload, size_t length) {
  uint8_t packet[132] = {uint8_t(length), 0, 0, sequence};
  memcpy(packet + 4, payload, length);
  client_->write(packet, length + 4);
  return readPacket();
}

bool MySQL_Connection::connect(IPAddress server, int port, char* user, char* password) {
  if (!client_->connect(server, port) || !readPacket()) return false;
  // CLIENT_PROTOCOL_41 and CLIENT_SECURE_CONNECTION, with an empty password, which the sandbox accepts.
  uint8_t login[64] = {0x00, 0x82};
  login[8] = 45;
  strcpy((char*)login + 32, user);
  hash(password);
  return exchange(1, login, 35 + strlen(user));
}

bool MySQL_Cursor::execute(const char* sql) {
  uint8_t command[128] = {3};
  strcpy((char*)command + 1, sql);
  return connection_->exchange(0, command, 1 + strlen(sql));
}
`;

/** It always waits for a reply without a timeout. */
export function createStubConnector({ lacksReturn = false } = {}): Files {
  return {
    "Stub/MySQL_Connection.h": HEADER,
    "Stub/MySQL_Cursor.h": '#include "MySQL_Connection.h"\n',
    "Stub/MySQL_Connection.cpp": SOURCE.replace("HASH_BODY", lacksReturn ? "" : "return 0;"),
  };
}
