#include "routine/color_routine.h"

#include "jit/builder/function.h"
#include "routine/blend.h"

namespace frisket {
namespace {

using namespace jit;

// Channels that the shader does not write are (0, 0, 0, 1).
Color sourceColor(const ColorTarget& target, uint32_t index, FunctionRef<Value(ColorWord)> output) {
    const FormatInfo& format = formatInfo(target.format);
    const Type integer = format.numeric() == Numeric::Sint ? kI32 : kU32;
    const Type channelType = format.isInteger() ? integer : kF32;
    Color color;
    for (uint32_t channel = 0; channel < color.size(); ++channel) {
        const bool isWritten = (target.writtenChannels[index] >> channel & 1) != 0;
        color[channel] = isWritten ? bitcast(output({target.location, index, channel}), channelType)
                                   : constant(channelType, channel == 3 ? 1 : 0);
    }
    return color;
}

void writeColor(const ColorTarget& target, const BlendSources& sources, uint32_t samples, const QuadVector& quads,
                Pointer planes, U32s coverage) {
    const FormatInfo& format = formatInfo(target.format);
    const TexelWords replacement = target.readsDestination() ? TexelWords{} : emitBlend(target, sources, {});
    quads.forEachCoveredSample(samples, coverage, [&](U32s sample) {
        const auto plane = [&](uint32_t word) {
            return planes + (sample * format.wordCount() + word) * (kPlanePitchPixels * sizeof(uint32_t));
        };
        TexelWords words = replacement;
        if (target.readsDestination()) {
            for (uint32_t word = 0; word < format.wordCount(); ++word)
                words.push_back(quads.loadPixels(kU32, plane(word)));
            words = emitBlend(target, sources, words);
        }
        const Mask covered = (coverage & sampleBit(sample, samples)) != 0;
        for (uint32_t word = 0; word < format.wordCount(); ++word) quads.storePixels(plane(word), words[word], covered);
    });
}

void generateColorRoutine(const ColorTargets& targets, uint32_t samples, uint32_t lanes) {
    const Function function(signatureOf<ColorFn>());
    const U32s firstQuad = function.argument(3);
    forRange(firstQuad, function.argument(4), lanes / kQuadPixels, [&](U32s quad) {
        const QuadVector quads(function.argument(0), function.argument(2), quad, lanes, /*isBand=*/false);
        const Pointer rows = function.argument(5) + (quad - firstQuad) * color_rows::kQuadBytes;
        const auto row = [&](uint32_t offsetBytes) { return loadInvariant(kU32.withLanes(lanes), rows + offsetBytes); };
        emitColorWrites(targets, samples, quads, function.argument(1), row(0),
                        [&](ColorWord word) { return row(color_rows::offsetBytes(word)); });
    });
}

}  // namespace

void emitColorWrites(const ColorTargets& targets, uint32_t samples, const QuadVector& quads, Pointer blendConstants,
                     U32s coverage, FunctionRef<Value(ColorWord)> output) {
    for (uint32_t attachment = 0; attachment < targets.size(); ++attachment) {
        const ColorTarget& target = targets[attachment];
        if (!target.isWritten()) continue;
        BlendSources sources{sourceColor(target, 0, output), sourceColor(target, 1, output), {}};
        for (uint32_t channel = 0; channel < sources.constant.size(); ++channel)
            sources.constant[channel] = loadInvariant(kF32, blendConstants + channel * sizeof(float));
        const Pointer planes = JIT_FIELD(quads.tile() + attachment * sizeof(void*), TileContext, colors);
        writeColor(target, sources, samples, quads, planes, coverage);
    }
}

jit::RoutinePtr compileColorRoutine(const ColorTargets& targets, uint32_t samples, uint32_t lanes) {
    return RoutineCache::get(Hasher().add(targets).add(samples).add(lanes).finish(), "color",
                             [&] { generateColorRoutine(targets, samples, lanes); });
}

}  // namespace frisket
