// A compiled routine as bytes, for the disk cache and for VkPipelineCache. Private to jit/.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/hash.h"

namespace frisket::jit {

struct RoutineImage {
    Hash128 key;
    std::string name;
    std::vector<std::byte> object;

    // Such as "fragment-1a2b3c4d", for logs, dumps and profiles.
    std::string label() const { return name + "-" + key.hex().substr(0, 8); }

    std::vector<std::byte> serialize() const;
    // Nothing if the bytes are damaged, or were made where `compatibility()` differs.
    static std::optional<RoutineImage> parse(std::span<const std::byte> bytes);

    // Of the driver's binary, the target and the settings that change code.
    static Hash128 compatibility();
};

}  // namespace frisket::jit
