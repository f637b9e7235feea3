// The commands for events and queries, and the one that runs a secondary command buffer.
#pragma once

#include "exec/query_results.h"
#include "exec/sync.h"

namespace frisket {

class CommandList;
class Executor;

// Never inside a render pass, so all earlier work is complete.
struct SetEventCommand {
    Flag* event;
    bool isSet;
    void run(Executor& executor) const;
};

struct WaitEventCommand {
    const Flag* event;
    void run(Executor& executor) const;
};

struct ResetQueriesCommand {
    QueryResults* results;
    QueryRange range;
    void run(Executor& executor) const;
};

struct BeginQueryCommand {
    QueryResults* results;
    uint32_t index;
    uint32_t stream = 0;
    void run(Executor& executor) const;
};

// Writing a timestamp is ending a query that never began.
struct EndQueryCommand {
    QueryResults* results;
    uint32_t index;
    uint32_t stream = 0;
    void run(Executor& executor) const;
};

struct CopyQueriesCommand {
    const QueryResults* results;
    QueryRange range;
    QueryDestination destination;
    void run(Executor& executor) const;
};

struct CallCommand {
    const CommandList* commands;
    void run(Executor& executor) const;
};

}  // namespace frisket
