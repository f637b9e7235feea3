#include "exec/block_views.h"

#include "render/pass.h"
#include "texture/texture_view.h"

namespace frisket {

void BlockViews::add(const TextureView& view, const DecodeCommand& decode) {
    const std::lock_guard lock(mutex_);
    entries_.push_back({&view, decode});
    isEmpty_ = false;
}

void BlockViews::remove(const TextureView& view) {
    const std::lock_guard lock(mutex_);
    std::erase_if(entries_, [&](const Entry& entry) { return entry.view == &view; });
    isEmpty_ = entries_.empty();
}

void BlockViews::noteAttachments(const PassDescription& pass) {
    if (isEmpty_) return;
    const std::lock_guard lock(mutex_);
    for (const PassAttachment& attachment : pass.attachments) {
        for (const auto& [view, decode] : entries_) {
            const bool isAttached =
                attachment.surface.data == view->planes[0].data && attachment.surface.layers == decode.layerCount &&
                attachment.surface.width == decode.rect.width && attachment.surface.height == decode.rect.height;
            if (isAttached) view->wasWritten = true;
        }
    }
}

void BlockViews::decodeWritten(Executor& executor) {
    if (isEmpty_) return;
    const std::lock_guard lock(mutex_);
    for (const auto& [view, decode] : entries_) {
        if (view->wasWritten.exchange(false)) decode.run(executor);
    }
}

}  // namespace frisket
