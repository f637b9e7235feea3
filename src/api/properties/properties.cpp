// The device's limits and other properties.
#include <cstdio>
#include <cstring>

#include "api/core/capabilities.h"
#include "api/descriptor/descriptor_set_layout.h"
#include "api/device/driver_uuid.h"
#include "api/properties/command_properties.h"
#include "api/properties/descriptor_properties.h"
#include "api/properties/image_properties.h"
#include "api/properties/ray_properties.h"
#include "api/properties/shader_properties.h"
#include "api/properties/shading_rate_properties.h"
#include "api/resource/image_limits.h"
#include "api/resource/memory.h"
#include "base/settings.h"
#include "jit/routine.h"
#include "render/description/geometry_draw.h"
#include "routine/tess_geometry_routines.h"
#include "shader/program/program.h"

namespace frisket::api {
namespace {

// Frisket has no ID from PCI or from Khronos, and borrows none.
constexpr uint32_t kVendorId = 0;
constexpr uint32_t kDeviceId = 0;

// Descriptors are plain memory, so every count of them has the same generous limit.
constexpr uint32_t kMaxDescriptors = kMaxPerSetDescriptors;
constexpr uint32_t kBufferOffsetAlignmentBytes = 16;

void setUuid(uint8_t (&uuid)[VK_UUID_SIZE], const Hash128& hash) { std::memcpy(uuid, &hash, VK_UUID_SIZE); }

void setIdentity(Properties& p) {
    p.apiVersion = VK_MAKE_API_VERSION(0, 1, settings().apiMinorVersion, VK_API_VERSION_PATCH(kApiVersion));
    p.driverVersion = VK_MAKE_API_VERSION(0, FRISKET_VERSION_MAJOR, FRISKET_VERSION_MINOR, FRISKET_VERSION_PATCH);
    p.vendorID = kVendorId;
    p.deviceID = kDeviceId;
    p.deviceType = settings().deviceType;
    if (settings().claimsConformance)
        p.conformanceVersion = {VK_API_VERSION_MAJOR(kApiVersion), VK_API_VERSION_MINOR(kApiVersion), 0, 0};
    std::snprintf(p.deviceName, sizeof p.deviceName, "Frisket (%s, %u lanes)", isaName(settings().isa),
                  settings().lanes);
    std::snprintf(p.driverName, sizeof p.driverName, "Frisket");
    std::snprintf(p.driverInfo, sizeof p.driverInfo, "Frisket " FRISKET_VERSION "%s",
                  settings().claimsConformance ? ", not certified by Khronos" : "");
    setUuid(p.pipelineCacheUUID, jit::RoutineCache::compatibilityHash());
    setUuid(p.deviceUUID, Hasher().add("Frisket device").finish());
    setUuid(p.driverUUID, driverUuid());
}

void setResourceLimits(VkPhysicalDeviceLimits& l) {
    l.maxImageDimension1D = l.maxImageDimension2D = kMaxImageDimension2D;
    l.maxImageDimension3D = kMaxImageDimension3D;
    l.maxImageDimensionCube = kMaxImageDimensionCube;
    l.maxImageArrayLayers = kMaxImageArrayLayers;
    l.maxTexelBufferElements = 1u << 27;
    l.maxUniformBufferRange = 1u << 16;
    l.maxStorageBufferRange = 1u << 30;
    l.maxPushConstantsSize = kMaxPushConstantBytes;
    l.maxMemoryAllocationCount = UINT32_MAX;
    l.maxSamplerAllocationCount = kMaxDescriptors;
    l.bufferImageGranularity = 1;
    l.minMemoryMapAlignment = l.nonCoherentAtomSize = kMemoryAlignmentBytes;
    l.minTexelBufferOffsetAlignment = kBufferOffsetAlignmentBytes;
    l.minUniformBufferOffsetAlignment = l.minStorageBufferOffsetAlignment = kBufferOffsetAlignmentBytes;
    l.optimalBufferCopyOffsetAlignment = l.optimalBufferCopyRowPitchAlignment = kMemoryAlignmentBytes;
    l.discreteQueuePriorities = 2;
    l.timestampComputeAndGraphics = VK_TRUE;
    l.timestampPeriod = 1;
}

void setDescriptorLimits(Properties& p) {
    VkPhysicalDeviceLimits& l = p.limits;
    for (uint32_t* limit : {&l.maxPerStageDescriptorSamplers,
                            &l.maxPerStageDescriptorUniformBuffers,
                            &l.maxPerStageDescriptorStorageBuffers,
                            &l.maxPerStageDescriptorSampledImages,
                            &l.maxPerStageDescriptorStorageImages,
                            &l.maxPerStageResources,
                            &l.maxDescriptorSetSamplers,
                            &l.maxDescriptorSetUniformBuffers,
                            &l.maxDescriptorSetStorageBuffers,
                            &l.maxDescriptorSetSampledImages,
                            &l.maxDescriptorSetStorageImages,
                            &l.maxDescriptorSetInputAttachments,
                            &l.maxFragmentCombinedOutputResources,
                            &l.maxDescriptorSetUniformBuffersDynamic,
                            &l.maxDescriptorSetStorageBuffersDynamic,
                            &p.maxPerSetDescriptors,
                            &p.maxDescriptorSetTotalUniformBuffersDynamic,
                            &p.maxDescriptorSetTotalStorageBuffersDynamic,
                            &p.maxDescriptorSetUpdateAfterBindUniformBuffersDynamic,
                            &p.maxDescriptorSetUpdateAfterBindStorageBuffersDynamic,
                            &p.maxDescriptorSetUpdateAfterBindTotalUniformBuffersDynamic,
                            &p.maxDescriptorSetUpdateAfterBindTotalStorageBuffersDynamic,
                            &p.maxPerStageDescriptorUpdateAfterBindSamplers,
                            &p.maxPerStageDescriptorUpdateAfterBindUniformBuffers,
                            &p.maxPerStageDescriptorUpdateAfterBindStorageBuffers,
                            &p.maxPerStageDescriptorUpdateAfterBindSampledImages,
                            &p.maxPerStageDescriptorUpdateAfterBindStorageImages,
                            &p.maxPerStageDescriptorUpdateAfterBindInputAttachments,
                            &p.maxPerStageUpdateAfterBindResources,
                            &p.maxDescriptorSetUpdateAfterBindSamplers,
                            &p.maxDescriptorSetUpdateAfterBindUniformBuffers,
                            &p.maxDescriptorSetUpdateAfterBindStorageBuffers,
                            &p.maxDescriptorSetUpdateAfterBindSampledImages,
                            &p.maxDescriptorSetUpdateAfterBindStorageImages,
                            &p.maxDescriptorSetUpdateAfterBindInputAttachments}) {
        *limit = kMaxDescriptors;
    }
    l.maxBoundDescriptorSets = kMaxDescriptorSets;
    l.maxPerStageDescriptorInputAttachments = kMaxInputAttachments;
    p.maxDescriptorSetTotalBuffersDynamic = p.maxDescriptorSetUpdateAfterBindTotalBuffersDynamic = 2 * kMaxDescriptors;
    p.maxUpdateAfterBindDescriptorsInAllPools = UINT32_MAX;
    p.robustBufferAccessUpdateAfterBind = VK_TRUE;
    p.maxCustomBorderColorSamplers = kMaxDescriptors;
    p.maxPushDescriptors = 32;  // each push copies the whole set

    constexpr uint32_t kMaxInlineBlocks = 8;
    p.maxInlineUniformBlockSize = kMaxInlineUniformBlockBytes;
    p.maxInlineUniformTotalSize = kMaxDescriptorSets * kMaxInlineBlocks * kMaxInlineUniformBlockBytes;
    p.maxPerStageDescriptorInlineUniformBlocks = p.maxDescriptorSetInlineUniformBlocks = kMaxInlineBlocks;
    p.maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks = kMaxInlineBlocks;
    p.maxDescriptorSetUpdateAfterBindInlineUniformBlocks = kMaxInlineBlocks;
}

void setShaderLimits(VkPhysicalDeviceLimits& l) {
    l.maxVertexInputAttributes = kMaxVertexAttributes;
    l.maxVertexInputBindings = kMaxVertexBindings;
    l.maxVertexInputAttributeOffset = 2047;
    l.maxVertexInputBindingStride = 2048;
    l.maxVertexOutputComponents = l.maxFragmentInputComponents = kMaxInterfaceLocations * 4;
    l.maxFragmentOutputAttachments = l.maxColorAttachments = kMaxColorAttachments;
    l.maxFragmentDualSrcAttachments = 2;
    l.maxClipDistances = l.maxCullDistances = l.maxCombinedClipAndCullDistances = 8;
    l.maxComputeSharedMemorySize = 32768;
    l.maxComputeWorkGroupInvocations = kMaxWorkgroupInvocations;
    for (uint32_t& count : l.maxComputeWorkGroupCount) count = 65535;
    for (uint32_t& size : l.maxComputeWorkGroupSize) size = kMaxWorkgroupInvocations;
    l.subTexelPrecisionBits = l.mipmapPrecisionBits = 8;
    l.maxSamplerLodBias = kMaxSamplerLodBias;
    l.maxSamplerAnisotropy = kMaxSamplerAnisotropy;
    l.minTexelOffset = l.minTexelGatherOffset = -32;
    l.maxTexelOffset = l.maxTexelGatherOffset = 31;
    l.minInterpolationOffset = -2;
    l.maxInterpolationOffset = 2;
    l.subPixelInterpolationOffsetBits = 8;
}

void setStageLimits(Properties& p) {
    constexpr uint32_t kComponents = kMaxInterfaceLocations * 4;
    VkPhysicalDeviceLimits& l = p.limits;
    l.maxTessellationGenerationLevel = kMaxTessellationLevel;
    l.maxTessellationPatchSize = kMaxPatchVertices;
    l.maxTessellationControlPerVertexInputComponents = l.maxTessellationControlPerVertexOutputComponents = kComponents;
    l.maxTessellationControlPerPatchOutputComponents = kComponents;
    l.maxTessellationControlTotalOutputComponents = (kMaxPatchVertices + 1) * kComponents;
    l.maxTessellationEvaluationInputComponents = l.maxTessellationEvaluationOutputComponents = kComponents;
    l.maxGeometryShaderInvocations = kMaxGeometryInvocations;
    l.maxGeometryInputComponents = l.maxGeometryOutputComponents = kComponents;
    l.maxGeometryOutputVertices = l.maxGeometryTotalOutputComponents = kMaxGeometryOutputVertices;

    p.maxTransformFeedbackStreams = kMaxVertexStreams;
    p.maxTransformFeedbackBuffers = kMaxFeedbackBuffers;
    p.maxTransformFeedbackBufferSize = UINT32_MAX;  // a counter has 32 bits
    p.maxTransformFeedbackStreamDataSize = p.maxTransformFeedbackBufferDataSize = 2048;
    p.maxTransformFeedbackBufferDataStride = 2048;
    p.transformFeedbackQueries = p.transformFeedbackDraw = VK_TRUE;
    p.transformFeedbackStreamsLinesTriangles = p.transformFeedbackRasterizationStreamSelect = VK_TRUE;
    p.provokingVertexModePerPipeline = p.transformFeedbackPreservesTriangleFanProvokingVertex = VK_TRUE;
    p.lineSubPixelPrecisionBits = kSubpixelBits;
}

void setRasterizerLimits(VkPhysicalDeviceLimits& l) {
    l.maxDrawIndexedIndexValue = l.maxDrawIndirectCount = UINT32_MAX;
    l.subPixelPrecisionBits = l.viewportSubPixelBits = kSubpixelBits;
    l.maxViewports = kMaxViewports;
    l.maxViewportDimensions[0] = l.maxViewportDimensions[1] = kMaxImageDimension2D;
    l.viewportBoundsRange[0] = -2.0f * kMaxImageDimension2D;
    l.viewportBoundsRange[1] = 2.0f * kMaxImageDimension2D;
    l.maxFramebufferWidth = l.maxFramebufferHeight = kMaxImageDimension2D;
    l.maxFramebufferLayers = kMaxImageArrayLayers;
    l.framebufferColorSampleCounts = l.framebufferNoAttachmentsSampleCounts = kSampleCounts;
    l.framebufferDepthSampleCounts = l.framebufferStencilSampleCounts = kSampleCounts;
    l.sampledImageColorSampleCounts = l.sampledImageIntegerSampleCounts = l.storageImageSampleCounts = kSampleCounts;
    l.sampledImageDepthSampleCounts = l.sampledImageStencilSampleCounts = kSampleCounts;
    l.maxSampleMaskWords = 1;
    l.pointSizeRange[0] = l.lineWidthRange[0] = 1;
    l.pointSizeRange[1] = kMaxPointSize;
    l.lineWidthRange[1] = kMaxLineWidth;
    l.pointSizeGranularity = l.lineWidthGranularity = 1.0f / 128;  // each side moves by a sub-pixel
    l.strictLines = l.standardSampleLocations = VK_TRUE;
}

void setRenderingProperties(Properties& p) {
    p.pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_USER_CLIP_PLANES_ONLY;
    p.polygonModePointSize = VK_TRUE;
    p.supportsNonZeroFirstInstance = p.nativeUnalignedPerformance = VK_TRUE;
    p.defaultVertexAttributeValue = VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ZERO_KHR;
    p.maxCommandBufferNestingLevel = 4096;  // each level takes a frame of the queue's stack
    p.dynamicRenderingLocalReadDepthStencilAttachments = p.dynamicRenderingLocalReadMultisampledAttachments = VK_TRUE;
    p.separateDepthStencilAttachmentAccess = VK_TRUE;
    p.maxVertexAttribDivisor = p.maxMultiDrawCount = UINT32_MAX;
    p.dynamicPrimitiveTopologyUnrestricted = VK_TRUE;
    p.maxMultiviewViewCount = kMaxViews;
    p.maxMultiviewInstanceIndex = INT32_MAX;
    p.supportedStencilResolveModes =
        VK_RESOLVE_MODE_SAMPLE_ZERO_BIT | VK_RESOLVE_MODE_MIN_BIT | VK_RESOLVE_MODE_MAX_BIT;
    p.supportedDepthResolveModes = p.supportedStencilResolveModes | VK_RESOLVE_MODE_AVERAGE_BIT;
    p.independentResolveNone = p.independentResolve = VK_TRUE;
    p.framebufferIntegerColorSampleCounts = kSampleCounts;
    p.filterMinmaxSingleComponentFormats = p.filterMinmaxImageComponentMapping = VK_TRUE;
    // A library compiles its own shaders, and a fast link leaves the rest to the first draw.
    p.graphicsPipelineLibraryFastLinking = VK_TRUE;
    p.graphicsPipelineLibraryIndependentInterpolationDecoration = VK_TRUE;
}

void setFragmentProperties(Properties& p) {
    p.earlyFragmentMultisampleCoverageAfterSampleCounting = p.earlyFragmentSampleMaskTestBeforeSampleCounting = VK_TRUE;
    p.sampleLocationSampleCounts = kSampleCounts & ~VK_SAMPLE_COUNT_1_BIT;
    p.maxSampleLocationGridSize = {1, 1};
    p.sampleLocationCoordinateRange[1] = 15.0F / 16;
    p.sampleLocationSubPixelBits = 4;
    p.variableSampleLocations = VK_TRUE;
    p.primitiveOverestimationSize = static_cast<float>(kOverestimateSubpixels) / kSubpixels;
    p.conservativeRasterizationPostDepthCoverage = p.degenerateTrianglesRasterized = VK_TRUE;
    p.advancedBlendMaxColorAttachments = kMaxColorAttachments;
    p.advancedBlendIndependentBlend = p.advancedBlendAllOperations = p.advancedBlendCorrelatedOverlap = VK_TRUE;
    p.advancedBlendNonPremultipliedSrcColor = p.advancedBlendNonPremultipliedDstColor = VK_TRUE;
}

void setMemoryProperties(Properties& p) {
    p.maxMemoryAllocationSize = p.maxBufferSize = kMaxAllocationBytes;
    p.storageTexelBufferOffsetAlignmentBytes = p.uniformTexelBufferOffsetAlignmentBytes = kBufferOffsetAlignmentBytes;
    p.storageTexelBufferOffsetSingleTexelAlignment = p.uniformTexelBufferOffsetSingleTexelAlignment = VK_TRUE;
    p.maxTimelineSemaphoreValueDifference = UINT64_MAX;
    p.minImportedHostPointerAlignment = kHostImportAlignmentBytes;
    p.limits.sparseAddressSpaceSize = VkDeviceSize{1} << 40;
    p.sparseProperties = {.residencyStandard2DBlockShape = VK_TRUE,
                          .residencyStandard2DMultisampleBlockShape = VK_TRUE,
                          .residencyStandard3DBlockShape = VK_TRUE,
                          .residencyAlignedMipSize = VK_FALSE,
                          .residencyNonResidentStrict = VK_TRUE};
    p.image2DViewOf3DSparse = VK_TRUE;
}

void setRobustnessProperties(Properties& p) {
    p.robustStorageBufferAccessSizeAlignment = p.robustUniformBufferAccessSizeAlignment = 1;
    p.defaultRobustnessStorageBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED_EXT;
    p.defaultRobustnessUniformBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED_EXT;
    p.defaultRobustnessVertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2_EXT;
    p.defaultRobustnessImages = VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS_2_EXT;
}

}  // namespace

Properties supportedProperties() {
    Properties properties;
    setIdentity(properties);
    setResourceLimits(properties.limits);
    setShaderLimits(properties.limits);
    setStageLimits(properties);
    setRasterizerLimits(properties.limits);
    setDescriptorLimits(properties);
    setDescriptorMemoryProperties(properties);
    setShaderProperties(properties);
    setImageProperties(properties);
    setCommandProperties(properties);
    setRayProperties(properties);
    setRenderingProperties(properties);
    setFragmentProperties(properties);
    setShadingRateProperties(properties);
    setMemoryProperties(properties);
    setRobustnessProperties(properties);
    return properties;
}

}  // namespace frisket::api
