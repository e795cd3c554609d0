#pragma once

#include "../query/statement.impl.h"
#include "queue.h"
#include "session_variables.h"
#include "slots.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kQueueCount, MYSQL_ERROR_PARAMETER_COUNT,
                          "A queue's INSERT needs a ? for number, time and each value");
MYSQL_DIRECT_DEFINE_ERROR(kQueueText, MYSQL_ERROR_DOES_NOT_FIT, "A text is too long for the queue. Enlarge its char[]");
MYSQL_DIRECT_DEFINE_ERROR(kNotBegun, MYSQL_ERROR_NOT_CONNECTED, "Call the queue's begin() first");

constexpr uint8_t kMaxBatchRows = 50;
constexpr uint8_t kMaxBackoffSeconds = 60;
// Readings that arrive within this interval are batched.
constexpr uint16_t kBatchDelayMillis = 500;

// The table is checked again every 2^22 ms, 70 minutes, which is within the horizon of is_offset_stable.
constexpr uint8_t kTableCheckShift = 22;

constexpr uint16_t kDuplicateEntry = 1062, kOutOfRange = 1264;
// Errors caused by a row's values: NULL, duplicate, out of range, malformed, too long, or rejected by a foreign key,
// view, trigger or CHECK. Any other error concerns the table, account or server, and may be temporary.
const uint16_t kRowErrors[] PROGMEM = {1048, 1062, 1216, 1263, 1264, 1265, 1292, 1300, 1365, 1366, 1367, 1369,
                                       1406, 1411, 1416, 1452, 1644, 1690, 3140, 3819, 3854, 3988, 4025};
const char kPrimaryKeySuffix[] PROGMEM = "PRIMARY'";

// `number` starts with 1 or 2, so the carry never overflows its first digit.
void increment_decimal(char* number) {
  char* digit = number + strlen(number);
  while (digit != number && ++*--digit > '9') *digit = '0';
}

}  // namespace

MYSQL_DIRECT_NOINLINE uint8_t* Queue::get_row(size_t index) const {
  const size_t ring_index = first_ + index;
  return rows_ + (ring_index < capacity_ ? ring_index : ring_index - capacity_) * row_size_;
}

MYSQL_DIRECT_NOINLINE void Queue::remove(size_t count) {
  for (; count; --count) {
    if (++first_ == capacity_) first_ = 0;
    --count_;
    if (unbatched_count_) --unbatched_count_;
    increment_decimal(number_);
  }
}

// Adds the elapsed time to each row's age. Must run at least once per period of millis().
MYSQL_DIRECT_NOINLINE void Queue::update_clock() {
  const uint32_t now = static_cast<uint32_t>(millis());
  const uint32_t elapsed = now - clock_;
  if ((now ^ clock_) >= uint32_t{1} << kTableCheckShift) invalidate_table_check();
  clock_ = now;
  remaining_millis_ = elapsed < remaining_millis_ ? static_cast<uint16_t>(remaining_millis_ - elapsed) : 0;
  if (count_ == 0) age_shift_ = 0;
  // Counts tick boundaries, so that no fraction of a tick is lost.
  const uint32_t ticks = (elapsed + ((now - elapsed) & ((1u << age_shift_) - 1))) >> age_shift_;
  bool is_halved = false;
  for (size_t index = 0; ticks && index < count_; ++index) {
    uint8_t* const bytes = get_row(index);
    uint32_t age;
    memcpy(&age, bytes, kTimeSize);
    age += ticks;
    const bool has_carry = age < ticks;
    if (has_carry && !is_halved) is_halved = true, ++age_shift_;
    if (is_halved) age = age >> 1 | (has_carry ? 0x80000000 : 0);
    memcpy(bytes, &age, kTimeSize);
  }
}

uint8_t* Queue::append() {
  update_clock();
  const uint32_t start = clock_;
  if (count_ == capacity_ && (backoff_seconds_ == 0 || remaining_millis_ == 0)) send();
  if (count_ == capacity_) {
    ++dropped_;
    if (policy_ == MYSQL_DROP_NEWEST) return nullptr;
    remove(1);
  }
  const uint32_t age = (clock_ - start) >> age_shift_;
  return static_cast<uint8_t*>(memcpy(get_row(count_++), &age, kTimeSize)) + kTimeSize;
}

void Queue::send_if_due() {
  if (remaining_millis_ == 0) send();
}

void Queue::reject_long_text() {
  ++refused_;
  get_session().report(kQueueText);
}

MYSQL_DIRECT_NOINLINE bool Queue::send() {
  if (count_ == 0) return true;
  update_clock();
  if (!ensure_connected() || !drain()) {
    // A batch may be sent again only to a table that still has its key.
    invalidate_table_check();
    backoff_seconds_ = static_cast<uint8_t>(backoff_seconds_ ? backoff_seconds_ * 2 : 1);
    if (backoff_seconds_ > kMaxBackoffSeconds) backoff_seconds_ = kMaxBackoffSeconds;
  }
  update_clock();
  remaining_millis_ = backoff_seconds_ ? backoff_seconds_ * uint16_t{1000} : kBatchDelayMillis;
  return count_ == 0;
}

