// Generates the depth bounds, stencil and depth tests for a vector of samples.
#pragma once

#include <optional>

#include "depthstencil/state.h"
#include "jit/builder/value.h"

namespace frisket {

// The StencilValues of the face that is seen. Each is a scalar, or has a lane for each sample.
struct FaceOperands {
    // `values` points to TestValues.
    FaceOperands(jit::Pointer values, jit::Mask backFacing);

    jit::Mask backFacing;
    jit::U8s backBytes;  // 0xff for a back face, otherwise 0
    jit::U8s reference;
    jit::U8s compareMask;
    jit::U8s writeMask;
};

// What the block summaries already say about the depth test of every sample.
struct KnownDepth {
    jit::Mask isKnown;  // a scalar
    jit::Mask passes;
};

struct TestOperands {
    jit::Mask covered;
    FaceOperands face;
    jit::Pointer values;  // to TestValues
    std::optional<KnownDepth> knownDepth;
};

// Where the samples of a test lie: in one block before shading, or in a vector of quads after it.
class TestedSamples {
public:
    struct Incoming {
        jit::F32s depth;  // in window coordinates
        jit::F32s clampMin;
        jit::F32s clampMax;
    };

    virtual Incoming incoming() const = 0;
    virtual jit::F32s loadDepth() const = 0;
    virtual jit::U8s loadStencil() const = 0;
    virtual void storeDepth(jit::F32s depth, jit::Mask where) const = 0;
    virtual void storeStencil(jit::U8s stencil, jit::Mask where) const = 0;

protected:
    ~TestedSamples() = default;
};

// Updates the stored values, and gives the samples that pass every test.
jit::Mask emitTest(const TestKey& key, const TestOperands& operands, const TestedSamples& samples);

}  // namespace frisket
