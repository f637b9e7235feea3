// The flags that a pipeline is created with.
#pragma once

#include "api/core/structures.h"

namespace frisket::api {

// The 64-bit flags in the chain replace those of the structure itself, whose bits they keep.
template <class Info>
VkPipelineCreateFlags2 flagsOf(const Info& info) {
    const auto* wide = findInChain<VkPipelineCreateFlags2CreateInfo>(info);
    return wide ? wide->flags : info.flags;
}

}  // namespace frisket::api
