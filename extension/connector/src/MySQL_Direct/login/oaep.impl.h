// The scratch hash's digest is the seed, its working words are a block of the mask, and `digest` is the masked seed.
#pragma once

#include "../crypto/sha1.impl.h"
#include "oaep.h"

namespace mysql_direct {
namespace {

const uint8_t kEmptyLabelHash[] PROGMEM = {0xDA, 0x39, 0xA3, 0xEE, 0x5E, 0x6B, 0x4B, 0x0D, 0x32, 0x55,
                                           0xBF, 0xEF, 0x95, 0x60, 0x18, 0x90, 0xAF, 0xD8, 0x07, 0x09};

// A zero, and the masked seed.
constexpr size_t kDataStart = 1 + kSha1Size;
// MGF1 ends its input with a counter.
constexpr uint8_t kCounterSize = 4;

// An Uno has no random generator. The password keeps the seed secret, and the nonce makes it unique.
MYSQL_DIRECT_NOINLINE void hash_seed(const Login& login, Hash& hash, Entropy salt) {
  hash.begin(compress_sha1);
  for (uint8_t remaining = sizeof salt; remaining; --remaining, salt >>= 8) hash.add(static_cast<uint8_t>(salt));
  hash.add(login.nonce, kNonceSize);
  hash.add_text(login.password);
  hash.finish();
}

// The seed and the counter form one block. Building it directly preserves the seed and saves stack.
MYSQL_DIRECT_NOINLINE void begin_mask(Hash& hash, uint8_t counter) {
  uint8_t* const bytes = reinterpret_cast<uint8_t*>(hash.block);
  const uint8_t* seed = reinterpret_cast<uint8_t*>(hash.state);
  for (uint8_t index = 0; index < Hash::kBlockSize; ++index) bytes[index] = index < kSha1Size ? *seed++ : 0;
  bytes[(kSha1Size + kCounterSize - 1) ^ 3] = counter;
  bytes[(kSha1Size + kCounterSize) ^ 3] = 0x80;
  bytes[(Hash::kBlockSize - 1) ^ 3] = (kSha1Size + kCounterSize) * 8;
  memcpy_P(hash.state + kSha1Words, kSha1InitialState, kSha1Size);
}

MYSQL_DIRECT_NOINLINE void end_mask(Hash& hash) {
  add_words(hash.state + kSha1Words, static_cast<uint32_t*>(memcpy_P(hash.block, kSha1InitialState, kSha1Size)),
            kSha1Words);
}

}  // namespace

MYSQL_DIRECT_NOINLINE void PaddedPassword::seek(PaddedPassword message, KeyIndex index) {
  const KeyIndex data_size = static_cast<KeyIndex>(message.size() - kDataStart);
  const KeyIndex offset = static_cast<KeyIndex>(data_size - 1 - index);
  if (index >= data_size || (index && offset % kSha1Size != kSha1Size - 1)) return;
  Hash& hash = message.session_.get_scratch().hash;
  begin_mask(hash, static_cast<uint8_t>(offset / kSha1Size));
  run_sha1_steps(hash);
  end_mask(hash);
}

// The data is the label's hash, zeros, a one, and the password with its NUL.
MYSQL_DIRECT_NOINLINE uint8_t PaddedPassword::digit(PaddedPassword message, KeyIndex index) {
  const Login& login = message.session_.login;
  const Scratch& scratch = message.session_.get_scratch();
  const KeyIndex from_top = static_cast<KeyIndex>(message.size() - 1 - index);
  if (from_top < kDataStart) return from_top ? scratch.digest[from_top - 1] : 0;
  const KeyIndex offset = static_cast<KeyIndex>(from_top - kDataStart);
  const uint8_t mask = scratch.hash.digest(kSha1Size + offset % kSha1Size);
  if (offset < kSha1Size) return mask ^ pgm_read_byte(kEmptyLabelHash + offset);
  KeyIndex password_index = 0;
  while (login.password[password_index]) ++password_index;
  if (index > password_index) return mask ^ (static_cast<KeyIndex>(index - password_index) == 1);
  password_index = static_cast<KeyIndex>(password_index - index);
  return mask ^ static_cast<uint8_t>(login.password[password_index]) ^ login.nonce[password_index % kNonceSize];
}

void PaddedPassword::write(uint8_t* number) const {
  Scratch& scratch = session_.get_scratch();
  Hash& hash = scratch.hash;
  const Entropy salt = read_entropy();
  // The first pass masks the data. The second has the hash of that, which masks the seed.
  for (bool is_first = true;; is_first = false) {
    memset(scratch.digest, 0, kSha1Size);
    hash.xor_digest_into(scratch.digest, is_first ? 0 : kSha1Size);
    hash_seed(session_.login, hash, salt);
    hash.xor_digest_into(scratch.digest, kSha1Size);
    KeyIndex index = 0;
    do {
      seek(index);
      number[index] = digit(index);
    } while (++index != static_cast<KeyIndex>(size()));
    if (!is_first) return;
    for (index = static_cast<KeyIndex>(size() - kDataStart); index--;) hash.add(number[index]);
    for (uint8_t remaining = kCounterSize; remaining; --remaining) hash.add(0);
    hash.finish();
  }
}

}  // namespace mysql_direct
