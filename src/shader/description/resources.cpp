#include "shader/description/resources.h"

namespace frisket {

const BindingLayout* ResourceLayout::find(uint32_t set, uint32_t binding) const {
    if (set >= sets.size()) return nullptr;
    for (const BindingLayout& layout : sets[set]) {
        if (layout.binding == binding) return &layout;
    }
    return nullptr;
}

Hash128 ResourceLayout::hash() const {
    Hasher hasher;
    for (const std::vector<BindingLayout>& set : sets) hasher.add(set);
    return hasher.add(robustBufferAccess).finish();
}

}  // namespace frisket
