#include "shader/description/resources.h"

namespace frisket {

const BindingLayout* ResourceLayout::find(uint32_t set, uint32_t binding) const {
    if (set >= sets.size()) return nullptr;
    for (const BindingLayout& layout : sets[set]) {
        if (layout.binding == binding) return &layout;
    }
    return nullptr;
}

Hash128 ResourceLayout::hash(std::span<const BindingName> usedBindings) const {
    Hasher hasher;
    for (const BindingName& name : usedBindings) {
        const BindingLayout* const binding = find(name.set, name.binding);
        hasher.add(binding != nullptr);
        if (binding) hasher.add(*binding).add(binding->count > 1 && isLastOfSet(name.set, *binding));
    }
    return hasher.add(robustBufferAccess).add(allowsUnboundBuffers).finish();
}

}  // namespace frisket
