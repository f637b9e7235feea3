// How one ray shader calls others: through the records of a shader binding table, on the stack of its thread.
#pragma once

#include "base/function_ref.h"
#include "routine/rays/ray_pipeline.h"

namespace frisket {

// Null for a record that lies outside its table. Like a handle of zeros, that has no shaders.
inline const std::byte* findRecord(const RecordTable& table, uint64_t index) {
    const uint64_t offsetBytes = index * table.strideBytes;
    const bool exists = table.data != nullptr && (offsetBytes == 0 || offsetBytes < table.sizeBytes);
    return exists ? table.data + offsetBytes : nullptr;
}

// Runs the shaders of one stage that the lanes' frame.records name: each distinct shader once, for all its lanes.
void callShaders(VkShaderStageFlagBits stage, RayFrame& frame, accel::Lanes lanes);

// A shader's variables are on the thread's stack. When recursion has used a fair part of that, the call runs on a new
// thread while this one waits. That goes on for more levels than any valid pipeline has, and then this throws.
void callShader(const RayShader& shader, RayFrame& frame, accel::Lanes lanes);

[[gnu::always_inline]] inline const std::byte* stackPosition() {
    return static_cast<const std::byte*>(__builtin_frame_address(0));
}

// Does work that generated code has asked for, and that therefore cannot throw. Once a failure is deferred it does no
// more, so that all the shaders on the stack soon return.
void workForShader(FunctionRef<void()> work) noexcept;

}  // namespace frisket
