#include "shader/matrix/rows.h"

#include "jit/builder/ops.h"

namespace frisket::matrix {

using jit::Value;

std::vector<Value> regroup(std::span<const Value> parts, uint32_t lanes) {
    const uint32_t partLanes = parts[0].lanes();
    if (partLanes == lanes) return {parts.begin(), parts.end()};
    std::vector<Value> groups;
    for (size_t first = 0; first < parts.size() * partLanes; first += lanes) {
        groups.push_back(lanes < partLanes ? jit::slice(parts[first / partLanes], first % partLanes, lanes)
                                           : jit::concat(parts.subspan(first / partLanes, lanes / partLanes)));
    }
    return groups;
}

jit::Pointer workspace() { return jit::scratchMemory(size_t{2} * kMaxMatrixBytes); }

}  // namespace frisket::matrix
