// Finds descriptors in the bound sets.
#pragma once

#include <cstdint>

#include "jit/builder/value.h"
#include "shader/description/resources.h"

namespace frisket {

// An element of a binding. The index may differ between lanes, and one beyond the binding stands for its last element.
class BoundDescriptor {
public:
    // Throws if the layout has no such binding.
    BoundDescriptor(const ResourceLayout& layout, jit::Pointer resources, uint32_t set, uint32_t binding,
                    jit::Value index);

    // These throw if the binding holds another kind of descriptor.
    jit::Pointer image() const;
    jit::Pointer sampler(bool isCombined) const;
    jit::I64s structure(jit::Mask mask) const;
    struct Buffer {
        jit::Pointer base;
        jit::Value sizeBytes;
    };
    Buffer buffer(jit::Mask mask) const;

private:
    jit::Pointer setMemory() const;
    jit::Value allocatedCount() const;
    jit::Pointer address() const;
    [[noreturn]] void rejectAs(const char* use) const;

    jit::Pointer sets_;  // a BoundSets
    uint32_t set_;
    const BindingLayout* binding_;
    bool isLastOfSet_ = false;
    jit::Value index_;
};

}  // namespace frisket
