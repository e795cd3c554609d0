#pragma once

#include "errors.impl.h"
#include "session.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kTimeout, MYSQL_ERROR_TIMEOUT, "Timed out. See set_timeout()");

// The wait before connected() is polled. Most replies start sooner, and a client that detects a close may drop its last
// bytes.
constexpr uint16_t kConnectedPollDelayMillis = 256;

constexpr uint8_t kTwoByteMarker = 0xFC;  // 0xFD prefixes three bytes.
constexpr uint8_t kEightByteMarker = 0xFE;

}  // namespace

// Requests only the available bytes. TinyGSM blocks for any more, and EthernetClient::available() repeats its old count
// until those bytes are read.
bool Session::receive_available() {
  const int available_count = transport_->available();
  if (available_count <= 0) return false;
  BufferIndex size = static_cast<BufferIndex>(kBufferSize - reserved_);
  if (static_cast<unsigned>(available_count) < size) size = static_cast<BufferIndex>(available_count);
  const int count = receive(*transport_, bytes_ + reserved_, size);
  if (count <= 0) return false;
  if (static_cast<unsigned>(count) < size) size = static_cast<BufferIndex>(count);
  position_ = reserved_;
  filled_ = static_cast<BufferIndex>(reserved_ + size);
  return true;
}

void Session::fill() {
  yield_if_due();
  if (!is_open()) return;
  const uint32_t start = static_cast<uint32_t>(millis());
  // Reported one iteration late, because some clients still have bytes after they have disconnected.
  const ErrorDefinition* failure = nullptr;
  while (!receive_available()) {
    if (failure) return fail(*failure);
    yield_cpu();
    const uint32_t idle_millis = static_cast<uint32_t>(millis()) - start;
    if (idle_millis > timeout) failure = &kTimeout.definition;
    if ((failure || (is_connected_call_fast_ && static_cast<uint16_t>(idle_millis) >= kConnectedPollDelayMillis)) &&
        !transport_->connected())
      failure = &kConnectionLost.definition;
  }
}

MYSQL_DIRECT_NOINLINE uint8_t Session::peek() {
  if (remaining_ && position_ == filled_) fill();
  return remaining_ ? bytes_[position_] : kErrorMarker;
}

MYSQL_DIRECT_NOINLINE uint8_t Session::read_byte() {
  if (position_ == filled_) peek();
  if (remaining_ == 0) {
    fail_bad_reply();
    return 0;
  }
  --remaining_;
  return bytes_[position_++];
}

uint16_t Session::read_word() {
  const uint8_t low = read_byte();
  return static_cast<uint16_t>(static_cast<uint16_t>(read_byte()) << 8 | low);
}

MYSQL_DIRECT_NOINLINE void Session::read(void* bytes, uint8_t count) {
  for (uint8_t* out = static_cast<uint8_t*>(bytes); count; --count) *out++ = read_byte();
}

void Session::skip(uint8_t count) {
  for (; count; --count) read_byte();
}

MYSQL_DIRECT_NOINLINE void Session::skip_packet() {
  while (remaining_) read_byte();
}

MYSQL_DIRECT_NOINLINE void Session::read_bulk(void* bytes, PacketLength count) {
  uint8_t* out = static_cast<uint8_t*>(bytes);
  if (count > remaining_) fail_bad_reply();
  while (count) {
    if (position_ == filled_) fill();
    if (!is_open()) return;
    BufferIndex size = static_cast<BufferIndex>(filled_ - position_);
    if (count < size) size = static_cast<BufferIndex>(count);
    if (out) out = static_cast<uint8_t*>(memcpy(out, bytes_ + position_, size)) + size;
    position_ = static_cast<BufferIndex>(position_ + size);
    remaining_ -= size;
    count -= size;
  }
}

MYSQL_DIRECT_NOINLINE uint8_t Session::read_next_packet() {
  skip_packet();
  if (is_open()) remaining_ = kHeaderSize;
  PacketLength length = read_word();
  length |= static_cast<PacketLength>(read_byte()) << 16;
  const bool is_in_sequence = read_byte() == sequence_++;
  if (is_open() && length != kContinuedLength) remaining_ = length;

  const uint8_t marker = peek();
  // With no packet to read, this fails as a bad reply.
  if (marker == kErrorMarker) read_server_error();
  if (is_in_sequence) return marker;
  // A server sends an out-of-sequence error just before it closes the connection.
  close_on_unexpected_packet(marker);
  return kErrorMarker;
}

// Closes the session after an unexpected packet. An error packet remains the reported cause.
void Session::close_on_unexpected_packet(uint8_t marker) { marker == kErrorMarker ? close() : fail_bad_reply(); }

MYSQL_DIRECT_NOINLINE void Session::expect(uint8_t marker, uint8_t expected) {
  if (marker != expected) return close_on_unexpected_packet(marker);
  read_byte();
}

MYSQL_DIRECT_NOINLINE void Session::read_length_encoded(void* number, uint8_t size) {
  memset(number, 0, size);
  const uint8_t marker = peek();
  uint8_t count = 1;
  if (marker >= kNullMarker) {
    read_byte();
    count = marker == kEightByteMarker ? 8 : static_cast<uint8_t>(marker - kTwoByteMarker + 2);
    if (marker == kNullMarker || marker == kErrorMarker || count > size) {
      fail_bad_reply();
      count = 0;
    }
  }
  read(number, count);
}

PacketLength Session::read_length() {
  PacketLength length = 0;
  if (peek() < kNullMarker) {
    length = read_byte();
  } else {
    read_length_encoded(&length, sizeof length);
  }
  if (length > remaining_) fail_bad_reply();
  return is_open() ? length : 0;
}

}  // namespace mysql_direct
