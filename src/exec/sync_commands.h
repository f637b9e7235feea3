// The commands that set, reset and wait for events.
#pragma once

#include "exec/sync.h"

namespace frisket {

class Executor;

// Never inside a render pass. It waits for all earlier work.
struct SetEventCommand {
    Flag* event;
    bool isSet;
    void run(Executor& executor) const;
};

struct WaitEventCommand {
    const Flag* event;
    void run(Executor& executor) const;
};

}  // namespace frisket
