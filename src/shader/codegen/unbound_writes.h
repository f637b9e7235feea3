// Discards a shader's writes to the unbound blocks of sparse buffers, as residencyNonResidentStrict promises.
//
// Such a block is memory of zeros that can be written. Unless the device has enabled sparseResidencyBuffer, there is no
// code for this. If it has, a write tests one flag, which is down for as long as no such buffer exists.
#pragma once

#include "shader/codegen/addresses.h"
#include "shader/program/shader_io.h"

namespace frisket {

// To follow a store, which so keeps its fast forms. Only an invocation that races with it can see the value meanwhile.
void undoUnboundStores(const ShaderInvocation& invocation, const MemoryAccess& access,
                       std::span<const uint32_t> offsets, std::span<const jit::Value> values);

// The lanes of an atomic that are to run. The others get zero.
jit::Mask boundLanesOfAtomic(const ShaderInvocation& invocation, const MemoryAccess& access,
                             std::span<const uint32_t> offsets);

}  // namespace frisket
