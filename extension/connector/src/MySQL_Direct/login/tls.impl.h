#pragma once

#include "handshake.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kNoTls, MYSQL_ERROR_TLS, "The server has no TLS. Give it a certificate");
MYSQL_DIRECT_DEFINE_ERROR(kTlsFailed, MYSQL_ERROR_TLS, "The TLS handshake failed. Check the certificate");

}  // namespace

void secure_connection(Session& session, uint8_t server_capabilities) {
  session.skip_packet();
  if (!(server_capabilities & kSsl)) session.fail(kNoTls);
  if (!session.is_open()) return;
  // Writing also drops whatever plain bytes came after the greeting.
  session.begin_packet();
  put_capabilities(session);
  session.end_packet();
  const MySQL_StartTls start = session.start_tls;
  Client* const secured = start && session.is_open() ? start(session.get_transport()) : nullptr;
  if (!secured) return session.fail(kTlsFailed);
  session.set_transport(*secured);
}

}  // namespace mysql_direct
