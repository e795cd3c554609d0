#pragma once

#include <Arduino.h>

class Ticker {
 public:
  ~Ticker() { detach(); }
#define BOARD_TICKER(name, unit, repeats, kind) \
  template <typename... Call>                   \
  void name(double time, Call... call) {        \
    start(time* unit, repeats, kind, call...);  \
  }
  BOARD_TICKER(attach, 1e6, true, kCallbackTicker)
  BOARD_TICKER(attach_ms, 1e3, true, kCallbackTicker)
  BOARD_TICKER(once, 1e6, false, kCallbackTicker)
  BOARD_TICKER(once_ms, 1e3, false, kCallbackTicker)
#ifdef ESP8266
  BOARD_TICKER(attach_scheduled, 1e6, true, kCallbackAfterLoop)
  BOARD_TICKER(attach_ms_scheduled, 1e3, true, kCallbackAfterLoop)
  BOARD_TICKER(once_scheduled, 1e6, false, kCallbackAfterLoop)
  BOARD_TICKER(once_ms_scheduled, 1e3, false, kCallbackAfterLoop)
#endif
#undef BOARD_TICKER
  bool active() const { return job_ != nullptr; }
  void detach() {
    board_stop_timer(id_);
    delete job_;
    job_ = nullptr;
  }

 private:
  struct Job {
    virtual ~Job() {}
    virtual void run() = 0;
  };
  template <typename Function>
  struct JobOf : Job {
    explicit JobOf(Function function) : function(function) {}
    // Calls a copy, since the function may detach its own ticker.
    void run() override { Function{function}(); }
    Function function;
  };

  template <typename Function, typename... Arguments>
  void start(double micros, bool repeats, BoardCallbackKind kind, Function function, Arguments... arguments) {
    auto call = [=] { function(arguments...); };
    detach();
    job_ = new JobOf<decltype(call)>(call);
    id_ = board_start_timer(
        micros, repeats ? micros : 0, [](void* job) { static_cast<Job*>(job)->run(); }, job_, kind);
  }

  Job* job_ = nullptr;
  int id_ = 0;
};
