// A view and a sampler while a routine is generated: their keys are known, and the rest is read when it runs.
#pragma once

#include <bit>

#include "format/texel_code.h"
#include "texture/descriptor.h"
#include "texture/image_key.h"
#include "texture/sampler_key.h"

namespace frisket {

// The mip level that each lane reads. The members are scalars when all lanes read the same.
struct LevelCode {
    std::array<jit::I32s, 3> size;
    jit::I32s offsetBytes;
    jit::I32s rowPitchBytes;
    jit::I32s layerPitchBytes;
};

// One plane of a view.
class ImageCode {
public:
    static constexpr uint32_t kAllChannels = 0xf;

    // `usedResults` has a bit for each channel that the shader looks at, after the swizzle.
    ImageCode(const ImageKey& key, jit::Pointer descriptor, uint32_t usedResults = kAllChannels, uint32_t plane = 0);

    const ImageKey& key() const { return key_; }
    ImageCode plane(uint32_t index) const { return {key_, descriptor_, kAllChannels, index}; }
    // What lies in memory: the format of the plane, or of a compressed image's decoded copy. A 64-bit channel is
    // two of 32 bits, which the shader joins.
    const FormatInfo& storedFormat() const { return stored_; }
    // Of the channels that decode() gives.
    bool hasChannel(uint32_t channel) const;
    // Whether it has the channel, and that reaches a result that is used.
    bool needsChannel(uint32_t channel) const;
    bool isInteger() const { return key_.readsStencil || stored_.isInteger(); }
    bool isCube() const;
    bool isVolume() const { return key_.viewType == VK_IMAGE_VIEW_TYPE_3D; }
    unsigned dimensions() const;  // two, for a cube

    jit::Pointer descriptor() const { return descriptor_; }
    jit::Pointer data() const;
    // Of a compressed image: DecodingFlags::isLevelWhole, for each level of the view.
    jit::Pointer wholeLevelFlags() const;
    jit::I32s baseSize(unsigned axis) const;
    jit::I32s levelCount() const;
    jit::I32s layerCount() const;
    jit::F32s minLod() const;
    jit::I32s samplePitchBytes() const;
    // `index` may have a lane for each quad (per_quad.h); the result then has all `lanes`.
    LevelCode level(jit::I32s index, unsigned lanes = 1) const;

    // Lanes outside the mask read zeros.
    TexelWords load(jit::I32s offsetBytes, jit::Mask mask = true) const;

    // Raises ImageDescriptor::blocksWritten, if the view has that flag.
    void noteWritten() const;

    // Depth and stencil come as red.
    Color decode(const TexelWords& words) const;
    // What a channel that the format lacks reads as.
    jit::Value missingChannel(uint32_t channel) const { return channelConstant(channel == 3 ? 1 : 0); }
    Color swizzle(const Color& color) const;

private:
    jit::Pointer levelTables() const;
    jit::Value channelConstant(int number) const;

    ImageKey key_;
    const FormatInfo& stored_;
    jit::Pointer descriptor_;  // an ImageDescriptor
    uint32_t usedResults_;
    uint32_t plane_;
};

struct SamplerCode {
    SamplerKey key;
    jit::Pointer descriptor;
};

}  // namespace frisket
