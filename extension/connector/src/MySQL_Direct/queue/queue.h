// A ring buffer of fixed-size rows that are kept until the server has stored them.
//
// Each row has a number that a unique key of the table accepts only once, so a batch whose reply was lost can be
// resent. The server draws the first number at random, so numbers differ between boards and between resets.
#pragma once

#include "../connection.h"
#include "table_check.h"

enum MySQL_WhenFull : uint8_t { MYSQL_DROP_OLDEST, MYSQL_DROP_NEWEST };

namespace mysql_direct {

// The queue's zero-initialized fields. On AVR one memset is far less code than a store to each member.
struct QueueState {
  MYSQL_DIRECT_NOINLINE QueueState() { memset(static_cast<void*>(this), 0, sizeof *this); }

  MySQL_WhenFull policy_;
  TableReport::Flags table_flags_;
  bool has_auto_increment_key_;
  // The number of remaining rows of a failed batch, which are sent individually.
  uint8_t unbatched_count_;
  uint8_t backoff_seconds_;
  // The time until add() sends again.
  uint16_t remaining_millis_;
  // Ages count in units of 2^age_shift_ ms. The shift grows when the oldest age would overflow, first after 49 days.
  uint8_t age_shift_;
  // The value of millis() to which the ages and remaining_millis_ refer.
  uint32_t clock_;
  size_t first_;
  size_t count_;
  uint32_t dropped_;
  uint32_t refused_;
  const char* host_;
  uint16_t port_;
  const char* user_;
  const char* password_;
  const char* database_;
};

class Queue : private QueueState {
 public:
  Queue(const Queue&) = delete;
  Queue& operator=(const Queue&) = delete;

  // `insert` has a ? for the reading's number, one for its time, and one for each value. The texts are not copied.
  template <typename Character>
  void begin(IPAddress server, uint16_t port, const char* user, const char* password, const char* database,
             const Character* insert) {
    address_ = server;
    begin(static_cast<const char*>(nullptr), port, user, password, database, insert);
  }
  template <typename Character>
  void begin(const char* host, uint16_t port, const char* user, const char* password, const char* database,
             const Character* insert) {
    host_ = host;
    port_ = port;
    user_ = user;
    password_ = password;
    database_ = database;
    if (Text(insert).get_pointer() != insert_.get_pointer()) invalidate_table_check();
    insert_ = Text(insert);
  }

  // Sends the waiting rows, even during a backoff. Returns true if none remain.
  bool send();
  void when_full(MySQL_WhenFull policy) { policy_ = policy; }

  size_t waiting() const { return count_; }
  // The number of readings discarded because the queue was full.
  uint32_t dropped() const { return dropped_; }
  // The number of readings discarded because a value was invalid.
  uint32_t refused() const { return refused_; }

 protected:
  // A row is its age, and then the values.
  static constexpr size_t kTimeSize = sizeof(uint32_t);
  typedef void (*WriteValue)(Session& session, const uint8_t* values, uint8_t index);

  Queue(MySQL_Connection* connection, uint8_t* rows, size_t capacity, size_t row_size, uint8_t values, WriteValue write)
      : QueueState(),
        connection_(connection),
        rows_(rows),
        capacity_(capacity),
        row_size_(row_size),
        write_(write),
        values_(values) {}

  // Returns the storage for a new reading's values, or null if the reading is dropped.
  uint8_t* append();
  void send_if_due();
  void reject_long_text();

 private:
  Session& get_session() const { return connection_->session_; }
  uint8_t* get_row(size_t index) const;
  void remove(size_t count);
  void update_clock();
  bool is_row_error() const;
  // The table is checked before every send while the offset is not known to be stable.
  void invalidate_table_check() { table_flags_.is_offset_stable = 0; }
  bool refresh_table_flags(TableReport& report);
  bool ensure_connected();
  bool drain();
  bool insert(uint8_t count);
  bool write_rows(uint8_t count);

  MySQL_Connection* const connection_;
  uint8_t* const rows_;
  const size_t capacity_;
  const size_t row_size_;
  const WriteValue write_;
  const uint8_t values_;
  Text insert_ = Text(nullptr, false);
  IPAddress address_;
  // The first row's number, in decimal. Empty until the server has been reached.
  char number_[kReadingNumberDigits + 1] = {};
};

}  // namespace mysql_direct
