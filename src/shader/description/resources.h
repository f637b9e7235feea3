// What a shader can reach: the layout that it is compiled against, and the bindings that it runs with.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/hash.h"
#include "shader/description/reflection.h"

namespace frisket {

inline constexpr uint32_t kMaxDescriptorSets = 8;
inline constexpr uint32_t kMaxPushConstantBytes = 256;

enum class BindingHome : uint32_t {
    Set,             // Memory of the driver's, which no command writes.
    Buffer,          // A descriptor buffer.
    VariableBuffer,  // The same, with a count that only the program knows.
};

// Element i of a binding lies at offsetBytes + i * strideBytes in its set's memory, as one of the descriptors of
// texture/descriptor.h. An inline uniform block's data lies there itself, and its count is its size in bytes.
struct BindingLayout {
    uint32_t binding = 0;
    VkDescriptorType type = VK_DESCRIPTOR_TYPE_SAMPLER;
    uint32_t count = 0;
    uint32_t strideBytes = 0;
    uint64_t offsetBytes = 0;
    uint32_t dynamicIndex = 0;  // Of element 0 among the dynamic offsets of its own set.
    BindingHome home = BindingHome::Set;
};

struct ResourceLayout {
    std::array<std::vector<BindingLayout>, kMaxDescriptorSets> sets;
    bool robustBufferAccess = false;
    bool allowsUnboundBuffers = false;  // the device can have partially resident buffers

    // Null when the set has no such binding.
    const BindingLayout* find(uint32_t set, uint32_t binding) const;
    // Only that one can have a variable count.
    bool isLastOfSet(uint32_t set, const BindingLayout& binding) const { return &binding == &sets[set].back(); }
    // Of all that a shader with these bindings can tell. Layouts that differ elsewhere share its code.
    Hash128 hash(std::span<const BindingName> usedBindings) const;
};

// Heaps take the place of all sets. These entries of BoundSets::memory hold their starts, and the next ones their ends.
inline constexpr uint32_t kResourceHeapEntry = 0;
inline constexpr uint32_t kSamplerHeapEntry = 2;
inline constexpr uint32_t kMaxHeapBytes = 1U << 30;

struct BoundSets {
    std::array<const std::byte*, kMaxDescriptorSets> memory{};
    std::array<const uint32_t*, kMaxDescriptorSets> dynamicOffsets{};
    // How many of the declared elements of a set's last binding were not allocated, because its count is variable.
    std::array<uint32_t, kMaxDescriptorSets> missingCounts{};
    // Whether a partially resident buffer exists. Only then do stores look at where they go.
    bool hasUnboundBuffers = false;
};

struct PushConstants {
    alignas(8) std::array<std::byte, kMaxPushConstantBytes> bytes{};
};

// Read by generated code. What the pointers name must outlive the draws and dispatches that use it. The two parts lie
// apart so that a change to one does not copy the other.
struct Resources {
    const BoundSets* sets = nullptr;
    const PushConstants* pushConstants = nullptr;
};

}  // namespace frisket
