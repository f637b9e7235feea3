// A view and a sampler while a routine is generated: their keys are known, and the rest is read when it runs.
#pragma once

#include <bit>

#include "format/texel_code.h"
#include "texture/descriptor.h"
#include "texture/image_key.h"
#include "texture/sampler_key.h"

namespace frisket {

// The mip level that each lane reads. The members are scalars when the view has only one.
struct LevelCode {
    std::array<jit::I32s, 3> size;
    jit::I32s offsetBytes;
    jit::I32s rowPitchBytes;
    jit::I32s layerPitchBytes;
};

// One plane of a view.
class ImageCode {
public:
    ImageCode(const ImageKey& key, jit::Pointer descriptor, uint32_t plane = 0);

    const ImageKey& key() const { return key_; }
    ImageCode plane(uint32_t index) const { return {key_, descriptor_, index}; }
    // What lies in memory: the format of the plane, or of a compressed image's decoded copy. A 64-bit channel is
    // two of 32 bits, which the shader joins.
    const FormatInfo& storedFormat() const { return stored_; }
    // Of the channels that decode() gives.
    bool hasChannel(uint32_t channel) const;
    bool isInteger() const { return key_.readsStencil || stored_.isInteger(); }
    bool isCube() const;
    bool isVolume() const { return key_.viewType == VK_IMAGE_VIEW_TYPE_3D; }
    unsigned dimensions() const;  // two, for a cube

    jit::Pointer data() const;
    jit::I32s baseSize(unsigned axis) const;
    jit::I32s levelCount() const;
    jit::I32s layerCount() const;
    jit::F32s minLod() const;
    jit::I32s samplePitchBytes() const;
    LevelCode level(jit::I32s index) const;

    // Lanes outside the mask read zeros.
    TexelWords load(jit::I32s offsetBytes, jit::Mask mask = true) const;
    // A texel and the next in its row, in one load: the cost is by the lane, not by the byte.
    bool loadsPairs() const { return stored_.blockBytes <= 8 && std::has_single_bit(stored_.blockBytes); }
    std::array<TexelWords, 2> loadPair(jit::I32s offsetBytes) const;

    void noteWritten() const;

    // Depth and stencil come as red.
    Color decode(const TexelWords& words) const;
    Color swizzle(const Color& color) const;

private:
    jit::Pointer levelTables() const;
    jit::Value channelConstant(int number) const;

    ImageKey key_;
    const FormatInfo& stored_;
    jit::Pointer descriptor_;  // an ImageDescriptor
    uint32_t plane_;
};

struct SamplerCode {
    SamplerKey key;
    jit::Pointer descriptor;
};

}  // namespace frisket
