#include "routine/fragment_routine.h"

#include <algorithm>

#include "jit/builder/function.h"
#include "routine/fragment_inputs.h"
#include "shader/codegen/emit_shader.h"

namespace frisket {
namespace {

using namespace jit;

ColorWord colorWordOf(const InterfaceSlot& slot) { return {slot.location, slot.index, slot.component}; }

// Whether any attachment could take it.
bool isColor(const InterfaceSlot& slot) { return slot.location < kMaxColorAttachments && slot.index < 2; }

class FragmentGenerator {
public:
    FragmentGenerator(const ShaderProgram& shader, const ResourceLayout& layout, const FragmentKey& key)
        : shader_(shader), layout_(layout), key_(key) {}

    void generate() {
        if (key_.isSeparate && std::ranges::any_of(shader_.reflection().outputs, isColor)) {
            shadeAndCallColorRoutine();
        } else {
            shadeQuads(
                0U, quadCount(), [&](const QuadVector& quads, U32s, const ShaderOutputs& outputs, U32s coverage) {
                    emitColorWrites(key_.colors, key_.samples, quads, blendConstants(), coverage, [&](ColorWord word) {
                        return outputs.word(word.location, word.channel, word.index).value();
                    });
                });
        }
        returnValue(reduceAdd(passed_));
    }

private:
    using TakeColors = FunctionRef<void(const QuadVector&, U32s firstQuad, const ShaderOutputs&, U32s coverage)>;

    Pointer tile() const { return function_.argument(0); }
    Pointer state() const { return function_.argument(1); }
    Pointer queue() const { return function_.argument(3); }
    U32s quadCount() const { return function_.argument(4); }
    Pointer testValues() const { return JIT_ADDRESS(state(), FragmentState, testValues); }
    Pointer blendConstants() const { return JIT_ADDRESS(state(), FragmentState, blendConstants); }

    void shadeQuads(U32s begin, U32s end, TakeColors takeColors) {
        forRange(begin, end, lanes_ / kQuadPixels, [&](U32s firstQuad) {
            const QuadVector quads(tile(), queue(), firstQuad, lanes_, key_.shadesBands);
            const ShaderOutputs outputs = shade(quads);
            U32s coverage = quads.coverage(key_.samples) & shaderCoverage(outputs);
            if (key_.testsLate) {
                const ShadedOperands shaded = operandsOfTest(outputs, coverage);
                coverage = key_.isSeparate ? callLateTest(shaded, firstQuad)
                                           : emitQuadTest(key_.lateTest, key_.samples, quads, testValues(), shaded);
            }
            if (key_.countsSamples) passed_ += countSamples(coverage);
            // An exported depth mostly rules out early rejection, and then whole bands are often hidden.
            const bool mayBeHidden =
                key_.shadesBands && key_.lateTest.comparesDepth() && exportsOf(shader_.reflection()).depth;
            ifThen(mayBeHidden ? any(coverage != 0) : Mask(true),
                   [&] { takeColors(quads, firstQuad, outputs, coverage); });
        });
    }

    // One call serves many vectors, unless the shader of the next could read what the colour routine writes.
    void shadeAndCallColorRoutine() {
        uint32_t sizeBytes = 0;
        for (const InterfaceSlot& slot : shader_.reflection().outputs) {
            if (isColor(slot))
                sizeBytes = std::max(sizeBytes, color_rows::offsetBytes(colorWordOf(slot)) + color_rows::kRowBytes);
        }
        const Pointer rows = allocateStack(sizeBytes);
        const uint32_t quadsPerCall = key_.readsColorTarget ? lanes_ / kQuadPixels : color_rows::kQuads;
        forRange(0U, quadCount(), quadsPerCall, [&](U32s begin) {
            const U32s end = min(begin + quadsPerCall, quadCount());
            shadeQuads(begin, end, [&](const QuadVector&, U32s firstQuad, const ShaderOutputs& outputs, U32s coverage) {
                const Pointer pixels = rows + (firstQuad - begin) * color_rows::kQuadBytes;
                store(pixels, coverage);
                for (const auto& [slot, value] : outputs.words) {
                    if (isColor(slot)) store(pixels + color_rows::offsetBytes(colorWordOf(slot)), value);
                }
            });
            const Pointer writeColors = JIT_FIELD(state(), FragmentState, writeColors);
            ifThen(convert(writeColors, kU64) != 0, [&] {
                callPointer(writeColors, signatureOf<ColorFn>(), {tile(), blendConstants(), queue(), begin, end, rows});
            });
        });
    }

