#include "routine/fragment_routine.h"

#include "jit/builder/function.h"
#include "routine/blend.h"
#include "routine/fragment_inputs.h"
#include "shader/codegen/emit_shader.h"

namespace frisket {
namespace {

using namespace jit;

class FragmentGenerator {
public:
    FragmentGenerator(const ShaderProgram& shader, const ResourceLayout& layout, const FragmentKey& key)
        : shader_(shader), layout_(layout), key_(key) {}

    void generate() {
        Variable passed(kU32.withLanes(lanes_), 0);
        forRange(0U, function_.argument(4), lanes_ / kQuadPixels, [&](U32s firstQuad) {
            const QuadVector quads(tile(), queue(), firstQuad, lanes_, key_.shadesBands);
            const ShaderOutputs outputs = shade(quads);
            U32s coverage = quads.coverage() & shaderCoverage(outputs);
            if (key_.testsLate) coverage = testLate(outputs, coverage, firstQuad);
            // The product adds the eight samples' bits into the top four.
            if (key_.countsSamples) passed += key_.samples == 1 ? coverage : U32s(coverage * kAllSamplesOfPixel >> 28);
            for (uint32_t attachment = 0; attachment < kMaxColorAttachments; ++attachment) {
                if (key_.colors[attachment].isWritten()) writeColor(quads, outputs, attachment, coverage);
            }
        });
        returnValue(reduceAdd(passed));
    }

private:
    Pointer tile() const { return function_.argument(0); }
    Pointer state() const { return function_.argument(1); }
    Pointer queue() const { return function_.argument(3); }
    Pointer testValues() const { return JIT_ADDRESS(state(), FragmentState, testValues); }

    ShaderOutputs shade(const QuadVector& quads) const {
        FragmentInputs inputs(key_, varyingLayout(shader_.reflection()), quads, testValues());
        ShaderOutputs outputs = emitShader({.program = shader_,
                                            .layout = layout_,
                                            .io = inputs,
                                            .resources = function_.argument(2),
                                            .mask = constant(kBool.withLanes(lanes_), true),
                                            .helpers = quads.coverage() == 0});
        for (auto& [slot, value] : outputs.words) {
            const bool isAlpha = slot.location == 0 && slot.component == 3 && slot.index == 0 && slot.isFloat;
            if (key_.smoothsLines && isAlpha) value *= inputs.lineCoverage();
        }
        return outputs;
    }

    // The samples that discard, the SampleMask output and alpha-to-coverage leave.
    U32s shaderCoverage(const ShaderOutputs& outputs) const {
        U32s coverage = kAllSamplesOfPixel;
        if (const auto mask = outputs.builtIn(spv::BuiltInSampleMask)) coverage = fromSampleMask(*mask, key_.samples);
        if (const auto alpha = outputs.word(0, 3); key_.alphaToCoverage && alpha && alpha->type().isFloat()) {
            const I32s count = roundToInt(clamp(*alpha, 0.0F, 1.0F) * key_.samples);
            coverage &= fromSampleMask((U32s(1) << count) - 1, key_.samples);
        }
        return shader_.reflection().discards ? U32s(select(outputs.live, coverage, 0)) : coverage;
    }

    // A call, so that one fragment routine serves every depth-stencil state.
    U32s testLate(const ShaderOutputs& outputs, U32s coverage, U32s firstQuad) const {
        const Pointer pixels = allocateStack(sizeof(ShadedPixels));
        store(JIT_ADDRESS(pixels, ShadedPixels, coverage), coverage);
        if (const auto depth = outputs.builtIn(spv::BuiltInFragDepth)) {
            store(JIT_ADDRESS(pixels, ShadedPixels, depth), *depth);
        }
        if (const auto reference = outputs.builtIn(spv::BuiltInFragStencilRefEXT)) {
            store(JIT_ADDRESS(pixels, ShadedPixels, reference), *reference);
        }
        const Pointer test = key_.shadesBands ? JIT_FIELD(state(), FragmentState, lateTestOfBands)
                                              : JIT_FIELD(state(), FragmentState, lateTest);
        callPointer(test, signatureOf<QuadTestFn>(),
                    {tile(), testValues(), queue(), firstQuad, lanes_ / kQuadPixels, pixels});
        return load(coverage.type(), JIT_ADDRESS(pixels, ShadedPixels, coverage));
    }

    // Channels that the shader does not write are (0, 0, 0, 1).
    Color outputColor(const ShaderOutputs& outputs, const FormatInfo& format, uint32_t location, uint32_t index) const {
        const Type integer = format.numeric() == Numeric::Sint ? kI32 : kU32;
        const Type channelType = format.isInteger() ? integer : kF32;
        // Alpha-to-one goes by the type of the first output, whichever one it replaces.
        const auto first = outputs.word(0, 0);
        const bool alphaToOne = key_.alphaToOne && !format.isInteger() && (!first || first->type().isFloat());
        Color color;
        for (uint32_t channel = 0; channel < color.size(); ++channel) {
            const auto word = outputs.word(location, channel, index);
            const bool isOne = channel == 3 && (!word || alphaToOne);
            color[channel] = word && !isOne ? bitcast(*word, channelType) : constant(channelType, isOne ? 1 : 0);
        }
        return color;
    }

    void writeColor(const QuadVector& quads, const ShaderOutputs& outputs, uint32_t attachment, U32s coverage) const {
        const ColorTarget& target = key_.colors[attachment];
        const FormatInfo& format = formatInfo(target.format);
        BlendSources sources{
            outputColor(outputs, format, target.location, 0), outputColor(outputs, format, target.location, 1), {}};
        for (uint32_t channel = 0; channel < sources.constant.size(); ++channel) {
            sources.constant[channel] = JIT_FIELD(state() + channel * sizeof(float), FragmentState, blendConstants);
        }
        const TexelWords replacement = target.readsDestination() ? TexelWords{} : emitBlend(target, sources, {});

        const Pointer planes = JIT_FIELD(tile() + attachment * sizeof(void*), TileContext, colors);
        forEachSample(key_.samples, [&](U32s sample) {
            const auto plane = [&](uint32_t word) {
                return planes + (sample * format.wordCount() + word) * (kPlanePixels * sizeof(uint32_t));
            };
            TexelWords words = replacement;
            if (target.readsDestination()) {
                for (uint32_t word = 0; word < format.wordCount(); ++word)
                    words.push_back(quads.loadPixels(kU32, plane(word)));
                words = emitBlend(target, sources, words);
            }
            const Mask covered = (coverage & sampleBit(sample)) != 0;
            for (uint32_t word = 0; word < format.wordCount(); ++word)
                quads.storePixels(plane(word), words[word], covered);
        });
    }

    const ShaderProgram& shader_;
    const ResourceLayout& layout_;
    const FragmentKey& key_;
    const unsigned lanes_ = key_.lanes;
    Function function_{signatureOf<FragmentFn>()};
};

Hash128 hashOf(const ShaderProgram& shader, const ResourceLayout& layout, const FragmentKey& key) {
    return Hasher().add(shader.hashWith(layout)).add(key).finish();
}

}  // namespace

jit::RoutinePtr findFragmentRoutine(const ShaderProgram& shader, const ResourceLayout& layout, const FragmentKey& key) {
    return RoutineCache::find(hashOf(shader, layout, key), "fragment");
}

jit::RoutinePtr compileFragmentRoutine(const ShaderProgram& shader, const ResourceLayout& layout,
                                       const FragmentKey& key) {
    return RoutineCache::get(hashOf(shader, layout, key), "fragment",
                             [&] { FragmentGenerator(shader, layout, key).generate(); });
}

}  // namespace frisket
