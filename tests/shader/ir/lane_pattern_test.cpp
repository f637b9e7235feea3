// Whatever a pattern holds for certain must be true of the lanes' values.
#include "shader/ir/lane_pattern.h"

#include <gtest/gtest.h>

#include <random>

#include "shader/ir/pattern_rules.h"
#include "shader/spirv/constants.h"

namespace frisket::ir {
namespace {

constexpr uint32_t kLanes = 16;

struct Sample {
    LanePattern pattern;
    std::array<uint32_t, kLanes> values;
};

bool holds(const Sample& sample) {
    const LanePattern certain = sample.pattern.forgetting(sample.pattern.guessedBits);
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
        const uint32_t leader = sample.values[lane & certain.unknownBits];
        if (sample.values[lane] != leader + certain.distance(lane)) return false;
        if (truncateBits(leader, certain.remainderBits) != certain.remainder) return false;
    }
    return true;
}

Sample makeLeaf(std::mt19937& random) {
    const uint32_t numbers[] = {0, 1, 2, 3, 4, 7, 8, 16, 31, 100, 1U << 31, UINT32_MAX, UINT32_MAX - 7};
    const uint32_t number = numbers[random() % std::size(numbers)];
    const uint32_t kind = random() % 5;
    const uint32_t first = kind == 0 ? number : number * (random() % 2 == 0 ? random() : random() % 4);
    Sample sample{kind == 0 ? LanePattern::constant(number) : LanePattern::multipleOf(number), {}};
    if (kind >= 3) sample.pattern = sample.pattern + LanePattern::counting(1U << random() % 3, 1U << random() % 3);
    for (uint32_t lane = 0; lane < kLanes; ++lane) sample.values[lane] = first + sample.pattern.distance(lane);
    return sample;
}

TEST(LanePatterns, HoldThroughRandomArithmetic) {
    constexpr spv::Op kOpcodes[] = {spv::OpIAdd,
                                    spv::OpIAdd,
                                    spv::OpISub,
                                    spv::OpIMul,
                                    spv::OpUDiv,
                                    spv::OpSDiv,
                                    spv::OpUMod,
                                    spv::OpSMod,
                                    spv::OpSRem,
                                    spv::OpShiftLeftLogical,
                                    spv::OpShiftRightLogical,
                                    spv::OpShiftRightArithmetic,
                                    spv::OpBitwiseAnd,
                                    spv::OpBitwiseOr,
                                    spv::OpBitwiseXor,
                                    spv::OpULessThan,
                                    spv::OpSLessThan,
                                    spv::OpUGreaterThan,
                                    spv::OpSLessThanEqual,
                                    spv::OpIEqual};
    std::mt19937 random(1);
    for (int round = 0; round < 20000; ++round) {
        std::vector<Sample> samples{makeLeaf(random)};
        for (int step = 0; step < 6; ++step) {
            std::array operands{samples.back(),
                                random() % 3 == 0 ? samples[random() % samples.size()] : makeLeaf(random)};
            if (random() % 4 == 0) std::swap(operands[0], operands[1]);
            const auto& [a, b] = operands;
            const spv::Op opcode = kOpcodes[random() % std::size(kOpcodes)];
            Sample result{patternOfResult({.opcode = opcode}, std::array{a.pattern, b.pattern}), {}};
            for (uint32_t lane = 0; lane < kLanes; ++lane)
                result.values[lane] = foldIntegers(opcode, a.values[lane], b.values[lane], 32).value_or(0);
            ASSERT_TRUE(holds(result)) << "round " << round << ", opcode " << opcode;
            samples.push_back(result);
        }
    }
}

}  // namespace
}  // namespace frisket::ir
