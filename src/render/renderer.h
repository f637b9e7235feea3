// Gathers the draws of a render pass, and runs them through geometry, bins and tiles.
#pragma once

#include <memory>

#include "render/description/draw.h"
#include "render/description/pass.h"

namespace frisket {

class PassObserver;
class ThreadPool;

// One for each queue, used by that queue's thread alone. It keeps its memory from pass to pass. After an exception,
// the next beginPass starts afresh.
class Renderer {
public:
    explicit Renderer(ThreadPool& threads);
    ~Renderer();

    // `pass` stays alive until endPass returns. `observer` may be null.
    void beginPass(const PassDescription& pass, std::unique_ptr<PassObserver> observer);
    void nextSubpass();
    // Whether the caller must flush before the next draw.
    bool isFull() const;
    void draw(const DrawCall& call);
    void clearAttachment(const VkClearAttachment& attachment, const VkClearRect& rect);
    // `timeNs` has its value after the next flush, or at the end of the pass.
    void writeTimestamp(std::atomic<uint64_t>& timeNs);
    // Finishes all work so far and writes every attachment to memory; the pass goes on. A barrier inside a pass needs
    // it, unless it is by region and orders only attachment accesses (input attachments included).
    void flush();
    void endPass();

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

}  // namespace frisket
