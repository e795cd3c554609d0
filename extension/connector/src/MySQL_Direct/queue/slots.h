// The storage of each value type in a queue row. Rows are packed, so values are copied and never accessed by pointer.
#pragma once

#include "../query/parameter.h"

namespace mysql_direct {

template <typename Value>
struct Slot {
  typedef Value Argument;

  static bool fits(Argument) { return true; }
  static void store(uint8_t* bytes, Argument value) { memcpy(bytes, &value, sizeof value); }
  static void write(Session& session, const uint8_t* bytes) {
    Value value;
    memcpy(&value, bytes, sizeof value);
    Parameter(value).write_to(session);
  }
};

// SQL NULL is stored as an empty string followed by the byte 1.
template <size_t kSize>
struct Slot<char[kSize]> {
  static_assert(kSize >= 2, "A text needs space for one character and its terminator: use char[2] or larger.");
  typedef Text Argument;

  static bool fits(Text text) {
    for (size_t remaining_size = kSize; !text.is_null() && text.consume();) {
      if (--remaining_size == 0) return false;
    }
    return true;
  }
  static void store(uint8_t* bytes, Text text) {
    bytes[0] = 0;
    bytes[1] = text.is_null();
    while (!text.is_null() && (*bytes++ = static_cast<uint8_t>(text.consume()))) continue;
  }
  static void write(Session& session, const uint8_t* bytes) {
    Parameter(!bytes[0] && bytes[1] ? nullptr : reinterpret_cast<const char*>(bytes)).write_to(session);
  }
};

// Rejects pointer types, whose target may change or be freed before the row is sent.
template <typename Value>
struct IsQueueable {
  static constexpr bool value = true;
};
template <typename Target>
struct IsQueueable<Target*> {
  static constexpr bool value = false;
};
template <>
struct IsQueueable<const __FlashStringHelper*> : IsQueueable<int> {};
template <>
struct IsQueueable<String> : IsQueueable<char*> {};
template <>
struct IsQueueable<MySQL_Bytes> : IsQueueable<char*> {};

template <typename... Values>
struct Slots {
  static constexpr size_t kSize = 0;

  static bool fit() { return true; }
  static void store(uint8_t*) {}
  static void write(Session&, const uint8_t*, uint8_t) {}
};

template <typename First, typename... Others>
struct Slots<First, Others...> {
  static_assert(IsQueueable<First>::value, "A queue keeps a copy of each text. Give its size, as in char[21].");
  typedef Slots<Others...> Rest;
  static constexpr size_t kSize = sizeof(First) + Rest::kSize;

  static bool fit(typename Slot<First>::Argument first, typename Slot<Others>::Argument... others) {
    return Slot<First>::fits(first) && Rest::fit(others...);
  }
  static void store(uint8_t* bytes, typename Slot<First>::Argument first, typename Slot<Others>::Argument... others) {
    Slot<First>::store(bytes, first);
    Rest::store(bytes + sizeof(First), others...);
  }
  static void write(Session& session, const uint8_t* bytes, uint8_t index) {
    if (index == 0) return Slot<First>::write(session, bytes);
    Rest::write(session, bytes + sizeof(First), static_cast<uint8_t>(index - 1));
  }
};

}  // namespace mysql_direct
