// The values that a pipeline gives to the specialisation constants of one module.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <map>
#include <span>

#include "base/hash.h"

namespace frisket {

// The bits of each constant, by its SpecId.
using Specialization = std::map<uint32_t, uint64_t>;

// Leaves out what the module does not declare: programs pass one `info` to all stages, and a constant of one stage must
// not make another compile again. `info` may be null, and `spirv` need not be valid.
Specialization specializationOf(std::span<const uint32_t> spirv, const VkSpecializationInfo* info);

Hash128 hashOf(const Specialization& specialization);

}  // namespace frisket
