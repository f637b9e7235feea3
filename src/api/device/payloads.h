// The state behind a fence or a semaphore, which may be its own or shared with another process through a file.
#pragma once

#include <memory>

#include "exec/sync.h"

namespace frisket {
class Monitor;
}

namespace frisket::api {

class Payloads {
public:
    // An exportable payload lies in shared memory from the start.
    Payloads(Monitor& monitor, bool isTimeline, bool isExportable);

    SemaphoreState& state();

    int exportFile() const;
    void importFile(int file, bool isTemporary);
    // Brings back the permanent payload. The result keeps the temporary one alive, and is null if there was none.
    std::shared_ptr<const void> takeTemporary();

private:
    struct Shared;

    Shared* shared() const { return (temporary_ ? temporary_ : permanent_).get(); }

    Monitor& monitor_;
    bool isTimeline_;
    SemaphoreState private_;
    // Each of these, if there is one, hides those above it.
    std::shared_ptr<Shared> permanent_;
    std::shared_ptr<Shared> temporary_;
};

}  // namespace frisket::api
