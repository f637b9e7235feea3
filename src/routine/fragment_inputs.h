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
// How many of a pixel's samples alpha-to-coverage keeps.
jit::I32s samplesOfAlpha(jit::F32s alpha, uint32_t samples);

class FragmentInputs : public ShaderIo {
public:
    FragmentInputs(const FragmentKey& key, const VaryingLayout& varyings, const QuadVector& quads,
                   jit::Pointer testValues, jit::Pointer vertexOrder);

    jit::Value builtIn(spv::BuiltIn builtIn, uint32_t element) override;
    jit::Value input(const InterfaceSlot& slot) override;
    jit::Value interpolate(const InterfaceSlot& slot, const InterpolationPoint& point) override;
    jit::Value vertexInput(const InterfaceSlot& slot, jit::Value vertex) override;
    std::array<jit::Value, 4> inputAttachment(uint32_t index, bool isInteger,
                                              std::optional<jit::Value> sample) override;

    // If the key says so, scales the first alpha by about how much of the pixel a smooth line covers.
    void smoothLines(ShaderOutputs& outputs) const;

protected:
    using Point = std::array<jit::F32s, 2>;  // in pixels, from the fragment's top left corner

    // These are written for a fragment of one pixel. CoarseInputs has its own.
    virtual Point center() const { return {0.5F, 0.5F}; }
    virtual Point centroid() const;
    virtual Point samplePoint(jit::U32s sample) const;
    // Each fragment's pixel in the plane of an input attachment.
    virtual jit::Value loadPixels(jit::Type element, jit::Pointer planes, jit::U32s planeBytes) const;

private:
    using Weights = std::array<jit::F32s, 2>;  // of the second and third vertex
    using Slot = std::array<jit::F32s, 3>;     // the first vertex, and the other two less the first

    Point shadingPoint() const;
    Weights weightsAt(const Point& fromOrigin, Interpolation interpolation) const;
    Slot loadSlot(uint32_t slot) const;
    jit::U32s rasterCoverage() const;
    jit::F32s lineCoverage() const;
    jit::U32s sampleId() const;
    jit::U32s primitiveWord(size_t offsetBytes) const;
    jit::Value fragCoord(uint32_t component) const;
    jit::Value flat(const InterfaceSlot& slot) const;
    jit::Mask hasOrder(VertexOrder order) const;
    jit::F32s barycentric(uint32_t vertex, const Weights& weights) const;

    // Remembered, so only for use before the shader's first instruction.
    const Weights& sharedWeights(Interpolation interpolation, Sampling sampling);
    jit::F32s sharedAttribute(uint32_t slot, uint32_t component, const Weights& weights);

    const FragmentKey& key_;
    VaryingLayout varyings_;
    const QuadVector& quads_;
    jit::Pointer testValues_;
    jit::Pointer vertexOrder_;
    jit::U32s places_;
    std::map<std::pair<Interpolation, Sampling>, Weights> weights_;
    std::map<uint32_t, Slot> slots_;
};

}  // namespace frisket
