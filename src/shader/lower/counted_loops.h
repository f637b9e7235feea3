// Finds the short loops that are worth lowering once for each of their rounds.
//
// In such a copy the counter is a constant. So `sums[i]` names a register, where in a loop it would select among all of
// them, and `data[first + i]` lies at a fixed distance from its neighbours, and is loaded together with them.
#pragma once

#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "shader/lower/variable_uses.h"
#include "shader/spirv/module.h"

namespace frisket {

// `for (counter = first; counter < constant; counter += constant)`, with any comparison and any integer operation. It
// has no `break`, and nothing else writes the counter.
struct CountedLoop {
    Id counter;  // A variable of the function, or a phi of the header.
    uint64_t first;
    uint32_t rounds;
    size_t blockCount;
    uint32_t weight;  // Of all rounds, with inner loops unrolled too. A vector instruction weighs about 4.
    bool gains;       // Whether constant counters would save more than the branches.
};

class CountedLoops {
public:
    CountedLoops(const Module& module, VariableUses& uses);

    // Gives the loop with this header if it should be unrolled. All such loops of a shader share a budget, which
    // `isInsideUnrolled` ones have been charged to already.
    std::optional<CountedLoop> choose(const SpirvFunction& function, size_t header, bool isInsideUnrolled);

private:
    const std::optional<CountedLoop>& find(const SpirvFunction& function, size_t header, uint32_t depth);
    bool weigh(const SpirvFunction& function, size_t header, uint32_t depth, CountedLoop& loop);
    bool count(const SpirvFunction& function, size_t header, CountedLoop& loop);
    bool gainsByUnrolling(std::span<const SpirvBlock> blocks, Id counter) const;

    const Module& module_;
    VariableUses& uses_;
    std::unordered_set<Id> localVariables_;  // Those that hold one integer.
    std::unordered_map<const SpirvBlock*, std::optional<CountedLoop>> loops_;
    uint32_t spentWeight_ = 0;
};

}  // namespace frisket
