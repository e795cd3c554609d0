#include "../Ethernet.h"
#include "w5100.h"

namespace w5100 {

static const uint16_t TX_MEMORY = 0x4000;
static const uint16_t RX_MEMORY = 0x6000;
static const uint8_t IR_SEND_OK = 0x10;
static const uint8_t IR_TIMEOUT = 0x08;
static const uint16_t FIRST_FREE_PORT = 49152;
// The official library tells the chip what it has read only this often, or when
// it has read everything.
static const uint8_t RELEASE_BYTES = 250;

struct Reader {
  uint16_t waiting;
  uint16_t pointer;
  uint8_t unreleased;
};

static Reader readers[MAX_SOCK_NUM];
static uint16_t lastPort = FIRST_FREE_PORT;

static uint16_t untilRingEnd(uint16_t pointer, uint16_t count) {
  const uint16_t bytesToWrap = RING_BYTES - pointer % RING_BYTES;
  return count < bytesToWrap ? count : bytesToWrap;
}

static void refresh(uint8_t socket) {
  // The chip may change the count between its two bytes.
  uint16_t count = read16(at(socket, Sn_RX_RSR));
  for (uint16_t again; (again = read16(at(socket, Sn_RX_RSR))) != count;) count = again;
  readers[socket].waiting = count - readers[socket].unreleased;
}

uint8_t open(Protocol protocol, uint16_t port) {
  if (!isPresent()) return MAX_SOCK_NUM;
  for (uint8_t socket = 0; socket < SOCKETS; socket++) {
    const uint8_t state = status(socket);
    if (state != SOCK_CLOSED && state != SOCK_FIN_WAIT) continue;
    if (port == 0 && ++lastPort == 0) lastPort = FIRST_FREE_PORT;
    write8(at(socket, Sn_MR), protocol);
    write8(at(socket, Sn_IR), 0xFF);
    write16(at(socket, Sn_PORT), port ? port : lastPort);
    command(socket, OPEN);
    readers[socket] = {0, read16(at(socket, Sn_RX_RD)), 0};
    return socket;
  }
  return MAX_SOCK_NUM;
}

void command(uint8_t socket, Command code) {
  write8(at(socket, Sn_CR), code);
  while (read8(at(socket, Sn_CR))) {
  }
}

uint8_t status(uint8_t socket) { return read8(at(socket, Sn_SR)); }

void aim(uint8_t socket, IPAddress address, uint16_t port) {
  write(at(socket, Sn_DIPR), &address[0], 4);
  write16(at(socket, Sn_DPORT), port);
}

uint16_t available(uint8_t socket) {
  if (readers[socket].waiting == 0) refresh(socket);
  return readers[socket].waiting;
}

int receive(uint8_t socket, uint8_t* bytes, uint16_t count) {
  Reader& reader = readers[socket];
  if (reader.waiting < count) refresh(socket);
  if (reader.waiting == 0) {
    const uint8_t state = status(socket);
    return state == SOCK_CLOSED || state == SOCK_CLOSE_WAIT || state == SOCK_LISTEN ? 0 : -1;
  }
  if (count > reader.waiting) count = reader.waiting;
  if (bytes) {
    const uint16_t ring = RX_MEMORY + socket * RING_BYTES;
    const uint16_t first = untilRingEnd(reader.pointer, count);
    read(ring + reader.pointer % RING_BYTES, bytes, first);
    if (first < count) read(ring, bytes + first, count - first);
  }
  reader.pointer += count;
  reader.waiting -= count;
  if (reader.waiting > 0 && reader.unreleased + count < RELEASE_BYTES) {
    reader.unreleased += count;
  } else {
    reader.unreleased = 0;
    write16(at(socket, Sn_RX_RD), reader.pointer);
    command(socket, RECV);
  }
  return count;
}

uint8_t peek(uint8_t socket) { return read8(RX_MEMORY + socket * RING_BYTES + readers[socket].pointer % RING_BYTES); }

void stage(uint8_t socket, uint16_t offset, const uint8_t* bytes, uint16_t count) {
  const uint16_t ring = TX_MEMORY + socket * RING_BYTES;
  const uint16_t pointer = read16(at(socket, Sn_TX_WR)) + offset;
  const uint16_t first = untilRingEnd(pointer, count);
  write(ring + pointer % RING_BYTES, bytes, first);
  if (first < count) write(ring, bytes + first, count - first);
  write16(at(socket, Sn_TX_WR), pointer + count);
}

bool sendStaged(uint8_t socket) {
  command(socket, SEND);
  uint8_t flags;
  while (!((flags = read8(at(socket, Sn_IR))) & (IR_SEND_OK | IR_TIMEOUT))) {
    if (status(socket) == SOCK_CLOSED) return false;
    yield();
  }
  write8(at(socket, Sn_IR), IR_SEND_OK | IR_TIMEOUT);
  return flags & IR_SEND_OK;
}

}  // namespace w5100