    // A sample is the lowest bit of a nibble, so multiplying by 0x11111111 sums all eight in the top nibble. A separate
    // routine's key may say one sample when there are more (see separateKey).
    U32s countSamples(U32s coverage) const {
        if (key_.samples > kSamplesPerWord) return popcount(coverage);
        return key_.samples == 1 && !key_.isSeparate ? coverage : U32s(coverage * kAllSamplesOfPixel >> 28);
    }

    ShaderOutputs shade(const QuadVector& quads) const {
        FragmentInputs inputs(key_, varyingLayout(shader_.reflection()), quads, testValues(),
                              JIT_ADDRESS(state(), FragmentState, vertexOrder));
        ShaderOutputs outputs = emitShader({.program = shader_,
                                            .layout = layout_,
                                            .io = inputs,
                                            .resources = function_.argument(2),
                                            .mask = constant(kBool.withLanes(lanes_), true),
                                            .helpers = quads.coverage(key_.samples) == 0});
        inputs.smoothLines(outputs);
        return outputs;
    }

    // The samples that discard, the SampleMask output and alpha-to-coverage leave.
    U32s shaderCoverage(const ShaderOutputs& outputs) const {
        U32s coverage = fullCoverage(std::max<uint32_t>(key_.samples, kSamplesPerWord));
        if (const auto mask = outputs.builtIn(spv::BuiltInSampleMask)) coverage = fromSampleMask(*mask, key_.samples);
        if (const auto alpha = outputs.word(0, 3); key_.alphaToCoverage && alpha && alpha->type().isFloat()) {
            const I32s count = samplesOfAlpha(*alpha, key_.samples);
            coverage &= fromSampleMask((U32s(1) << count) - 1, key_.samples);
        }
        return shader_.reflection().discards ? U32s(select(outputs.live, coverage, 0)) : coverage;
    }

    ShadedOperands operandsOfTest(const ShaderOutputs& outputs, U32s coverage) const {
        const ShaderExports exports = exportsOf(shader_.reflection());
        return {coverage, exports.depth ? outputs.builtIn(spv::BuiltInFragDepth) : std::nullopt,
                exports.reference ? outputs.builtIn(spv::BuiltInFragStencilRefEXT) : std::nullopt};
    }

    // A call, so that one separate routine serves every depth-stencil state, and those without a late test too.
    U32s callLateTest(const ShadedOperands& shaded, U32s firstQuad) const {
        const Pointer pixels = allocateStack(sizeof(ShadedPixels));
        store(JIT_ADDRESS(pixels, ShadedPixels, coverage), shaded.coverage);
        if (shaded.depth) store(JIT_ADDRESS(pixels, ShadedPixels, depth), *shaded.depth);
        if (shaded.reference) store(JIT_ADDRESS(pixels, ShadedPixels, reference), *shaded.reference);
        const Pointer test = JIT_FIELD(state(), FragmentState, lateTest);
        ifThen(convert(test, kU64) != 0, [&] {
            callPointer(test, signatureOf<QuadTestFn>(),
                        {tile(), testValues(), queue(), firstQuad, lanes_ / kQuadPixels, pixels});
        });
        return load(shaded.coverage.type(), JIT_ADDRESS(pixels, ShadedPixels, coverage));
    }

    const ShaderProgram& shader_;
    const ResourceLayout& layout_;
    const FragmentKey& key_;
    const unsigned lanes_ = key_.lanes;
    Function function_{signatureOf<FragmentFn>()};
    Variable passed_{kU32.withLanes(lanes_), 0};
};

}  // namespace

jit::RoutinePtr compileFragmentRoutine(const ShaderProgram& shader, const ResourceLayout& layout,
                                       const FragmentKey& key, OnMiss onMiss) {
    return lookUpRoutine(Hasher().add(shader.hashWith(layout)).add(key).finish(), "fragment", onMiss,
                         [&] { FragmentGenerator(shader, layout, key).generate(); });
}

}  // namespace frisket
