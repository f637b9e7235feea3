#include "render/program/coarse_rules.h"

#include "routine/coarse_routine.h"

namespace frisket {

std::unique_ptr<CoarseRules> CoarseRules::of(const Reflection& lastShader, const Reflection& fragmentShader,
                                             const StateSnapshot& state, const TargetFormats& targets) {
    const MultisampleState& multisample = state.multisample;
    const PipelineShadingRate& pipeline = multisample.shadingRate;
    if (pipeline == PipelineShadingRate{} || multisample.sampleShadingEnable || fragmentShader.shadesPerSample)
        return nullptr;

    auto rules = std::make_unique<CoarseRules>();
    rules->readsPrimitiveRate = pipeline.withPrimitive != VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR &&
                                lastShader.writes(spv::BuiltInPrimitiveShadingRateKHR);
    rules->readsAttachment =
        pipeline.withAttachment != VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR && targets.hasShadingRates;
    const uint8_t primitiveCodes = rules->readsPrimitiveRate ? ShadingRate::kCodes : 1;
    const uint8_t attachmentCodes = rules->readsAttachment ? ShadingRate::kCodes : 1;
    bool isEverCoarse = false;
    for (uint8_t primitive = 0; primitive < primitiveCodes; ++primitive) {
        for (uint8_t attachment = 0; attachment < attachmentCodes; ++attachment) {
            const ShadingRate rate =
                combineRates(pipeline, {primitive}, {attachment}, multisample.rasterizationSamples);
            rules->rates[primitive][attachment] = rate;
            isEverCoarse |= rate != ShadingRate{};
        }
    }
    if (!isEverCoarse) return nullptr;
    rules->exports = exportsOf(fragmentShader);
    rules->colorRows = colorRowsOf(fragmentShader);
    return rules;
}

}  // namespace frisket
