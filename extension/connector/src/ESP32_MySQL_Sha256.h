// Some sketches written for ESP32_MySQL include this.
#pragma once

#include "MySQL_Direct/compat/esp32_crypto.h"
