// The inspection of a whole process: which passes are captured, how much room is left, and the files that hold them.
#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/surface.h"

namespace frisket::inspect {

struct PassPlace;
struct PassRecord;

// The layers of depth and stencil whose contents are known to be undefined. In doubt, a layer is taken to be defined.
class UndefinedContents {
public:
    void discard(const Surface& surface, uint32_t layer, VkImageAspectFlagBits aspect);
    void define(const Surface& surface, uint32_t layer, VkImageAspectFlagBits aspect);
    void defineRange(const std::byte* first, const std::byte* end);
    void defineAll();
    bool has(const Surface& surface, uint32_t layer, VkImageAspectFlagBits aspect) const;

private:
    mutable std::mutex mutex_;
    std::map<std::pair<const std::byte*, VkImageAspectFlagBits>, const std::byte*> ends_;
};

// What one queue's thread keeps. Each pass is a file as soon as it ends, so a crash loses none that was finished.
class QueueWatch {
public:
    QueueWatch();

    void beginLabel(std::string_view text);
    void insertLabel(std::string_view text);
    void endLabel();
    // The open regions, outermost first, and the last label that was inserted in the innermost.
    std::vector<std::string> labels() const;

    // Empty if the pass is not to be captured.
    std::optional<PassPlace> beginPass();
    uint64_t roomBytes() const;
    void endPass(const PassRecord& pass);
    void endSubmission(bool presents);

    UndefinedContents& undefinedContents();

private:
    struct Process;
    Process& process_;
    uint32_t submission_ = 0;  // zero until it begins a pass
    std::vector<std::string> regions_;
    uint64_t deeperRegions_ = 0;
    std::optional<std::string> inserted_;
};

}  // namespace frisket::inspect
