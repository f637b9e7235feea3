// What a fragment shader reads: interpolated attributes, built-ins and input attachments.
#pragma once

#include <map>

#include "routine/fragment_key.h"
#include "routine/quad_vector.h"
#include "shader/program/shader_io.h"

namespace frisket {

// Between a pixel's coverage as routines hold it (see kAllSamplesOfPixel) and the shader's SampleMask.
jit::U32s toSampleMask(jit::U32s coverage, uint32_t samples);
jit::U32s fromSampleMask(jit::U32s sampleMask, uint32_t samples);

class FragmentInputs final : public ShaderIo {
public:
    FragmentInputs(const FragmentKey& key, const VaryingLayout& varyings, const QuadVector& quads,
                   jit::Pointer testValues);

    jit::Value builtIn(spv::BuiltIn builtIn, uint32_t element) override;
    jit::Value input(const InterfaceSlot& slot) override;
    jit::Value interpolate(const InterfaceSlot& slot, const InterpolationPoint& point) override;
    std::array<jit::Value, 4> inputAttachment(uint32_t index, bool isInteger,
                                              std::optional<jit::Value> sample) override;

    // About how much of the pixel a smooth line covers.
    jit::F32s lineCoverage() const;

private:
    using Point = std::array<jit::F32s, 2>;    // from the pixel's top left corner
    using Weights = std::array<jit::F32s, 2>;  // of the second and third vertex
    using Slot = std::array<jit::F32s, 3>;     // the first vertex, and the other two less the first

    Point shadingPoint() const;
    Point centroid() const;
    Weights weightsAt(const Point& fromOrigin, Interpolation interpolation) const;
    Slot loadSlot(uint32_t slot) const;
    jit::U32s rasterCoverage() const;
    jit::U32s sampleId() const;
    jit::U32s primitiveWord(size_t offsetBytes) const;
    jit::Value fragCoord(uint32_t component) const;
    jit::Value flat(const InterfaceSlot& slot) const;

    // Remembered, so only for use before the shader's first instruction.
    const Weights& sharedWeights(Interpolation interpolation, Sampling sampling);
    jit::F32s sharedAttribute(uint32_t slot, uint32_t component, const Weights& weights);

    const FragmentKey& key_;
    VaryingLayout varyings_;
    const QuadVector& quads_;
    jit::Pointer testValues_;
    jit::U32s places_;
    std::map<std::pair<Interpolation, Sampling>, Weights> weights_;
    std::map<uint32_t, Slot> slots_;
};

}  // namespace frisket
