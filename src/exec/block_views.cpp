#include "exec/block_views.h"

#include "render/description/pass.h"
#include "texture/texture_view.h"

namespace frisket {

void BlockViews::add(const TextureView& view, const TextureView* slices, const DecodeCommand& decode) {
    const std::lock_guard lock(mutex_);
    entries_.push_back({&view, slices, decode});
    isEmpty_ = false;
}

void BlockViews::remove(const TextureView& view) {
    const std::lock_guard lock(mutex_);
    std::erase_if(entries_, [&](const Entry& entry) { return entry.view == &view; });
    isEmpty_ = entries_.empty();
}

void BlockViews::noteAttachments(const PassDescription& pass) {
    for (const PassAttachment& attachment : pass.attachments) {
        if (attachment.surface.blocksWritten) *attachment.surface.blocksWritten = true;
    }
}

void BlockViews::decodeWritten(Executor& executor) {
    if (isEmpty_) return;
    const std::lock_guard lock(mutex_);
    for (const auto& [view, slices, decode] : entries_) {
        const bool slicesWereWritten = slices && slices->wasWritten.exchange(false);
        if (view->wasWritten.exchange(false) || slicesWereWritten) decode.run(executor);
    }
}

}  // namespace frisket
