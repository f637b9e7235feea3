// The samplers that a device's heaps point at.
#pragma once

#include <array>
#include <bit>
#include <mutex>
#include <set>

#include "texture/descriptor.h"

namespace frisket::api {

// A program never says that it is done with a descriptor in a heap. So each distinct sampler lasts as long as its
// device.
class HeapSamplers {
public:
    const SamplerDescriptor* keep(const SamplerDescriptor& sampler) {
        const std::lock_guard lock(mutex_);
        return &*samplers_.insert(sampler).first;
    }

private:
    struct ByBytes {
        bool operator()(const SamplerDescriptor& a, const SamplerDescriptor& b) const {
            using Words = std::array<uint32_t, sizeof a / sizeof(uint32_t)>;
            return std::bit_cast<Words>(a) < std::bit_cast<Words>(b);
        }
    };

    std::mutex mutex_;
    std::set<SamplerDescriptor, ByBytes> samplers_;
};

}  // namespace frisket::api
