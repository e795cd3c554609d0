#pragma once

#include "queue.h"
#include "slots.h"

// Buffers up to kCapacity readings of the types Values, and stores them when the server is reachable. Uses no heap.
template <size_t kCapacity, typename... Values>
class MySQL_Queue : public mysql_direct::Queue {
  static_assert(kCapacity > 0, "A queue needs room for at least one reading.");
  typedef mysql_direct::Slots<Values...> Row;

 public:
  explicit MySQL_Queue(MySQL_Connection* connection)
      : Queue(connection, bytes_, kCapacity, kTimeSize + Row::kSize, sizeof...(Values), Row::write) {}

  // Appends a timestamped reading, and sends if that is due. Returns false if the reading was not accepted.
  bool add(typename mysql_direct::Slot<Values>::Argument... values) {
    if (!Row::fit(values...)) return reject_long_text(), false;
    uint8_t* const storage = append();
    if (!storage) return false;
    Row::store(storage, values...);
    send_if_due();
    return true;
  }

 private:
  uint8_t bytes_[kCapacity * (kTimeSize + Row::kSize)];
};

#ifdef __AVR__
// An IPAddress has 6 bytes in the classic core, and more in ArduinoCore-API.
static_assert(sizeof(mysql_direct::Queue) == 69 + sizeof(IPAddress),
              "The documentation and the editor's memory budget state this size.");
#endif
