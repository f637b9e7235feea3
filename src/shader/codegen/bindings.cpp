#include "shader/codegen/bindings.h"

#include <algorithm>

#include "base/error.h"
#include "jit/builder/ops.h"
#include "shader/spirv/instruction.h"
#include "texture/descriptor.h"

namespace frisket {

BoundDescriptor::BoundDescriptor(const ResourceLayout& layout, jit::Pointer resources, uint32_t set, uint32_t binding,
                                 jit::Value index)
    : sets_(JIT_FIELD(resources, Resources, sets)), set_(set), binding_(layout.find(set, binding)) {
    if (binding_ == nullptr) rejectShader(formatText("the pipeline layout has no binding %u in set %u", binding, set));
    isLastOfSet_ = layout.isLastOfSet(set, *binding_);
    index_ = jit::knownBits(index) == 0 ? index : jit::min(index.asUnsigned(), allocatedCount() - 1).asSigned();
}

jit::Pointer BoundDescriptor::setMemory() const {
    return jit::loadInvariant(jit::kPointer, sets_ + (offsetof(BoundSets, memory) + set_ * sizeof(void*)));
}

jit::Value BoundDescriptor::allocatedCount() const {
    const jit::Value declared = jit::constant(jit::kU32, std::max(binding_->count, 1U));
    if (!isLastOfSet_ || binding_->count <= 1) return declared;
    const jit::Pointer missingCounts = JIT_ADDRESS(sets_, BoundSets, missingCounts);
    return declared - jit::loadInvariant(jit::kU32, missingCounts + set_ * sizeof(uint32_t));
}

void BoundDescriptor::rejectAs(const char* use) const {
    rejectShader(formatText("binding %u of set %u is used as %s, but has descriptor type %u", binding_->binding, set_,
                            use, binding_->type));
}

jit::Pointer BoundDescriptor::address() const {
    // Lanes gather fastest by signed 32-bit offsets, which reach all of any binding but a huge one.
    const bool isHuge = uint64_t{binding_->count} * binding_->strideBytes > INT32_MAX;
    const jit::Value index = isHuge ? jit::convert(index_, jit::kI64) : index_;
    return setMemory() + binding_->offsetBytes + index * binding_->strideBytes;
}

jit::Pointer BoundDescriptor::image() const {
    switch (binding_->type) {
        case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
            return JIT_ADDRESS(address(), CombinedImageSamplerDescriptor, image);
        case VK_DESCRIPTOR_TYPE_MUTABLE_EXT:
        case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
        case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
        case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
        case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return address();
        default: rejectAs("an image");
    }
}

jit::Pointer BoundDescriptor::sampler(bool isCombined) const {
    switch (binding_->type) {
        case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
            return JIT_ADDRESS(address(), CombinedImageSamplerDescriptor, sampler);
        case VK_DESCRIPTOR_TYPE_SAMPLER: return address();
        case VK_DESCRIPTOR_TYPE_MUTABLE_EXT:
            if (binding_->home != BindingHome::Set && !isCombined) return address();
            if (binding_->strideBytes == sizeof(CombinedImageSamplerDescriptor)) {
                return JIT_ADDRESS(address(), CombinedImageSamplerDescriptor, sampler);
            }
            [[fallthrough]];
        // GLSL uses a combined image and sampler even for a fetch, so the binding may have no sampler. It is then never
        // read.
        case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
        case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER: {
            static constexpr SamplerDescriptor kNoSampler;
            return jit::constantTable(&kNoSampler, sizeof kNoSampler);
        }
        default: rejectAs("a sampler");
    }
}

jit::I64s BoundDescriptor::structure(jit::Mask mask) const {
    if (binding_->type != VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR &&
        binding_->type != VK_DESCRIPTOR_TYPE_MUTABLE_EXT)
        rejectAs("an acceleration structure");
    const jit::Pointer source = JIT_ADDRESS(address(), StructureDescriptor, address);
    return source.isScalar() ? jit::loadInvariant(jit::kI64, source) : jit::gather(jit::kI64, source, mask);
}

BoundDescriptor::Buffer BoundDescriptor::buffer(jit::Mask mask) const {
    bool isDynamic = false;
    switch (binding_->type) {
        case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: return {address(), allocatedCount().asSigned()};
        case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
        case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC: isDynamic = true; break;
        case VK_DESCRIPTOR_TYPE_MUTABLE_EXT:
        case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
        case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER: break;
        default: rejectAs("a buffer");
    }
    const auto read = [&](jit::Type type, jit::Pointer source) {
        return source.isScalar() ? jit::loadInvariant(type, source) : jit::gather(type, source, mask);
    };
    const jit::Pointer descriptor = address();
    Buffer buffer{read(jit::kPointer, JIT_ADDRESS(descriptor, BufferDescriptor, data)),
                  read(jit::kI32, JIT_ADDRESS(descriptor, BufferDescriptor, sizeBytes))};
    if (isDynamic) {
        const jit::Value offsets =
            read(jit::kPointer, sets_ + (offsetof(BoundSets, dynamicOffsets) + set_ * sizeof(void*)));
        buffer.base = buffer.base + read(jit::kU32, offsets + (index_ + binding_->dynamicIndex) * sizeof(uint32_t));
    }
    return buffer;
}

}  // namespace frisket
