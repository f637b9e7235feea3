#include "routine/resource_use.h"

#include <algorithm>

#include "base/jobs/footprint.h"
#include "base/jobs/job_queue.h"
#include "base/unaligned.h"
#include "shader/program/program.h"
#include "texture/descriptor.h"

namespace frisket {
namespace {

constexpr uint32_t kMaxListedDescriptors = 64;

void addBuffer(AddressSet& addresses, const std::byte* descriptor, uint32_t dynamicOffsetBytes) {
    const auto buffer = loadUnaligned<BufferDescriptor>(descriptor);
    if (buffer.data) addresses.add(buffer.data + dynamicOffsetBytes, buffer.sizeBytes);
}

void addImage(AddressSet& addresses, const std::byte* descriptor) {
    static_assert(offsetof(CombinedImageSamplerDescriptor, image) == 0);
    const auto image = loadUnaligned<ImageDescriptor>(descriptor);
    if (!image.data) return;
    if (image.reachAfter == 0) return addresses.addEverything();
    addresses.add(image.data - image.reachBefore * ImageDescriptor::kReachUnitBytes,
                  (size_t{image.reachBefore} + image.reachAfter) * ImageDescriptor::kReachUnitBytes);
}

// An acceleration structure leads to others, so a shader that reads one is taken to read anything.
bool leadsToMemory(VkDescriptorType type) {
    return type != VK_DESCRIPTOR_TYPE_SAMPLER && type != VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK &&
           type != VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR;
}

}  // namespace

ResourceUse::ResourceUse(std::initializer_list<const ShaderProgram*> shaders, const ResourceLayout& layout) {
    for (const ShaderProgram* shader : shaders) {
        if (shader) addShader(shader->reflection(), layout);
    }
}

void ResourceUse::addShader(const Reflection& shader, const ResourceLayout& layout) {
    readsAnything_ |= shader.usesDeviceAddresses || shader.readsStructures;
    writesAnything_ |= shader.usesDeviceAddresses && shader.hasSideEffects;
    for (const BindingName& name : shader.bindings) {
        const BindingLayout* binding = layout.find(name.set, name.binding);
        if (!binding || (binding->home == BindingHome::Set && !leadsToMemory(binding->type))) continue;
        const bool isWritten = std::ranges::count(shader.writtenBindings, name) != 0;
        if ((leadsToMemory(binding->type) && binding->count > kMaxListedDescriptors) ||
            binding->type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT || binding->home == BindingHome::VariableBuffer) {
            (isWritten ? writesAnything_ : readsAnything_) = true;
        } else {
            bindings_.push_back({*binding, name.set, layout.isLastOfSet(name.set, *binding), isWritten});
        }
    }
}

void ResourceUse::addTo(MemoryFootprint& footprint, const BoundSets& sets, JobQueue& jobs) const {
    if (readsAnything_) footprint.reads.addEverything();
    if (writesAnything_) footprint.writes.addEverything();
    for (const auto& [binding, set, isLastOfSet, isWritten] : bindings_) {
        AddressSet& addresses = isWritten ? footprint.writes : footprint.reads;
        if (addresses.holdsEverything() || !sets.memory[set]) continue;
        if (binding.home == BindingHome::Buffer) {
            const std::byte* descriptors = sets.memory[set] + binding.offsetBytes;
            const size_t sizeBytes = size_t{binding.count} * binding.strideBytes;
            footprint.reads.add(descriptors, sizeBytes);
            if (!leadsToMemory(binding.type)) continue;
            if (!jobs.isIdle()) jobs.finishWriters(descriptors, sizeBytes);
        }
        const uint32_t missingCount = isLastOfSet ? std::min(sets.missingCounts[set], binding.count - 1) : 0;
        for (uint32_t i = 0; i < binding.count - missingCount; ++i) {
            const std::byte* descriptor = sets.memory[set] + binding.offsetBytes + size_t{i} * binding.strideBytes;
            switch (binding.type) {
                case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
                case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER: addBuffer(addresses, descriptor, 0); break;
                case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
                case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC: {
                    const uint32_t* offsets = sets.dynamicOffsets[set];
                    addBuffer(addresses, descriptor, offsets ? offsets[binding.dynamicIndex + i] : 0);
                    break;
                }
                default: addImage(addresses, descriptor);
            }
        }
    }
}

}  // namespace frisket
