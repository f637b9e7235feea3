#include "exec/block_views.h"

#include "exec/executor.h"
#include "render/description/pass.h"

namespace frisket {

std::atomic<bool>* BlockViews::add(const void* owner, const MarkStaleCommand& markStale) {
    const std::lock_guard lock(mutex_);
    for (const Entry& entry : entries_) {
        if (entry.owner == owner && entry.markStale.rows == markStale.rows) return entry.wasWritten.get();
    }
    entries_.push_back({owner, std::make_unique<std::atomic<bool>>(false), markStale});
    isEmpty_ = false;
    return entries_.back().wasWritten.get();
}

void BlockViews::remove(const void* owner) {
    if (isEmpty_) return;
    const std::lock_guard lock(mutex_);
    std::erase_if(entries_, [&](const Entry& entry) { return entry.owner == owner; });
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
    for (const auto& [owner, wasWritten, markStale] : entries_) {
        if (wasWritten->exchange(false)) markStale.run(executor);
    }
}

}  // namespace frisket