bool Queue::ensure_connected() {
  if (insert_.is_null()) return get_session().report(kNotBegun), false;
  MySQL_Connection& conn = *connection_;
  if (conn.connected()) return true;
  invalidate_table_check();
  return host_ ? conn.connect(host_, port_, user_, password_, database_)
               : conn.connect(address_, port_, user_, password_, database_);
}

bool Queue::refresh_table_flags(TableReport& report) {
  if (!check_table(get_session(), insert_, report)) return false;
  table_flags_ = report.flags;
  has_auto_increment_key_ = *report.auto_increment_column == '\'';
  if (!*number_) memcpy(number_, report.random_number, kReadingNumberDigits);
  return true;
}

MYSQL_DIRECT_NOINLINE bool Queue::is_row_error() const {
  const uint16_t error = get_session().error_number();
  // MySQL reports an exhausted AUTO_INCREMENT of an InnoDB table as a duplicate.
  char suffix[sizeof kPrimaryKeySuffix];
  if (error == kDuplicateEntry && has_auto_increment_key_) {
    return !get_session().error_text_contains(strcpy_P(suffix, kPrimaryKeySuffix));
  }
  for (const uint16_t& row_error : kRowErrors) {
    if (pgm_read_word(&row_error) == error) return true;
  }
  // Error numbers from a trigger's SIGNAL. Storage engines use those below 1000, other vendors' servers those from
  // 50000.
  return (error >= 5000 && error < 6000) || (error >= 20000 && error < 50000);
}

// Not inlined, so that `report` is not on the stack during a login.
MYSQL_DIRECT_NOINLINE bool Queue::drain() {
  Session& session = get_session();
  TableReport report = {};
  bool is_check_due = table_flags_.is_offset_stable != '1';
  while (count_) {
    if (is_check_due && !refresh_table_flags(report)) return false;
    is_check_due = false;
    const uint8_t count = unbatched_count_ ? 1 : count_ < kMaxBatchRows ? static_cast<uint8_t>(count_) : kMaxBatchRows;
    const RestoreVariables restore = override_variables(session, table_flags_.is_time_column_timestamp == '1');
    if (!restore) return false;
    // Disables the log, because a duplicate-key error may only mean that the row is already stored.
    Print* const log = session.log;
    session.log = nullptr;
    const bool is_stored = insert(count);
    session.log = log;
    session.reply.restore_variables = restore;

    const uint16_t error = session.error_number();
    if (!is_stored && !(error == kDuplicateEntry && count == 1 && session.error_text_contains(number_))) {
      if (count > 1 && session.is_open() && error != MYSQL_ERROR_PARAMETER_COUNT) {
        unbatched_count_ = count;
        continue;
      }
      // MySQL reports an exhausted AUTO_INCREMENT of a MyISAM table as out of range; only the column's name differs.
      // Looking that name up overwrites the error, so the row is then sent again.
      const bool may_be_exhausted = error == kOutOfRange && has_auto_increment_key_;
      if (may_be_exhausted && !*report.auto_increment_column) {
        is_check_due = true;
        continue;
      }
      if (log) session.print_error(*log);
      if (may_be_exhausted && session.error_text_contains(report.auto_increment_column)) return false;
      if (!session.is_open() || !is_row_error()) return false;
      ++refused_;
      session.log_flash(PSTR("The server refused a reading. The queue goes on without it"));
      session.end_log_line();
    }
    remove(count);
    backoff_seconds_ = 0;
  }
  return true;
}

bool Queue::insert(uint8_t count) {
  Session& session = get_session();
  if (!begin_command(session)) return false;
  update_clock();
  session.begin_packet();
  do {
    session.put(kQueryCommand);
    if (!write_rows(count)) {
      session.discard_packet();
      session.report(kQueueCount);
      return false;
    }
  } while (session.end_packet() == Session::kWriteAgain);
  read_reply(session);
  skip_results(session);
  return session.error_number() == 0;
}

// Writes the statement up to its first ?, then the remainder once per row. Returns false if the number of ? is wrong.
MYSQL_DIRECT_NOINLINE bool Queue::write_rows(uint8_t count) {
  Session& session = get_session();
  Scanner head(session, insert_);
  if (!head.copy_to_placeholder()) return false;
  char number[sizeof number_];
  memcpy(number, number_, sizeof number);
  for (uint8_t index = 0; index < count; ++index, increment_decimal(number)) {
    if (index) session.put_text(F(",("));
    session.put_text(number);
    Scanner rest = head;
    if (!rest.copy_to_placeholder()) return false;

    // The server's clock less the reading's age, in seconds since 1970.
    session.put_text(F("FROM_UNIXTIME(@@timestamp-"));
    const uint8_t* const reading = get_row(index);
    Slot<uint32_t>::write(session, reading);
    session.put_text(F("e-3"));
    for (uint8_t shift = age_shift_; shift; --shift) session.put_text(F("*2"));
    session.put(')');

    for (uint8_t value = 0; value < values_; ++value) {
      if (!rest.copy_to_placeholder()) return false;
      write_(session, reading + kTimeSize, value);
    }
    if (rest.copy_to_placeholder()) return false;
  }
  return true;
}

}  // namespace mysql_direct
