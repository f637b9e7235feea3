// The commands that reset, begin, end and copy queries.
#pragma once

#include "exec/query_results.h"

namespace frisket {

class Executor;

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

}  // namespace frisket
