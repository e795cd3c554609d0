// Every request gets the chosen status and an empty body, and none leaves the board.
#pragma once

#include "WiFiClientSecure.h"

#define HTTPC_ERROR_CONNECTION_REFUSED -1
#define HTTPC_ERROR_CONNECTION_FAILED -1
// clang-format off
enum t_http_codes {
  HTTP_CODE_OK = 200, HTTP_CODE_CREATED, HTTP_CODE_ACCEPTED, HTTP_CODE_NO_CONTENT = 204,
  HTTP_CODE_MOVED_PERMANENTLY = 301, HTTP_CODE_FOUND, HTTP_CODE_BAD_REQUEST = 400, HTTP_CODE_UNAUTHORIZED,
  HTTP_CODE_FORBIDDEN = 403, HTTP_CODE_NOT_FOUND, HTTP_CODE_INTERNAL_SERVER_ERROR = 500
};
// clang-format on
enum followRedirects_t { HTTPC_DISABLE_FOLLOW_REDIRECTS, HTTPC_STRICT_FOLLOW_REDIRECTS, HTTPC_FORCE_FOLLOW_REDIRECTS };

class HTTPClient {
 public:
  BOARD_STUB_RETURNS(int, GET, request())
  BOARD_STUB_RETURNS(int, POST, request())
  BOARD_STUB_RETURNS(int, PUT, request())
  BOARD_STUB_RETURNS(int, PATCH, request())
  BOARD_STUB_RETURNS(int, sendRequest, request())
  BOARD_STUB_RETURNS(bool, begin, true)
  BOARD_STUB_RETURNS(bool, connected, false)
  BOARD_STUB_RETURNS(int, getSize, 0)
  BOARD_STUB_RETURNS(String, getString, "")
  BOARD_STUB_RETURNS(String, header, "")
  BOARD_STUB_RETURNS(String, errorToString, "connection refused")
  BOARD_STUB_NOOP(addHeader)
  BOARD_STUB_NOOP(setAuthorization)
  BOARD_STUB_NOOP(setUserAgent)
  BOARD_STUB_NOOP(setTimeout)
  BOARD_STUB_NOOP(setConnectTimeout)
  BOARD_STUB_NOOP(setFollowRedirects)
  BOARD_STUB_NOOP(setReuse)
  BOARD_STUB_NOOP(useHTTP10)
  BOARD_STUB_NOOP(end)
  WiFiClient& getStream() { return body_; }
  WiFiClient* getStreamPtr() { return &body_; }

 private:
  static int request() {
    board_require_tcp_stack();
    delay(100);
    const double status = board_sensor("http.status");
    return board_is_online() && !isnan(status) ? static_cast<int>(status) : HTTPC_ERROR_CONNECTION_REFUSED;
  }

  WiFiClient body_;
};
