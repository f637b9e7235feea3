// A routine as bytes, for the disk cache and for VkPipelineCache.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/hash.h"

namespace frisket::jit {

struct RoutineImage {
    enum class Form : uint8_t {
        Other,  // not a routine: see jit::keepOnDisk
        Ir,     // as encodeCode gives it
        Object  // LLVM's ELF object
    };

    Hash128 key;
    std::string name;
    std::vector<std::byte> bytes;
    Form form = Form::Other;
    uint32_t instructionCount = 0;  // of the IR

    // Such as "fragment-1a2b3c4d", for logs, dumps and profiles.
    std::string label() const { return name + "-" + key.hex().substr(0, 8); }

    std::vector<std::byte> serialize() const;
    size_t serializedBytes() const;
    // Nothing if the bytes are damaged, or were made where `compatibility()` differs.
    static std::optional<RoutineImage> parse(std::span<const std::byte> serialized);

    // Of the driver's binary, the target and the settings that change code.
    static Hash128 compatibility();
};

}  // namespace frisket::jit
