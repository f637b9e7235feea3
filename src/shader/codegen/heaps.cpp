#include "shader/codegen/heaps.h"

#include "base/error.h"
#include "jit/builder/ops.h"
#include "shader/description/resources.h"
#include "shader/spirv/instruction.h"

namespace frisket {
namespace {

using namespace jit;

// A null descriptor of any kind.
Pointer zeros() {
    static constexpr std::array<std::byte, sizeof(ImageDescriptor)> kZeros{};
    return constantTable(kZeros);
}

}  // namespace

MappedDescriptor::Buffer MappedDescriptor::heap(uint32_t entry) const {
    const Pointer bounds =
        JIT_ADDRESS(JIT_FIELD(resources_, Resources, sets), BoundSets, memory) + entry * sizeof(void*);
    const Pointer start = loadInvariant(kPointer, bounds);
    return {start, convert(loadInvariant(kPointer, bounds + sizeof(void*)) - start, kU32)};
}

// What the mapping names in the push data or the shader record.
Pointer MappedDescriptor::data(const HeapPlace& place, uint32_t sizeBytes) const {
    if (!mapping_.readsShaderRecord() && uint64_t{place.dataOffsetBytes} + sizeBytes > kMaxPushConstantBytes)
        rejectShader(formatText("a mapping reads push data at %u, beyond maxPushDataSize", place.dataOffsetBytes));
    return data_ + place.dataOffsetBytes;
}

Value MappedDescriptor::read(Type type, Pointer address) const {
    return address.isScalar() ? loadInvariant(type, address) : gather(type, address, mask_);
}

// A pointer that may lead to several buffers has them all found, so an address that was never pushed must do no harm.
Value MappedDescriptor::readIndirectly(Type type, const HeapPlace& place, U32s item) const {
    const Pointer items = read(kPointer, data(place, sizeof(VkDeviceAddress)));
    const Pointer address = items + place.addressOffsetBytes + item * type.sizeBytes();
    return read(type, select(items != zero(kPointer), address, zeros()));
}

U32s MappedDescriptor::index(const HeapPlace& place) const {
    switch (mapping_.source) {
        case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT: return zero(kU32);
        case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_SHADER_RECORD_INDEX_EXT:
        case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT: return read(kU32, data(place, sizeof(uint32_t)));
        case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT: return readIndirectly(kU32, place, zero(kU32));
        case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT:
            return readIndirectly(kU32, place, element_);
        default: rejectShader(formatText("mapping source %u cannot give a descriptor here", mapping_.source));
    }
}

Pointer MappedDescriptor::descriptor(uint32_t entry, const HeapPlace& place, uint32_t sizeBytes) const {
    const U32s offsetBytes = ((index(place) >> place.indexShift) & place.indexMask) * place.indexStrideBytes +
                             element_ * place.arrayStrideBytes + place.heapOffsetBytes;
    const Buffer whole = heap(entry);
    const Mask isInside = offsetBytes < max(whole.sizeBytes, sizeBytes - 1) - (sizeBytes - 1);
    return select(isInside, whole.base + offsetBytes.asSigned(), zeros());
}

Pointer MappedDescriptor::image(bool isCombined) const {
    return descriptor(kResourceHeapEntry, isCombined ? mapping_.combinedImagePlace : mapping_.place, kHeapImageBytes);
}

Pointer MappedDescriptor::sampler(bool isCombined) const {
    if (mapping_.hasEmbeddedSampler) return constantTable(mapping_.embeddedSampler);
    const HeapPlace& place = isCombined ? mapping_.combinedSamplerPlace : mapping_.place;
    const Pointer sampler = read(kPointer, descriptor(kSamplerHeapEntry, place, kHeapSamplerBytes));
    return select(sampler != zero(kPointer), sampler, zeros());
}

// A heap holds a structure as a buffer that starts at its address.
I64s MappedDescriptor::structure() const { return bitcast(buffer().base, kI64); }

MappedDescriptor::Buffer MappedDescriptor::buffer() const {
    const HeapPlace& place = mapping_.place;
    switch (mapping_.source) {
        case VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT: {
            const bool isOfSamplers = mapping_.resourceMask == VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT;
            const Buffer whole = heap(isOfSamplers ? kSamplerHeapEntry : kResourceHeapEntry);
            const U32s pushedBytes = read(kU32, data(place, sizeof(uint32_t))) * place.indexStrideBytes;
            const U32s offsetBytes = min(pushedBytes + place.heapOffsetBytes, whole.sizeBytes);
            return {whole.base + offsetBytes, whole.sizeBytes - offsetBytes};
        }
        case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT:
            return {data(place, 0), constant(kI32, kMaxPushConstantBytes - place.dataOffsetBytes)};
        case VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_DATA_EXT: return {bitcast(data(place, 0), kI64), zero(kI32)};
        case VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT:
        case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT:
            return {read(kI64, data(place, sizeof(VkDeviceAddress))), zero(kI32)};
        case VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT:
            return {readIndirectly(kI64, place, zero(kU32)), zero(kI32)};
        default: break;
    }
    const Pointer found = descriptor(kResourceHeapEntry, place, kHeapBufferBytes);
    return {read(kPointer, JIT_ADDRESS(found, BufferDescriptor, data)),
            read(kI32, JIT_ADDRESS(found, BufferDescriptor, sizeBytes))};
}

}  // namespace frisket
