// The older interfaces include a network library, and sketches rely on that.
#pragma once

// The Arduino builder puts a library on the include path only once something includes it. So __has_include tells
// which libraries the sketch has chosen, and a plain #include fetches one that it has not.
#if defined(ESP8266)
#include <ESP8266WiFi.h>
#define MYSQL_DIRECT_HAS_WIFI 1
#elif defined(ESP32)
#include <WiFi.h>
#define MYSQL_DIRECT_HAS_WIFI 1
#elif !defined(__has_include)
// GCC 4.8, the Due's compiler, knows only what was included above: by the libraries' include guards.
#if defined(wificlient_h) || defined(WIFICLIENT_H) || defined(_WIFICLIENT_H_) || defined(WiFi_h)
#define MYSQL_DIRECT_HAS_WIFI 1
#else
#define MYSQL_DIRECT_HAS_WIFI 0
#if !defined(UIPETHERNET_H) && !defined(ethernet_h)
#include <Ethernet.h>
#endif
#endif
#elif __has_include(<WiFiClient.h>)
#define MYSQL_DIRECT_HAS_WIFI 1
#else
#define MYSQL_DIRECT_HAS_WIFI 0
// These define their own EthernetClient, which the official library's would collide with.
#if !__has_include(<UIPEthernet.h>) && !__has_include(<EthernetENC.h>) && !__has_include(<Ethernet2.h>) && \
    !__has_include(<Ethernet3.h>)
#include <Ethernet.h>
#endif
#endif
