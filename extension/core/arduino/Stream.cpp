#include "Stream.h"

#include "portable.h"

int SilentStream::available() {
  board_wait(0);
  return 0;
}

int Stream::timedPeek() {
  const uint32_t start = millis();
  while (peek() < 0 && static_cast<uint32_t>(millis() - start) < _timeout) yield();
  return peek();
}

int Stream::timedRead() { return timedPeek() < 0 ? -1 : read(); }

bool Stream::findUntil(const char* target, const char* terminator) {
  const unsigned kept = max(strlen(target), strlen(terminator));
  String latest;
  while (!latest.endsWith(target)) {
    const int letter = timedRead();
    if (letter < 0) return false;
    if (latest.length() == kept) latest.remove(0, 1);
    latest += static_cast<char>(letter);
    if (*terminator && latest.endsWith(terminator)) return latest.endsWith(target);
  }
  return true;
}

size_t Stream::read_into(void* bytes, size_t size, int end) {
  size_t count = 0;
  for (int next; count < size && (next = timedRead()) >= 0 && next != end;) {
    static_cast<uint8_t*>(bytes)[count++] = static_cast<uint8_t>(next);
  }
  return count;
}

String Stream::read_text(int end) {
  String text;
  for (int next; (next = timedRead()) >= 0 && next != end;) text += static_cast<char>(next);
  return text;
}

String Stream::read_number(bool has_point) {
  String text;
  for (int next; (next = timedPeek()) >= 0; read()) {
    if (isdigit(next) || (next == '-' && text.isEmpty()) || (next == '.' && has_point)) {
      text += static_cast<char>(next);
      if (next == '.') has_point = false;
    } else if (!text.isEmpty()) {
      break;
    }
  }
  return text;
}
