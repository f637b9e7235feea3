// Which SPIR-V capabilities and extensions the device's features and extensions allow a module to declare.
//
// Compilers often declare more than a module uses, and such a module runs. So this only explains why one did not.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace frisket {

// Names the first one that the module declares and the device does not offer. Empty if there is none.
std::string describeWhatIsNotOffered(std::span<const uint32_t> spirv);

}  // namespace frisket
