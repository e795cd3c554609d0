// For sketches written for ESP32_MySQL. It defines `client`, so only one file may include it.
#pragma once

#include <WiFi.h>

#include "ESP32_MySQL.hpp"

WiFiClient client;
