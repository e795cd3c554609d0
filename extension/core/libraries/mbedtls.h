// Enough of Mbed TLS for ESP32_MySQL to compile. It has no cryptography: each use fails and is reported.
#pragma once

#include <Arduino.h>

#define MBEDTLS_ERR_NET_RECV_FAILED -0x004C
#define MBEDTLS_ERR_NET_SEND_FAILED -0x004E
#define MBEDTLS_ERR_SSL_TIMEOUT -0x6800
#define MBEDTLS_ERR_SSL_WANT_WRITE -0x6880
#define MBEDTLS_ERR_SSL_WANT_READ -0x6900
// clang-format off
enum {
  MBEDTLS_AES_DECRYPT, MBEDTLS_AES_ENCRYPT, MBEDTLS_MD_SHA1, MBEDTLS_PK_RSA, MBEDTLS_RSA_PKCS_V21,
  MBEDTLS_SSL_IS_CLIENT, MBEDTLS_SSL_PRESET_DEFAULT, MBEDTLS_SSL_TRANSPORT_STREAM, MBEDTLS_SSL_VERIFY_NONE
};
// clang-format on

#define BOARD_MBEDTLS_CONTEXT(Type, name) \
  struct Type {};                         \
  inline void name##_init(Type*) {}       \
  inline void name##_free(Type*) {}
BOARD_MBEDTLS_CONTEXT(mbedtls_aes_context, mbedtls_aes)
BOARD_MBEDTLS_CONTEXT(mbedtls_ctr_drbg_context, mbedtls_ctr_drbg)
BOARD_MBEDTLS_CONTEXT(mbedtls_entropy_context, mbedtls_entropy)
BOARD_MBEDTLS_CONTEXT(mbedtls_pk_context, mbedtls_pk)
BOARD_MBEDTLS_CONTEXT(mbedtls_rsa_context, mbedtls_rsa)
BOARD_MBEDTLS_CONTEXT(mbedtls_ssl_context, mbedtls_ssl)
BOARD_MBEDTLS_CONTEXT(mbedtls_ssl_config, mbedtls_ssl_config)

inline int board_fail_cryptography() {
  board_report_unsupported(kFeatureCryptography);
  return -1;
}
inline int mbedtls_entropy_func(void*, unsigned char*, size_t) { return board_fail_cryptography(); }
inline int mbedtls_ctr_drbg_random(void*, unsigned char*, size_t) { return board_fail_cryptography(); }

#define BOARD_MBEDTLS_FAILS(name) BOARD_STUB_RETURNS(int, name, board_fail_cryptography())
BOARD_MBEDTLS_FAILS(mbedtls_aes_setkey_enc)
BOARD_MBEDTLS_FAILS(mbedtls_aes_crypt_ecb)
BOARD_MBEDTLS_FAILS(mbedtls_ctr_drbg_seed)
BOARD_MBEDTLS_FAILS(mbedtls_pk_parse_public_key)
BOARD_MBEDTLS_FAILS(mbedtls_pk_encrypt)
BOARD_MBEDTLS_FAILS(mbedtls_rsa_set_padding)
BOARD_MBEDTLS_FAILS(mbedtls_ssl_config_defaults)
BOARD_MBEDTLS_FAILS(mbedtls_ssl_setup)
BOARD_MBEDTLS_FAILS(mbedtls_ssl_set_hostname)
BOARD_MBEDTLS_FAILS(mbedtls_ssl_handshake)
BOARD_MBEDTLS_FAILS(mbedtls_ssl_read)
BOARD_MBEDTLS_FAILS(mbedtls_ssl_write)
BOARD_STUB_RETURNS(int, mbedtls_pk_can_do, 0)
BOARD_STUB_RETURNS(size_t, mbedtls_pk_get_len, 0)
BOARD_STUB_RETURNS(mbedtls_rsa_context*, mbedtls_pk_rsa, nullptr)
BOARD_STUB_NOOP(mbedtls_ssl_conf_authmode)
BOARD_STUB_NOOP(mbedtls_ssl_conf_rng)
BOARD_STUB_NOOP(mbedtls_ssl_set_bio)
