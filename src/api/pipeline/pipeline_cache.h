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

    // A routine's image changes when it is optimised. The data must not outgrow the size that the program was told,
    // so it has each routine as it was then.
    size_t measureData();
    struct Written {
        size_t sizeBytes;
        bool isComplete;
    };
    Written writeData(std::span<std::byte> data) const;

private:
    struct Entry {
        jit::RoutinePtr routine;
        std::shared_ptr<const jit::RoutineImage> measuredImage;
    };

    // Holding a routine is enough for jit::RoutineCache to find it. The order makes equal caches give equal bytes.
    mutable std::mutex mutex_;
    std::map<std::pair<uint64_t, uint64_t>, Entry> routines_;
};

}  // namespace frisket::api
