// A connection's state, and MySQL packet I/O over its Client. They are one object because on AVR a second pointer costs
// code in every function.
//
// Failure is sticky: after fail() the session is closed, reads return zeros and writes are ignored. A caller reads a
// whole structure and checks is_open() once, and only the first error is reported.
#pragma once

#include "../platform/flash.h"
#include "errors.h"
#include "state.h"

namespace mysql_direct {

// The first byte of a packet.
constexpr uint8_t kOkMarker = 0x00;
constexpr uint8_t kNullMarker = 0xFB;
constexpr uint8_t kEofMarker = 0xFE;
constexpr uint8_t kErrorMarker = 0xFF;

int receive_block(Client& client, uint8_t* bytes, size_t size);
int receive_byte(Client& client, uint8_t* bytes, size_t size);

class Session : public State {
 public:
  // lifecycle.impl.h
  MYSQL_DIRECT_NOINLINE Session(Client* network_client, LogIn login_method, Receive receiver, Print* initial_log);
  void clear_reply();
  void open();
  void close();
  // Sends COM_QUIT and closes the session.
  void quit();
  bool is_open() const { return transport_ != nullptr; }
  // Closes the session if the peer has closed. A server sends unsolicited data only before it disconnects.
  bool check_alive();
  // Determines whether connected() is safe to call while a reply is pending. Call it when none is.
  void measure_connected_call();
  // Continues the current exchange over `secured`.
  void set_transport(Client& secured) { transport_ = &secured; }
  Client& get_transport() const { return *transport_; }
  // The packet buffer as scratch memory. Valid from the end of one read packet until the next write.
  Scratch& get_scratch() { return scratch_; }

  // errors.impl.h
  void report(const ErrorDefinition& definition);
  void fail(const ErrorDefinition& definition);
  void fail_bad_reply();
  void log_character(uint8_t character);
  void log_flash(const char* text);
  void end_log_line();
  void clear_error() { error_number_ = 0; }
  uint16_t error_number() const { return error_number_; }
  bool error_text_contains(const char* text) const;
  void print_error(Print& out) const;
  void copy_error_text(char* text, size_t size) const;

  // reading.impl.h
  // Moves to the next packet and returns its first byte, unread. kErrorMarker means that an error has been reported.
  uint8_t read_next_packet();
  // Consumes the marker if it equals `expected`, and otherwise closes the session.
  void expect(uint8_t marker, uint8_t expected);
  PacketLength remaining() const { return remaining_; }
  // Returns the next byte without consuming it, or kErrorMarker at the end of the packet.
  uint8_t peek();
  uint8_t read_byte();
  uint16_t read_word();
  void read(void* bytes, uint8_t count);
  void skip(uint8_t count);
  void skip_packet();
  // A faster but larger read(), for row values. Discards the data if `bytes` is null.
  void read_bulk(void* bytes, PacketLength count);
  // Reads a length-encoded integer into a variable of `size` bytes. Fails if it has more.
  void read_length_encoded(void* number, uint8_t size);
  // Reads a string's length prefix. Fails if the string exceeds the packet.
  PacketLength read_length();

  // writing.impl.h
  // A packet starts with its length, and there is no room to hold a long one. So it is written in a loop:
  //   begin_packet(); do { put(...); } while (end_packet() == kWriteAgain);
  // The first pass sends the packet if it fits the buffer, and otherwise only measures it.
  enum Pass : bool { kDone, kWriteAgain };
  void begin_exchange() { sequence_ = 0; }
  void begin_packet();
  // Starts a packet with `count` zero bytes, and returns them to be filled in.
  uint8_t* put_leading_zeros(uint8_t count) {
    filled_ = kHeaderSize + count;
    return static_cast<uint8_t*>(memset(bytes_ + kHeaderSize, 0, count));
  }
  void put(uint8_t value);
  void put_text(Text text);
  Pass end_packet();
  // Valid only in the first pass, when nothing has been sent.
  void discard_packet() {
    remaining_ = 0;
    position_ = filled_;
  }
  void send_byte(uint8_t value);

 private:
  static constexpr uint8_t kHeaderSize = 4;
  // Buffer bytes that an error text leaves free, for receiving its remainder and for COM_QUIT.
  static constexpr uint8_t kSpareSize = kHeaderSize + 1;
  static constexpr PacketLength kContinuedLength = 0xFFFFFF;

  void fill();
  bool receive_available();
  void close_on_unexpected_packet(uint8_t marker);
  void flush();
  void read_server_error();
  void begin_error(uint16_t number);
  Text error_text() const;

  // `client`, or the TLS client over it. Null when closed.
  Client* transport_;
  // A client error's message in flash. Null for a server error, whose text is in the buffer.
  const char* client_error_text_;
  uint16_t error_number_;
  // When reading, the packet's unread bytes. When writing, the bytes that did not fit the buffer.
  PacketLength remaining_;
  BufferIndex position_;
  BufferIndex filled_;
  // Leading bytes that fill() must keep.
  BufferIndex reserved_;
  uint8_t sequence_;
  bool streaming_;
  bool is_connected_call_fast_;
  // Last, because AVR reaches only the first 64 bytes of an object cheaply.
  union {
    uint8_t bytes_[kBufferSize];
    Scratch scratch_;
  };
};

}  // namespace mysql_direct
