// Keeps the decoded copies of compressed images in step with what is written through their uncompressed views.
#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "exec/transfer_commands.h"

namespace frisket {

struct PassDescription;
class TextureView;

// No command names the images that a shader writes, and a barrier need not name them either. So a view notes that it
// was written, and the executor looks at these few views wherever a write can become visible.
class BlockViews {
public:
    // `decode` covers the view's blocks. `slices` is null, or a part of the view that shaders may write instead.
    void add(const TextureView& view, const TextureView* slices, const DecodeCommand& decode);
    void remove(const TextureView& view);

    static void noteAttachments(const PassDescription& pass);
    void decodeWritten(Executor& executor);

private:
    struct Entry {
        const TextureView* view;
        const TextureView* slices;
        DecodeCommand decode;
    };

    std::mutex mutex_;
    std::vector<Entry> entries_;
    std::atomic<bool> isEmpty_ = true;
};

}  // namespace frisket
