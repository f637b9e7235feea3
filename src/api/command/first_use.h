// A line in the log when a program first takes a path. Programs choose between sets and descriptor buffers, or between
// pipelines and shader objects, by themselves, and seldom say which they took.
#pragma once

#include <atomic>

#include "base/log.h"

namespace frisket::api {

class FirstUse {
public:
    void log(const char* message) {
        if (!wasLogged_.load(std::memory_order_relaxed) && !wasLogged_.exchange(true))
            logMessage(LogLevel::Info, "%s", message);
    }

private:
    std::atomic<bool> wasLogged_ = false;
};

}  // namespace frisket::api
