#include "api/properties/descriptor_properties.h"

#include "api/descriptor/descriptor_set_layout.h"
#include "api/resource/memory.h"

namespace frisket::api {
namespace {

void setBufferProperties(Properties& p) {
    p.combinedImageSamplerDescriptorSingleArray = p.bufferlessPushDescriptors = VK_TRUE;
    p.allowSamplerImageViewPostSubmitCreation = VK_TRUE;
    p.descriptorBufferOffsetAlignment = kDescriptorAlignmentBytes;
    p.maxDescriptorBufferBindings = kMaxDescriptorBuffers;
    p.maxResourceDescriptorBufferBindings = p.maxSamplerDescriptorBufferBindings = kMaxDescriptorBuffers;
    p.maxEmbeddedImmutableSamplerBindings = kMaxDescriptorSets;
    p.maxEmbeddedImmutableSamplers = kMaxPerSetDescriptors;
    p.maxSamplerDescriptorBufferRange = p.maxResourceDescriptorBufferRange = kMaxAllocationBytes;
    p.samplerDescriptorBufferAddressSpaceSize = p.resourceDescriptorBufferAddressSpaceSize =
        p.descriptorBufferAddressSpaceSize = kMaxDescriptorBuffers * kMaxAllocationBytes;

    p.samplerDescriptorSize = sizeof(SamplerDescriptor);
    p.combinedImageSamplerDescriptorSize = sizeof(CombinedImageSamplerDescriptor);
    p.sampledImageDescriptorSize = p.storageImageDescriptorSize = p.inputAttachmentDescriptorSize =
        sizeof(ImageDescriptor);
    p.uniformTexelBufferDescriptorSize = p.robustUniformTexelBufferDescriptorSize = sizeof(ImageDescriptor);
    p.storageTexelBufferDescriptorSize = p.robustStorageTexelBufferDescriptorSize = sizeof(ImageDescriptor);
    p.uniformBufferDescriptorSize = p.robustUniformBufferDescriptorSize = sizeof(BufferDescriptor);
    p.storageBufferDescriptorSize = p.robustStorageBufferDescriptorSize = sizeof(BufferDescriptor);
    p.accelerationStructureDescriptorSize = sizeof(VkDeviceAddress);
}

// The driver reserves no part of a heap.
void setHeapProperties(Properties& p) {
    p.samplerHeapAlignment = p.resourceHeapAlignment = kDescriptorAlignmentBytes;
    p.maxSamplerHeapSize = p.maxResourceHeapSize = kMaxHeapBytes;
    p.heapSamplerDescriptorSize = kHeapSamplerBytes;
    p.imageDescriptorSize = kHeapImageBytes;
    p.bufferDescriptorSize = kHeapBufferBytes;
    p.samplerDescriptorAlignment = p.imageDescriptorAlignment = alignof(void*);
    p.bufferDescriptorAlignment = kHeapBufferBytes;  // The conformance suite takes this for the size.
    p.maxPushDataSize = kMaxPushConstantBytes;
    p.maxDescriptorHeapEmbeddedSamplers = kMaxPerSetDescriptors;
    p.samplerYcbcrConversionCount = 1;
    p.sparseDescriptorHeaps = VK_TRUE;
}

}  // namespace

void setDescriptorMemoryProperties(Properties& properties) {
    setBufferProperties(properties);
    setHeapProperties(properties);
}

}  // namespace frisket::api
