// The commands that build, copy and query acceleration structures.
#pragma once

#include "accel/build.h"
#include "accel/copies.h"

namespace frisket {

class Executor;
class QueryResults;

struct BuildStructuresCommand {
    std::span<const accel::Build> builds;
    void run(Executor& executor) const;
};

struct CopyStructureCommand {
    accel::Storage source;
    accel::Storage target;
    void run(Executor& executor) const;
};

struct SerializeStructureCommand {
    accel::Storage source;
    accel::Version version;
    std::byte* target;
    void run(Executor& executor) const;
};

struct DeserializeStructureCommand {
    const std::byte* source;
    accel::Version version;
    accel::Storage target;
    void run(Executor& executor) const;
};

struct QueryStructureCommand {
    const std::byte* structure;
    QueryResults* results;
    uint32_t index;
    void run(Executor& executor) const;
};

}  // namespace frisket
