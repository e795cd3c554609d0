#pragma once

#include <Arduino.h>

#undef dtostrf
