#include "exec/block_views.h"

#include "exec/executor.h"
#include "render/description/pass.h"

namespace frisket {

std::atomic<bool>* BlockViews::add(const MarkStaleCommand& markStale) {
    const std::lock_guard lock(mutex_);
    entries_.push_back({std::make_unique<std::atomic<bool>>(false), markStale});
    isEmpty_ = false;
    return entries_.back().wasWritten.get();
}

void BlockViews::remove(const std::atomic<bool>* wasWritten) {
    const std::lock_guard lock(mutex_);
    std::erase_if(entries_, [&](const Entry& entry) { return entry.wasWritten.get() == wasWritten; });
    isEmpty_ = entries_.empty();
}

void BlockViews::noteAttachments(const PassDescription& pass) {
    for (const PassAttachment& attachment : pass.attachments) {
        if (attachment.surface.blocksWritten) *attachment.surface.blocksWritten = true;
    }
}

void BlockViews::markWrittenStale(Executor& executor) {
    if (isEmpty_) return;
    executor.finishJobs();
    const std::lock_guard lock(mutex_);
    for (const auto& [wasWritten, markStale] : entries_) {
        if (wasWritten->exchange(false)) markStale.run(executor);
    }
}

}  // namespace frisket
