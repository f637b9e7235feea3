#include "inspect/capture.h"

#include <cerrno>
#include <cinttypes>
#include <cstring>
#include <mutex>
#include <set>
#include <utility>

#include "base/clock.h"
#include "base/error.h"
#include "base/files.h"
#include "base/fork.h"
#include "base/process.h"
#include "base/settings.h"
#include "inspect/records.h"

namespace frisket::inspect {
namespace {

constexpr uint32_t kCaptureVersion = 2;
constexpr uint32_t kMaxPasses = 1000;
constexpr size_t kMaxRegions = 16;

}  // namespace

struct QueueWatch::Process {
    bool write(const std::string& suffix, std::string_view contents) const {
        const std::string path =
            settings().inspect.directory + formatText("/%020" PRIu64 "-%d", startNs, startedBy) + suffix;
        if (makeDirectories(settings().inspect.directory) && replaceFile(path, std::as_bytes(std::span(contents))))
            return true;
        logMessage(LogLevel::Error, "cannot write %s: %s", path.c_str(), std::strerror(errno));
        return false;
    }

    // Each shader is a file of its own, which is written once.
    void writeShaders(const PassRecord& pass) {
        for (const Step& step : pass.steps) {
            if (!step.state) continue;
            for (const ShaderRecord& shader : step.state->pipeline.shaders) {
                if (!shader.code) continue;
                const std::string_view bytes(reinterpret_cast<const char*>(shader.code->data()),
                                             shader.code->size() * sizeof(uint32_t));
                if (bytes.size() > roomBytes || !writtenShaders.insert(shader.codeHash.hex()).second) continue;
                roomBytes -= bytes.size();
                write("-" + shader.codeHash.hex() + ".spv", bytes);
            }
        }
    }

    void writeStatus() const {
        write(".status", formatText(R"({"version":%u,"process":%d,"presents":%u,"submissions":%u,"passes":%u,)"
                                    R"("passesLeftOut":%u,"unfinished":%u})",
                                    kCaptureVersion, processId(), presents, submissions, passes, leftOut, unfinished));
    }

    // The time tells apart the lives of a driver that is loaded twice.
    const uint64_t startNs = deviceTimeNs();
    const int startedBy = processId();
    UndefinedContents undefined;

    std::mutex mutex;
    uint64_t roomBytes = settings().inspect.sizeBytes;
    std::set<std::string> writtenShaders;  // by their hashes
    uint32_t queues = 0;
    uint32_t presents = 0;
    uint32_t submissions = 0;
    uint32_t passes = 0;
    uint32_t captured = 0;
    uint32_t leftOut = 0;
    uint32_t unfinished = 0;
};

QueueWatch::QueueWatch() : process_(PerProcess<Process>::get()) {
    const std::scoped_lock lock(process_.mutex);
    process_.writeStatus();
    ++process_.queues;
}

// Without a device there are no images or shaders to remember, and the driver may be unloaded.
QueueWatch::~QueueWatch() {
    const std::scoped_lock lock(process_.mutex);
    if (--process_.queues != 0) return;
    process_.undefined.defineAll();
    process_.writtenShaders.clear();
}

void QueueWatch::beginLabel(std::string_view text) {
    inserted_.reset();
    if (regions_.size() < kMaxRegions) {
        regions_.push_back(shortened(text));
    } else {
        ++deeperRegions_;
    }
}

void QueueWatch::insertLabel(std::string_view text) { inserted_ = shortened(text); }

void QueueWatch::endLabel() {
    inserted_.reset();
    if (deeperRegions_ != 0) {
        --deeperRegions_;
    } else if (!regions_.empty()) {
        regions_.pop_back();
    }
}

std::vector<std::string> QueueWatch::labels() const {
    std::vector<std::string> all = regions_;
    if (inserted_) all.push_back(*inserted_);
    return all;
}

// Until the first present nobody knows whether the chosen numbers are of frames or of submissions, so both count.
std::optional<PassPlace> QueueWatch::beginPass() {
    const std::scoped_lock lock(process_.mutex);
    if (submission_ == 0) submission_ = ++process_.submissions;
    const PassPlace place{process_.presents + 1, submission_, ++process_.passes};
    const auto isChosen = [](uint32_t number) {
        return number >= settings().inspect.firstFrame && number <= settings().inspect.lastFrame;
    };
    if (!isChosen(place.frame) && !(process_.presents == 0 && isChosen(place.submission))) return {};
    if (process_.captured == kMaxPasses || process_.roomBytes == 0) {
        ++process_.leftOut;
        return {};
    }
    ++process_.captured;
    ++process_.unfinished;
    process_.writeStatus();
    return place;
}

uint64_t QueueWatch::roomBytes() const {
    const std::scoped_lock lock(process_.mutex);
    return process_.roomBytes;
}

void QueueWatch::endPass(const PassRecord& pass) {
    const std::string contents = serialize(pass);
    const std::scoped_lock lock(process_.mutex);
    const bool fits = contents.size() <= process_.roomBytes;
    process_.roomBytes = fits ? process_.roomBytes - contents.size() : 0;
    process_.writeShaders(pass);
    if (!fits || !process_.write(formatText("-%010u.pass", pass.place.number), contents)) ++process_.leftOut;
    --process_.unfinished;
    process_.writeStatus();
}

void QueueWatch::endSubmission(bool presents) {
    inserted_.reset();
    if (std::exchange(submission_, 0) == 0 && !presents) return;
    const std::scoped_lock lock(process_.mutex);
    process_.presents += presents ? 1 : 0;
    process_.writeStatus();
}

UndefinedContents& QueueWatch::undefinedContents() { return process_.undefined; }

}  // namespace frisket::inspect
