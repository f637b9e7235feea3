// Gathers the draws of a render pass, and runs them through geometry, bins and tiles.
#pragma once

#include <memory>

#include "render/description/draw.h"
#include "render/description/pass.h"

namespace frisket {

class Arena;
class JobQueue;
class PassObserver;

// One for each queue, used by that queue's thread alone. It keeps its memory from pass to pass. Geometry runs during
// the call that flushes, and the tiles are left as a job of the queue, which must be finished or abandoned before the
// renderer is destroyed.
class Renderer {
public:
    explicit Renderer(JobQueue& jobs);
    ~Renderer();

    // For the snapshots that draws point at. They last as long as those draws need them, but no later draw may use one
    // that was made before a call of flush or endPass.
    Arena& snapshots();

    // `pass` stays alive until its jobs have finished. `observer` may be null.
    void beginPass(const PassDescription& pass, std::unique_ptr<PassObserver> observer);
    void nextSubpass();
    // Whether the caller must flush before the next draw.
    bool isFull() const;
    void draw(const DrawCall& call);
    void clearAttachment(const VkClearAttachment& attachment, const VkClearRect& rect);
    // `timeNs` has its value after the next flush, or at the end of the pass.
    void writeTimestamp(std::atomic<uint64_t>& timeNs);
    // Runs all work so far and writes every attachment to memory; the pass goes on. A barrier inside a pass needs
    // it, unless it is by region and orders only attachment accesses (input attachments included).
    void flush();
    void endPass();

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

}  // namespace frisket
