#include "routine/resolve_routine.h"

#include "base/settings.h"
#include "depthstencil/block.h"
#include "depthstencil/state.h"
#include "format/texel_code.h"
#include "jit/builder/function.h"
#include "texture/operation/resolve.h"

namespace frisket {
namespace {

using namespace jit;

struct ResolveKey {
    VkFormat format;
    VkImageAspectFlagBits aspect;
    uint32_t samples;
    VkResolveModeFlagBits mode;
};

TexelWords resolveTexel(const ResolveKey& key, const std::vector<TexelWords>& samples) {
    const FormatInfo& format = formatInfo(key.format);
    if (key.aspect == VK_IMAGE_ASPECT_COLOR_BIT)
        return packTexel(format, averageColor(format, samples, SampleOrder::Pairwise));
    std::vector<Value> values;
    values.reserve(samples.size());
    for (const TexelWords& words : samples) values.push_back(words[0]);
    const Value result = resolveChannel(key.mode, values, SampleOrder::Pairwise);
    // A tile holds a normalised depth as a float whose value is the stored integer.
    const bool holdsIntegers = result.type().isFloat() && depthFormatOf(key.format) != DepthFormat::Float32;
    return {holdsIntegers ? roundEven(result) : result};
}

void generateResolve(const ResolveKey& key) {
    const Function function(signatureOf<ResolveFn>());
    const bool isColor = key.aspect == VK_IMAGE_ASPECT_COLOR_BIT;
    const uint32_t wordCount = isColor ? formatInfo(key.format).wordCount() : 1;
    const Type depthOrStencil = key.aspect == VK_IMAGE_ASPECT_DEPTH_BIT ? kF32 : kU8;
    const Type type = (isColor ? kU32 : depthOrStencil).withLanes(settings().lanes);
    const uint32_t planeBytes = kPlanePixels * type.scalar().sizeBytes();
    const uint32_t pitchBytes = kPlanePitchPixels * type.scalar().sizeBytes();

    forRange(0U, planeBytes, type.sizeBytes(), [&](U32s offsetBytes) {
        const auto write = [&](uint32_t word, Value value) {
            store(function.argument(1) + offsetBytes + word * pitchBytes, value);
        };
        std::vector<TexelWords> samples(key.mode == VK_RESOLVE_MODE_SAMPLE_ZERO_BIT ? 1 : key.samples);
        Mask differ = false;
        for (uint32_t sample = 0; sample < samples.size(); ++sample) {
            for (uint32_t word = 0; word < wordCount; ++word) {
                const uint32_t plane = sample * wordCount + word;
                samples[sample].push_back(load(type, function.argument(0) + offsetBytes + plane * pitchBytes));
                if (sample > 0) differ |= samples[sample][word] != samples[0][word];
            }
        }
        // Most pixels lie inside a primitive, where the samples are equal.
        for (uint32_t word = 0; word < wordCount; ++word) write(word, samples[0][word]);
        if (samples.size() == 1) return;
        ifThen(any(differ), [&] {
            const TexelWords resolved = resolveTexel(key, samples);
            for (uint32_t word = 0; word < wordCount; ++word)
                write(word, select(differ, resolved[word], samples[0][word]));
        });
    });
}

}  // namespace

jit::RoutinePtr compileResolve(VkFormat format, VkImageAspectFlagBits aspect, uint32_t samples,
                               VkResolveModeFlagBits mode) {
    const bool takesFirst = resolvesToSampleZero(formatInfo(format));
    const ResolveKey key{format, aspect, samples, takesFirst ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : mode};
    return RoutineCache::get(Hasher().add(key).finish(), "resolve", [&] { generateResolve(key); });
}

}  // namespace frisket
