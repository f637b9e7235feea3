// Samplers and Y'CbCr conversions: small descriptions that descriptors and views take copies of.
#pragma once

#include "api/core/object.h"
#include "texture/descriptor.h"
#include "texture/texture_view.h"

namespace frisket::api {

class Sampler : public Object<Sampler, VkSampler> {
public:
    explicit Sampler(const VkSamplerCreateInfo& info) : descriptor_(makeSamplerDescriptor(info)) {}

    const SamplerDescriptor& descriptor() const { return descriptor_; }

private:
    SamplerDescriptor descriptor_;
};

class SamplerYcbcrConversion : public Object<SamplerYcbcrConversion, VkSamplerYcbcrConversion> {
public:
    explicit SamplerYcbcrConversion(const VkSamplerYcbcrConversionCreateInfo& info)
        : conversion_{info.ycbcrModel, info.ycbcrRange, info.components, info.xChromaOffset, info.yChromaOffset} {}

    const YcbcrConversion& conversion() const { return conversion_; }

private:
    YcbcrConversion conversion_;
};

}  // namespace frisket::api
