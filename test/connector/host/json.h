// A minimal JSON writer for the driver's responses. A string's bytes become the characters U+0000 to U+00FF.
#pragma once

#include <cstdio>
#include <string>
#include <vector>

struct Json {
  Json() : text("null") {}
  Json(bool flag) : text(flag ? "true" : "false") {}
  Json(long number) : text(std::to_string(number)) {}
  Json(const char* characters) : Json(std::string(characters)) {}
  Json(const std::string& characters) : text("\"") {
    for (const char character : characters) {
      char escaped[7] = {character};
      if (character < ' ' || character > '~' || character == '"' || character == '\\') {
        snprintf(escaped, sizeof escaped, "\\u%04x", static_cast<unsigned char>(character));
      }
      text += escaped;
    }
    text += '"';
  }
  Json(const std::vector<Json>& items) : text("[") {
    for (const Json& item : items) text += (text.size() > 1 ? "," : "") + item.text;
    text += ']';
  }

  std::string text;
};

using List = std::vector<Json>;
