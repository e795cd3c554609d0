// A web server that receives no requests, so no handler is ever called.
#pragma once

#include "FS.h"
#include "WiFi.h"

#define CONTENT_LENGTH_UNKNOWN ((size_t)-1)
enum HTTPMethod { HTTP_ANY, HTTP_GET, HTTP_HEAD, HTTP_POST, HTTP_PUT, HTTP_PATCH, HTTP_DELETE, HTTP_OPTIONS };

struct BoardRequest {
  BOARD_STUB_RETURNS(String, arg, "")
  BOARD_STUB_RETURNS(String, argName, "")
  BOARD_STUB_RETURNS(String, header, "")
  BOARD_STUB_RETURNS(String, uri, "")
  BOARD_STUB_RETURNS(String, url, "")
  BOARD_STUB_RETURNS(int, args, 0)
  BOARD_STUB_RETURNS(bool, hasArg, false)
  BOARD_STUB_RETURNS(bool, hasHeader, false)
  BOARD_STUB_RETURNS(bool, authenticate, false)
  BOARD_STUB_RETURNS(HTTPMethod, method, HTTP_GET)
  BOARD_STUB_NOOP(requestAuthentication)
  BOARD_STUB_NOOP(send)
  BOARD_STUB_NOOP(send_P)
};

struct BoardSite {
  BOARD_STUB_NOOP(on)
  BOARD_STUB_NOOP(onNotFound)
  BOARD_STUB_NOOP(serveStatic)
  BOARD_STUB_RETURNS(void, begin, board_require_tcp_stack())
  BOARD_STUB_NOOP(stop)
  BOARD_STUB_NOOP(close)
  BOARD_STUB_NOOP(end)
};

struct WebServer : BoardSite, BoardRequest {
  BOARD_STUB_CONSTRUCTOR(WebServer)
  static void handleClient() { board_wait(0); }
  BOARD_STUB_RETURNS(WiFiClient, client, WiFiClient())
  BOARD_STUB_RETURNS(size_t, streamFile, 0)
  BOARD_STUB_NOOP(sendHeader)
  BOARD_STUB_NOOP(sendContent)
  BOARD_STUB_NOOP(sendContent_P)
  BOARD_STUB_NOOP(setContentLength)
  BOARD_STUB_NOOP(collectHeaders)
  BOARD_STUB_NOOP(enableCORS)
};
typedef WebServer ESP8266WebServer;

struct AsyncWebParameter {
  BOARD_STUB_RETURNS(const String&, name, emptyString)
  BOARD_STUB_RETURNS(const String&, value, emptyString)
  BOARD_STUB_RETURNS(bool, isPost, false)
};

struct AsyncWebServerResponse {
  BOARD_STUB_NOOP(addHeader)
};

struct AsyncWebServerRequest : BoardRequest {
  BOARD_STUB_RETURNS(int, params, 0)
  BOARD_STUB_RETURNS(bool, hasParam, false)
  BOARD_STUB_RETURNS(AsyncWebParameter*, getParam, nullptr)
  BOARD_STUB_RETURNS(AsyncWebServerResponse*, beginResponse, nullptr)
  BOARD_STUB_NOOP(redirect)
};

struct AsyncEventSourceClient {
  BOARD_STUB_RETURNS(uint32_t, lastId, 0)
  BOARD_STUB_NOOP(send)
};

struct AsyncEventSource : AsyncEventSourceClient {
  BOARD_STUB_CONSTRUCTOR(AsyncEventSource)
  BOARD_STUB_NOOP(onConnect)
};

struct AsyncWebServer : BoardSite {
  BOARD_STUB_CONSTRUCTOR(AsyncWebServer)
  BOARD_STUB_NOOP(addHandler)
};
