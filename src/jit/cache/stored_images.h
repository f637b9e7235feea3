// The images of routines in the disk cache that the settings name. Private to jit/.
#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "base/thread.h"
#include "jit/cache/routine_image.h"

namespace frisket::jit {

using ImagePtr = std::shared_ptr<const RoutineImage>;

std::optional<RoutineImage> findStoredImage(Hash128 key);

// Writing a small routine's file takes longer than making its quick code, so a thread does it while the draw goes on.
class ImageWriter {
public:
    static ImageWriter& instance();

    // It replaces the image that has the same key.
    void write(ImagePtr image);

    // The thread runs only between these two. At other times write() does the work itself.
    void start();
    void stop();
    // Returns when all is written.
    void flush();

private:
    void serve();

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<ImagePtr> waiting_;
    std::unique_ptr<Thread> thread_;
    size_t flushers_ = 0;
    bool isStarted_ = false;
    bool isWriting_ = false;
};

}  // namespace frisket::jit
