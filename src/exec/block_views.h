// Keeps the decoded copies of compressed images in step with what is written through their uncompressed views.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "exec/transfer_commands.h"

namespace frisket {

struct PassDescription;

// No command names the images that a shader writes, and a barrier need not name them either. So a view notes that it
// was written, and the executor looks at these few views wherever a write can become visible.
class BlockViews {
public:
    // `markStale` covers the view's blocks. Whoever writes them raises the flag, which lasts until its owner is
    // removed. An owner has one flag for the same blocks.
    std::atomic<bool>* add(const void* owner, const MarkStaleCommand& markStale);
    void remove(const void* owner);
    bool isEmpty() const { return isEmpty_; }

    // The pass's tiles must have been stored: any queue may take the flags at once.
    static void noteAttachments(const PassDescription& pass);
    void markWrittenStale(Executor& executor);

private:
    struct Entry {
        const void* owner;
        std::unique_ptr<std::atomic<bool>> wasWritten;
        MarkStaleCommand markStale;
    };

    std::mutex mutex_;
    std::vector<Entry> entries_;
    std::atomic<bool> isEmpty_ = true;
};

}  // namespace frisket
