// An MQTT client whose broker accepts every message and sends none. It holds the socket, like the real one.
#pragma once

#include <Arduino.h>

#define MQTT_CONNECTION_TIMEOUT -4
#define MQTT_CONNECT_FAILED -2
#define MQTT_DISCONNECTED -1
#define MQTT_CONNECTED 0

class PubSubClient {
 public:
  PubSubClient() {}
  PubSubClient(Client& client) : client_(&client) {}
  template <typename Host>
  PubSubClient(const Host&, uint16_t, Client& client) : client_(&client) {}
  template <typename Host, typename Callback>
  PubSubClient(const Host&, uint16_t, const Callback&, Client& client) : client_(&client) {}

  template <typename... Login>
  bool connect(const Login&...) {
    if (connected()) return true;
    if (client_->connected()) {
      // The real library writes to the client's open connection, gets no reply, and closes it.
      delay(15000);
      client_->stop();
      state_ = MQTT_CONNECTION_TIMEOUT;
      return false;
    }
    delay(10);
    if (!isnan(board_sensor("mqtt.broker"))) {
      board_connect_to_stub();
      client_->connect(IPAddress(203, 0, 113, 255), 1883);
    }
    state_ = client_->connected() ? MQTT_CONNECTED : MQTT_CONNECT_FAILED;
    return connected();
  }
  bool connected() {
    if (state_ == MQTT_CONNECTED && (!client_->connected() || isnan(board_sensor("mqtt.broker")))) disconnect();
    return state_ == MQTT_CONNECTED;
  }
  void disconnect() {
    if (client_) client_->stop();
    state_ = MQTT_DISCONNECTED;
  }
  int state() { return state_; }
  bool loop() {
    board_wait(0);
    return connected();
  }
  PubSubClient& setClient(Client& client) {
    client_ = &client;
    return *this;
  }
#define BOARD_MQTT(Result, name, result) \
  template <typename... Arguments>       \
  Result name(const Arguments&...) {     \
    return result;                       \
  }
  BOARD_MQTT(bool, publish, connected())
  BOARD_MQTT(bool, subscribe, connected())
  BOARD_MQTT(bool, unsubscribe, connected())
  BOARD_MQTT(bool, setBufferSize, true)
  BOARD_MQTT(PubSubClient&, setServer, *this)
  BOARD_MQTT(PubSubClient&, setCallback, *this)
  BOARD_MQTT(PubSubClient&, setKeepAlive, *this)
  BOARD_MQTT(PubSubClient&, setSocketTimeout, *this)
#undef BOARD_MQTT

 private:
  Client* client_ = nullptr;
  int state_ = MQTT_DISCONNECTED;
};
