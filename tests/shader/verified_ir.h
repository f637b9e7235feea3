// Every shader that a test of this program lowers goes through the verifier, and a fault fails that test.
#pragma once

#include <cstddef>

namespace frisket::test {

// While one lives, modules may be invalid, so only ir::Rules::Structure is checked.
class InvalidModules {
public:
    InvalidModules();
    ~InvalidModules();
    InvalidModules(const InvalidModules&) = delete;
    InvalidModules& operator=(const InvalidModules&) = delete;
};

size_t verifiedShaderCount();

}  // namespace frisket::test
