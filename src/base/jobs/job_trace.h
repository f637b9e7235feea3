// Writes what each thread of a device did and when, in Chrome's trace format. docs/tracing.md describes the file.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "base/files.h"

namespace frisket {

class JobTrace;

// Records the time of its own life, on its thread. Without a trace it does nothing.
class TraceSlice {
public:
    enum class Kind : uint8_t { Submission, Step, Add, Wait, Idle, Job, Loop, Task, Lock, Writing };

    // `name` is a literal, or comes from JobTrace::keep. `id` is that of a job or a loop, and `jobs` are waited for.
    TraceSlice(JobTrace* trace, Kind kind, const char* name, uint64_t id = 0, std::vector<uint64_t> jobs = {})
        : trace_(trace), event_{kind, name, id, std::move(jobs)} {
        if (trace_) begin();
    }
    ~TraceSlice() {
        if (trace_) end();
    }
    TraceSlice(const TraceSlice&) = delete;
    TraceSlice& operator=(const TraceSlice&) = delete;

    struct Event {
        Kind kind;
        const char* name;
        uint64_t id;
        std::vector<uint64_t> jobs;
        int thread = 0;
        uint64_t startNs = 0;
        uint64_t endNs = 0;
    };

private:
    void begin();
    void end() noexcept;

    JobTrace* trace_;
    Event event_;
};

// Thread-safe. If the file cannot grow or memory runs out, the trace ends there with a line in the log.
class JobTrace {
public:
    // Makes a new file in the folder. Null if the name is empty, or if that fails.
    static std::unique_ptr<JobTrace> open(const std::string& directory);
    JobTrace(int file, std::string path);
    ~JobTrace();

    // A copy that lasts as long as the trace.
    const char* keep(std::string name);
    // Appends the slices that have ended. The file is complete after each call, since a program may exit at any time.
    void write() noexcept;

private:
    friend class TraceSlice;

    void add(TraceSlice::Event&& event) noexcept;
    bool append(const std::string& text);
    void stop(const char* reason);

    FileDescriptor file_;
    std::string path_;
    const uint64_t startNs_;

    std::mutex mutex_;
    std::vector<TraceSlice::Event> events_;
    std::set<std::string> names_;
    std::vector<std::pair<int, std::string>> threads_;
    bool hasStopped_ = false;

    std::mutex fileMutex_;
    size_t namedThreads_ = 0;
    size_t sizeBytes_ = 0;  // without the closing bracket
};

}  // namespace frisket
