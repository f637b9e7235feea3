// Finds descriptors in the bound heaps, by the mappings of a shader's bindings.
#pragma once

#include "jit/builder/value.h"
#include "shader/description/binding_mapping.h"

namespace frisket {

// `element` counts from the mapping's first binding, and may differ between lanes. A descriptor that would lie beyond
// its heap is a null descriptor. `data` is the push data, or each lane's shader record if the mapping reads that.
class MappedDescriptor {
public:
    MappedDescriptor(const BindingMapping& mapping, jit::Pointer resources, jit::Pointer data, jit::U32s element,
                     jit::Mask mask)
        : mapping_(mapping), resources_(resources), data_(data), element_(element), mask_(mask) {}

    // These throw if the mapping's source cannot give such a thing.
    jit::Pointer image(bool isCombined) const;
    jit::Pointer sampler(bool isCombined) const;
    jit::I64s structure() const;
    struct Buffer {
        jit::Value base;  // A pointer, or a 64-bit integer if the mapping givesAddress.
        jit::Value sizeBytes;
    };
    Buffer buffer() const;

private:
    Buffer heap(uint32_t entry) const;
    jit::Pointer data(const HeapPlace& place, uint32_t sizeBytes) const;
    jit::Value read(jit::Type type, jit::Pointer address) const;
    jit::Value readIndirectly(jit::Type type, const HeapPlace& place, jit::U32s item) const;
    jit::U32s index(const HeapPlace& place) const;
    jit::Pointer descriptor(uint32_t entry, const HeapPlace& place, uint32_t sizeBytes) const;

    const BindingMapping& mapping_;
    jit::Pointer resources_;
    jit::Pointer data_;
    jit::U32s element_;
    jit::Mask mask_;
};

}  // namespace frisket
