#include "shader/codegen/memory_sharing.h"

#include "shader/codegen/deferred_atomics.h"

namespace frisket {
namespace {

bool isDeviceAtomic(const ir::Node& node) { return node.op == ir::Op::Atomic && node.space != ir::Space::Shared; }

bool readsChangingMemory(const ir::Body& body, const ir::Node& node) {
    if (node.op == ir::Op::Atomic) return isDeviceAtomic(node) && body.scalars[node.firstResult].isUsed;
    return touchesChangingMemory(node) && node.resultCount != 0;
}

}  // namespace

MemorySharing MemorySharing::of(const ir::Body& body) {
    MemorySharing sharing;
    for (const ir::Block& block : body.blocks) {
        for (const ir::Node& node : block.nodes) {
            sharing.contends |= isDeviceAtomic(node);
            sharing.mayWait |= block.loop != ir::kNone && readsChangingMemory(body, node);
        }
    }
    if (DeferredAtomics::commonOperation(body)) sharing.contends = false;
    return sharing;
}

}  // namespace frisket
