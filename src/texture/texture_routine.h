// A routine for one kind of view, sampler and instruction. They may meet only while the shader runs.
#pragma once

#include "jit/routine.h"
#include "texture/texture_view.h"

namespace frisket {

struct TextureRoutine {
    // `vectors` holds the instruction's operands, and takes its results.
    using Entry = void(const TextureView* view, const SamplerDescriptor* sampler, std::byte* vectors,
                       uint32_t maskBits);

    uint64_t key = 0;  // of the instruction, above that of the sampler
    Entry* entry = nullptr;
    const TextureRoutine* next = nullptr;
    jit::RoutinePtr code;
};

}  // namespace frisket
