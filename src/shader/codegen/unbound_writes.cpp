#include "shader/codegen/unbound_writes.h"

#include "jit/builder/function.h"
#include "shader/description/resources.h"
#include "texture/residency.h"

namespace frisket {
namespace {

bool mayBeUnbound(const ShaderInvocation& invocation, const MemoryAccess& access) {
    return invocation.layout.allowsUnboundBuffers &&
           (access.space == ir::Space::Storage || access.space == ir::Space::Physical);
}

void ifAnyBufferIsUnbound(const ShaderInvocation& invocation, FunctionRef<void()> body) {
    const jit::Pointer sets = JIT_FIELD(invocation.resources, Resources, sets);
    jit::ifThen(JIT_FIELD(sets, BoundSets, hasUnboundBuffers), body, jit::Likelihood::Unlikely);
}

}  // namespace

void undoUnboundStores(const ShaderInvocation& invocation, const MemoryAccess& access,
                       std::span<const uint32_t> offsets, std::span<const jit::Value> values) {
    if (!mayBeUnbound(invocation, access) || values.empty()) return;
    ifAnyBufferIsUnbound(invocation, [&] {
        std::vector<jit::Type> types;
        for (const jit::Value& value : values) types.push_back(value.type());
        const Addresses addresses(access);
        const std::vector<Field> fields = addresses.sortFields(offsets, types);
        const LaneAddresses first = addresses.each(fields.front());
        zeroWhereUnbound(first.addresses, static_cast<uint32_t>(fields.back().end() - fields.front().offset),
                         first.mask);
    });
}

jit::Mask boundLanesOfAtomic(const ShaderInvocation& invocation, const MemoryAccess& access,
                             std::span<const uint32_t> offsets) {
    if (!mayBeUnbound(invocation, access)) return access.mask;
    const jit::Variable lanes(access.mask);
    ifAnyBufferIsUnbound(invocation, [&] {
        // An atomic is aligned, so its first byte tells its block.
        const Addresses addresses(access);
        const LaneAddresses targets = addresses.each(addresses.sortFields(offsets, std::array{jit::kU8})[0]);
        lanes.store(lanesNotUnbound(targets.addresses, targets.mask));
    });
    return lanes.load();
}

}  // namespace frisket
