// The inspection of a whole process: which passes are captured, how much room is left, and the files that hold them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "inspect/undefined_contents.h"

namespace frisket::inspect {

struct PassPlace;
struct PassRecord;

// What one queue's thread keeps. Each pass is a file as soon as it ends, so a crash loses none that was finished.
class QueueWatch {
public:
    QueueWatch();
    QueueWatch(const QueueWatch&) = delete;
    QueueWatch& operator=(const QueueWatch&) = delete;
    ~QueueWatch();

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
