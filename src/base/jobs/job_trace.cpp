#include "base/jobs/job_trace.h"

#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cinttypes>
#include <cstring>
#include <exception>
#include <string_view>

#include "base/clock.h"
#include "base/error.h"
#include "base/log.h"

namespace frisket {
namespace {

// In the order of TraceSlice::Kind.
constexpr std::array kCategories{"submission", "step", "add", "wait", "idle", "job", "loop", "task", "lock", "writing"};

constexpr std::string_view kEnding = "\n]\n";

constinit std::atomic<uint32_t> traceCount = 0;

int ownThreadId() {
    constinit thread_local int id = 0;
    return id != 0 ? id : id = gettid();
}

std::string ownThreadName() {
    std::array<char, 16> name{};
    pthread_getname_np(pthread_self(), name.data(), name.size());
    return name.data();
}

std::string quoted(std::string_view text) {
    std::string result = "\"";
    for (const char letter : text) {
        if (letter == '"' || letter == '\\' || static_cast<unsigned char>(letter) < ' ') {
            result += formatText("\\u%04x", letter);
        } else {
            result += letter;
        }
    }
    return result + '"';
}

// The format counts in microseconds. Printing a float would follow the host's locale.
std::string microseconds(uint64_t timeNs) { return formatText("%" PRIu64 ".%03" PRIu64, timeNs / 1000, timeNs % 1000); }

std::string describe(const TraceSlice::Event& event, int process, uint64_t originNs) {
    std::string arguments = event.id != 0 ? "\"id\":" + std::to_string(event.id) : "";
    if (!event.jobs.empty()) {
        arguments += arguments.empty() ? "\"after\":[" : ",\"after\":[";
        for (const uint64_t job : event.jobs) arguments += std::to_string(job) + ',';
        arguments.back() = ']';
    }
    return formatText(R"({"ph":"X","cat":"%s","name":%s,"pid":%d,"tid":%d,"ts":%s,"dur":%s,"args":{%s}})",
                      kCategories[static_cast<size_t>(event.kind)], quoted(event.name).c_str(), process, event.thread,
                      microseconds(event.startNs - originNs).c_str(), microseconds(event.endNs - event.startNs).c_str(),
                      arguments.c_str());
}

std::string describeName(const char* what, int process, int thread, std::string_view name) {
    return formatText(R"({"ph":"M","name":"%s","pid":%d,"tid":%d,"args":{"name":%s}})", what, process, thread,
                      quoted(name).c_str());
}

}  // namespace

void TraceSlice::begin() { event_.startNs = deviceTimeNs(); }

void TraceSlice::end() noexcept {
    event_.endNs = deviceTimeNs();
    event_.thread = ownThreadId();
    trace_->add(std::move(event_));
}

std::unique_ptr<JobTrace> JobTrace::open(const std::string& directory) {
    if (directory.empty()) return nullptr;
    std::string path = formatText("%s/frisket-%d-%u.json", directory.c_str(), getpid(), ++traceCount);
    const int file = makeDirectories(directory)
                         ? ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0600)
                         : -1;
    if (file >= 0) return std::make_unique<JobTrace>(file, std::move(path));
    logMessage(LogLevel::Error, "cannot write the trace %s: %s", path.c_str(), std::strerror(errno));
    return nullptr;
}

JobTrace::JobTrace(int file, std::string path) : file_(file), path_(std::move(path)), startNs_(deviceTimeNs()) {
    if (!append("[\n" + describeName("process_name", getpid(), 0, "Frisket"))) stop(std::strerror(errno));
}

JobTrace::~JobTrace() { write(); }

const char* JobTrace::keep(std::string name) {
    const std::lock_guard lock(mutex_);
    return names_.insert(std::move(name)).first->c_str();
}

void JobTrace::add(TraceSlice::Event&& event) noexcept {
    try {
        const std::lock_guard lock(mutex_);
        if (hasStopped_) return;
        if (std::ranges::count(threads_, event.thread, &decltype(threads_)::value_type::first) == 0)
            threads_.emplace_back(event.thread, ownThreadName());
        events_.push_back(std::move(event));
    } catch (const std::exception& error) {
        stop(error.what());
    }
}

void JobTrace::write() noexcept {
    try {
        const std::lock_guard fileLock(fileMutex_);
        const int process = getpid();
        std::vector<TraceSlice::Event> events;
        std::string text;
        {
            const std::lock_guard lock(mutex_);
            if (hasStopped_) return;
            events.reserve(events_.size());
            events.swap(events_);
            for (; namedThreads_ < threads_.size(); ++namedThreads_) {
                const auto& [thread, name] = threads_[namedThreads_];
                text += ",\n" + describeName("thread_name", process, thread, name);
            }
        }
        for (const TraceSlice::Event& event : events) text += ",\n" + describe(event, process, startNs_);
        if (!append(text)) stop(std::strerror(errno));
    } catch (const std::exception& error) {
        stop(error.what());
    }
}

// The new text takes the place of the closing bracket. If it does not fit, the bracket goes back.
bool JobTrace::append(const std::string& text) {
    const FileSizeSignalShield shield;
    const auto writeAtEnd = [&](std::string_view bytes) {
        errno = ENOSPC;  // for a write that is cut short
        return pwrite(file_.number(), bytes.data(), bytes.size(), static_cast<off_t>(sizeBytes_)) == std::ssize(bytes);
    };
    if (writeAtEnd(text + std::string(kEnding))) {
        sizeBytes_ += text.size();
        return true;
    }
    const int cause = errno;
    if (ftruncate(file_.number(), static_cast<off_t>(sizeBytes_)) == 0 && sizeBytes_ != 0) writeAtEnd(kEnding);
    errno = cause;
    return false;
}

void JobTrace::stop(const char* reason) {
    const std::lock_guard lock(mutex_);
    hasStopped_ = true;
    logMessage(LogLevel::Error, "the trace %s ends early: %s", path_.c_str(), reason);
}

}  // namespace frisket
