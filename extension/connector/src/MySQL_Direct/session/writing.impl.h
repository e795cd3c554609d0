#pragma once

#include "errors.impl.h"
#include "session.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kTooLong, MYSQL_ERROR_QUERY_TOO_LONG, "The query is 16 MB or more. Split it");

}  // namespace

// Never Client::flush(), which in several libraries drops what has been received. And a write that failed is not tried
// again, because WiFiNINA may have sent it.
MYSQL_DIRECT_NOINLINE void Session::flush() {
  for (const uint8_t* next = bytes_; filled_ && is_open();) {
    const size_t sent = transport_->write(next, filled_);
    // Some clients fail with a negative number.
    if (sent - 1 >= filled_) {
      fail(kConnectionLost);
      break;
    }
    next += sent;
    filled_ = static_cast<BufferIndex>(filled_ - sent);
  }
  position_ = filled_ = 0;
}

void Session::send_byte(uint8_t value) {
  begin_packet();
  put(value);
  end_packet();
}

void Session::begin_packet() {
  streaming_ = false;
  filled_ = kHeaderSize;
}

MYSQL_DIRECT_NOINLINE void Session::put(uint8_t value) {
  if (filled_ == kBufferSize) {
    ++remaining_;
    return;
  }
  bytes_[filled_++] = value;
  if (filled_ == kBufferSize && streaming_) flush();
}

MYSQL_DIRECT_NOINLINE void Session::put_text(Text text) {
  if (text.is_null()) return;
  while (const char character = text.consume()) put(static_cast<uint8_t>(character));
}

MYSQL_DIRECT_NOINLINE Session::Pass Session::end_packet() {
  if (!streaming_) {
    const PacketLength length = remaining_ + static_cast<BufferIndex>(filled_ - kHeaderSize);
    if (sizeof(size_t) > 2 && length >= kContinuedLength) fail(kTooLong);
    memcpy(bytes_, &length, kHeaderSize - 1);
    bytes_[kHeaderSize - 1] = sequence_++;
    if (remaining_) {
      remaining_ = 0;
      filled_ = kHeaderSize;
      streaming_ = true;
      return kWriteAgain;
    }
  }
  flush();
  return kDone;
}

}  // namespace mysql_direct
