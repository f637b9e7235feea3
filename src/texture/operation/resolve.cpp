#include "texture/operation/resolve.h"

#include "jit/builder/ops.h"

namespace frisket {

using namespace jit;

Value resolveChannel(VkResolveModeFlagBits mode, std::vector<Value> samples, SampleOrder order) {
    const auto count = static_cast<uint32_t>(samples.size());
    const auto combine = [&](Value& result, Value sample) {
        if (mode == VK_RESOLVE_MODE_MIN_BIT) result = min(result, sample);
        if (mode == VK_RESOLVE_MODE_MAX_BIT) result = max(result, sample);
        if (mode == VK_RESOLVE_MODE_AVERAGE_BIT) result += sample;
    };
    if (order == SampleOrder::InTurn) {
        for (uint32_t i = 1; i < count; ++i) combine(samples[0], samples[i]);
    } else {
        for (uint32_t half = count / 2; half > 0; half /= 2) {
            for (uint32_t i = 0; i < half; ++i) combine(samples[i], samples[i + half]);
        }
    }
    const Value result = samples[0];
    if (mode != VK_RESOLVE_MODE_AVERAGE_BIT) return result;
    return result.type().isFloat() ? result * (1.0F / static_cast<float>(count)) : (result + count / 2) / count;
}

Color averageColor(const FormatInfo& format, const std::vector<TexelWords>& samples, SampleOrder order) {
    Color color;
    for (uint32_t channel = 0; channel < color.size(); ++channel) {
        std::vector<Value> values;
        values.reserve(samples.size());
        for (const TexelWords& words : samples) values.push_back(unpackChannel(format, words, channel));
        color[channel] = resolveChannel(VK_RESOLVE_MODE_AVERAGE_BIT, values, order);
    }
    return color;
}

}  // namespace frisket
