// Values that no sane program gives, and a robust device on which touching other memory faults.
#pragma once

#include <cmath>

#include "support/kit.h"
#include "support/memory.h"

namespace frisket::test {

// Beyond any resource of these tests, in both directions. Some overflow once they are multiplied by a stride.
constexpr int32_t kWildIndices[] = {-1,         -2,         -1000,      5000,      0x10000,       0x0fffffff,
                                    0x10000001, 0x3fffffff, 0x40000000, INT32_MAX, INT32_MIN + 1, INT32_MIN};

constexpr float kWildFloats[] = {NAN, -NAN, INFINITY, -INFINITY, 3e38F, -3e38F, 0x1p31F, -1e10F, 1e-40F, -1e-9F, 0, 1};

struct Wild : testing::TestWithParam<GuardSide> {
    // The layer would stop some of this before it reached the driver.
    const Gpu device{{.validation = false, .robustAccess = true}};
    const GuardPages guards{GetParam()};
};

inline std::string guardTestName(const testing::TestParamInfo<GuardSide>& info) {
    return info.param == GuardSide::Before ? "GuardBefore" : "GuardAfter";
}

#define INSTANTIATE_WILD_TESTS(Suite) \
    INSTANTIATE_TEST_SUITE_P(, Suite, testing::Values(GuardSide::Before, GuardSide::After), guardTestName)

}  // namespace frisket::test
