// A sketch for MySQL_MariaDB_Generic picks its network library with a macro, and gets it and a global `client`.
#pragma once

#if !MYSQL_DIRECT_GENERIC_WIFI &&                                                                                   \
    (MYSQL_DIRECT_GENERIC_ETHERNET || USE_ETHERNET_GENERIC || USE_ETHERNET_ENC || USE_ETHERNET_ESP8266 ||           \
     USE_UIP_ETHERNET || USE_ETHERNET_LAN8742A || USE_ETHERNET_LAN8720 || USE_NATIVE_ETHERNET || USE_QN_ETHERNET || \
     USE_CUSTOM_ETHERNET || USE_ETHERNET_PORTENTA_H7)

#include <SPI.h>
#if USE_ETHERNET_PORTENTA_H7
#include <Portenta_Ethernet.h>
// Must follow Portenta_Ethernet.h.
#include <Ethernet.h>
#elif USE_QN_ETHERNET
#include <QNEthernet.h>
using namespace qindesign::network;
#elif USE_NATIVE_ETHERNET
#include <NativeEthernet.h>
#elif USE_ETHERNET_LAN8742A || USE_ETHERNET_LAN8720
#include <LwIP.h>
#include <STM32Ethernet.h>
#elif USE_ETHERNET_GENERIC
#include <Ethernet_Generic.h>
#elif USE_ETHERNET_ESP8266
#include <Ethernet_ESP8266.h>
#elif USE_ETHERNET_ENC
#include <EthernetENC.h>
#elif USE_UIP_ETHERNET
#include <UIPEthernet.h>
#elif !USE_CUSTOM_ETHERNET
#include <Ethernet_Generic.h>
#endif

#ifndef SHIELD_TYPE
#define SHIELD_TYPE "Ethernet"
#endif
#if USE_ETHERNET_GENERIC && defined(ESP32) && !defined(PIN_MISO)
#if USING_SPI2
#include <soc/spi_pins.h>
#define PIN_MISO HSPI_IOMUX_PIN_NUM_MISO
#define PIN_MOSI HSPI_IOMUX_PIN_NUM_MOSI
#define PIN_SCK HSPI_IOMUX_PIN_NUM_CLK
#define PIN_SS HSPI_IOMUX_PIN_NUM_CS
#else
#define PIN_MISO MISO
#define PIN_MOSI MOSI
#define PIN_SCK SCK
#define PIN_SS SS
#endif
#endif
EthernetClient client;

#else

#if USING_WIFININA_GENERIC
#include <WiFiNINA_Generic.h>
#elif USING_WIFININA
#include <WiFiNINA.h>
#elif defined(ESP8266)
#include <ESP8266WiFi.h>
#elif defined(ESP32) || USE_WIFI_PORTENTA_H7
#include <WiFi.h>
#elif USING_WIFIESPAT_LIB
#include <WiFiEspAT.h>
#elif !USING_WIFI_CUSTOM
#error \
    "Name the network library above this #include: for example #include <Ethernet.h> and #define USE_CUSTOM_ETHERNET 1"
#endif
WiFiClient client;

#endif
