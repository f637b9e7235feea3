#include "shader/matrix/rows.h"

#include <algorithm>

#include "jit/builder/ops.h"
#include "jit/ir/target.h"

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

// Interleaving the first half of all elements with the second moves the highest bit of an element's number to the
// bottom. Once that is done for each bit of the row's number, row and column have changed places.
Rows transposed(const Rows& rows) {
    const auto rowCount = static_cast<uint32_t>(rows.size());
    const uint32_t lanes = std::min(jit::target().vectorBits / rows[0].bits(), rowCount * rows[0].lanes() / 2);
    std::vector<Value> registers = regroup(rows, lanes);
    const size_t half = registers.size() / 2;
    for (uint32_t moved = 1; moved < rowCount; moved *= 2) {
        std::vector<Value> mixed;
        for (size_t i = 0; i < half; ++i) {
            for (const uint32_t first : {0U, lanes / 2}) {
                mixed.push_back(jit::shuffle(registers[i], registers[half + i], lanes,
                                             [&](unsigned lane) { return first + lane / 2 + lane % 2 * lanes; }));
            }
        }
        registers = std::move(mixed);
    }
    return regroup(registers, rowCount);
}

jit::Pointer workspace() { return jit::scratchMemory(size_t{2} * kMaxMatrixBytes); }

}  // namespace frisket::matrix
