// A pipeline cache: the machine code of the routines that its pipelines were created with.
#pragma once

#include <map>
#include <mutex>
#include <span>
#include <vector>

#include "api/core/object.h"
#include "jit/routine.h"

namespace frisket::api {

class PipelineCache : public Object<PipelineCache, VkPipelineCache> {
public:
    // Data that is damaged, or from another build or CPU, is left out.
    explicit PipelineCache(const VkPipelineCacheCreateInfo& info);

    // Returns whether the cache held them all already.
    bool add(std::span<const jit::RoutinePtr> routines);
    std::vector<jit::RoutinePtr> routines() const;

private:
    // Holding a routine is enough for jit::RoutineCache to find it. The order makes equal caches give equal bytes.
    mutable std::mutex mutex_;
    std::map<std::pair<uint64_t, uint64_t>, jit::RoutinePtr> routines_;
};

}  // namespace frisket::api
