// Discards a shader's writes to the unbound blocks of sparse buffers, as residencyNonResidentStrict promises.
//
// An unbound block is writable memory full of zeros. Unless the device has enabled sparseResidencyBuffer, no code is
// generated here. If it has, each write tests one flag, which is set only while a partially resident buffer exists.
#pragma once

#include "shader/codegen/addresses.h"
#include "shader/program/shader_io.h"

namespace frisket {

// Call after a store: it puts the zeros back. Undoing a store, instead of masking it, lets it keep its fast forms. Only
// an invocation that races with the store can see the value in between.
void undoUnboundStores(const ShaderInvocation& invocation, const MemoryAccess& access,
                       std::span<const uint32_t> offsets, std::span<const jit::Value> values);

// The lanes of an atomic that are to run. The others get zero.
jit::Mask boundLanesOfAtomic(const ShaderInvocation& invocation, const MemoryAccess& access,
                             std::span<const uint32_t> offsets);

}  // namespace frisket
