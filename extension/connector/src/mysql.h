// For sketches written for MySQL Connector/Arduino 1.0.
#pragma once

#include "MySQL_Direct/compat/connector.h"

// network.h would add Wi-Fi to an ESP sketch that has included only Ethernet, and its client would have no network.
// The tested headers are ones that this library never includes, so only the sketch can have put them on the path.
#if defined(ESP8266) || defined(ESP32)
#if __has_include(<EthernetServer.h>) && !__has_include(<WiFiServer.h>) && !__has_include(<ESP8266WiFiSTA.h>)
#define MYSQL_DIRECT_ESP_WITH_ETHERNET
#endif
#endif

#ifdef MYSQL_DIRECT_ESP_WITH_ETHERNET
#include <Ethernet.h>
#else
#include "MySQL_Direct/compat/network.h"
#endif

// A sketch that has both kinds of network library gets Wi-Fi. MySQL_Connector<EthernetClient> overrides that.
#if !defined(MYSQL_DIRECT_ESP_WITH_ETHERNET) && MYSQL_DIRECT_HAS_WIFI
#include <WiFiClient.h>
typedef MySQL_Connector<WiFiClient> Connector;
#else
typedef MySQL_Connector<EthernetClient> Connector;
#endif
