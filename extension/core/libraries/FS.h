// SPIFFS, LittleFS and the SD card: files in the board's own storage, which starts empty. No directories.
#pragma once

#include <Arduino.h>

#define FILE_READ "r"
#define FILE_APPEND "a"
#ifdef ESP32
#define FILE_WRITE "w"
#else
#define FILE_WRITE "a"
#endif

namespace fs {

class File : public Stream {
 public:
  File(const String& key = String(), bool is_writable = false) : key_(key), is_writable_(is_writable) { _timeout = 0; }

  operator bool() const { return !key_.isEmpty(); }
  void close() { key_ = ""; }
  const char* name() const { return key_.c_str() + key_.lastIndexOf('/') + 1; }
  size_t size() const { return max(0, board_load(key_.c_str(), 0, nullptr, 0)); }
  size_t position() const { return position_; }
  bool seek(size_t position) { return position <= size() && (position_ = position, true); }
  int available() override { return size() > position_ ? size() - position_ : 0; }
  int peek() override {
    uint8_t value;
    return board_load(key_.c_str(), position_, &value, 1) > static_cast<int>(position_) ? value : -1;
  }
  int read() override {
    const int value = peek();
    if (value >= 0) ++position_;
    return value;
  }
  size_t read(void* bytes, size_t size) { return readBytes(static_cast<char*>(bytes), size); }
  size_t write(uint8_t value) override { return write(&value, 1); }
  size_t write(const uint8_t* bytes, size_t size) override {
    if (!*this || !is_writable_ || !board_store(key_.c_str(), position_, bytes, size)) return 0;
    position_ += size;
    return size;
  }
  using Print::write;
  BOARD_STUB_RETURNS(bool, isDirectory, false)
  BOARD_STUB_RETURNS(File, openNextFile, File())

 private:
  String key_;
  bool is_writable_;
  size_t position_ = 0;
};

class FS {
 public:
  explicit constexpr FS(const char* volume) : volume_(volume) {}

  File open(const String& path, const char* mode = FILE_READ, bool = false) {
    if (*mode == 'w') remove(path);
    if (*mode != 'r') board_store(key_of(path).c_str(), 0, "", 0);
    File file(exists(path) ? key_of(path) : String(), *mode != 'r' || mode[1] == '+');
    if (*mode == 'a') file.seek(file.size());
    return file;
  }
  bool exists(const String& path) { return board_load(key_of(path).c_str(), 0, nullptr, 0) >= 0; }
  bool remove(const String& path) { return exists(path) && (board_erase(key_of(path).c_str(), false), true); }
  bool rename(const String& from, const String& to) {
    if (!exists(from) || key_of(from) == key_of(to)) return false;
    File source = open(from), target = open(to, "w");
    while (source.available()) target.write(source.read());
    return remove(from);
  }
  bool format() { return board_erase(volume_, true), true; }
  BOARD_STUB_RETURNS(bool, begin, true)
  BOARD_STUB_RETURNS(bool, mkdir, true)
  BOARD_STUB_NOOP(end)

 private:
  String key_of(const String& path) { return volume_ + path.substring(path[0] == '/'); }

  const char* volume_;
};

}  // namespace fs

using fs::File;
using fs::FS;
inline FS SPIFFS("flash/"), LittleFS("flash/"), SD("card/");
