#pragma once

#include "Print.h"

class Stream : public Print {
 public:
  virtual int available() = 0;
  virtual int read() = 0;
  virtual int peek() = 0;

  void setTimeout(unsigned long ms) { _timeout = ms; }
  unsigned long getTimeout() const { return _timeout; }
  bool find(const char* target) { return findUntil(target, ""); }
  bool find(char target) { return find(String(target).c_str()); }
  bool findUntil(const char* target, const char* terminator);
  long parseInt() { return read_number(false).toInt(); }
  float parseFloat() { return read_number(true).toFloat(); }
  size_t readBytes(char* text, size_t size) { return read_into(text, size, -1); }
  size_t readBytes(uint8_t* bytes, size_t size) { return read_into(bytes, size, -1); }
  size_t readBytesUntil(char end, char* text, size_t size) { return read_into(text, size, static_cast<uint8_t>(end)); }
  size_t readBytesUntil(char end, uint8_t* bytes, size_t size) {
    return read_into(bytes, size, static_cast<uint8_t>(end));
  }
  String readString() { return read_text(-1); }
  String readStringUntil(char end) { return read_text(static_cast<uint8_t>(end)); }

 protected:
  int timedRead();
  int timedPeek();

  unsigned long _timeout = 1000;

 private:
  size_t read_into(void* bytes, size_t size, int end);
  String read_text(int end);
  String read_number(bool has_point);
};

// A port with nothing attached.
class SilentStream : public Stream {
 public:
  int available() override;
  int read() override { return -1; }
  int peek() override { return -1; }
  size_t write(uint8_t) override { return 1; }
  using Print::write;
};
