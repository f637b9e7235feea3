// The Routine of jit/routine.h: its way from IR, or from a cached object, to the best code that it earns.
#include "jit/routine.h"

#include <thread>
#include <utility>

#include "base/clock.h"
#include "base/error.h"
#include "base/fork.h"
#include "jit/backend/compile_time.h"
#include "jit/backend/compiler.h"
#include "jit/backend/loaded_code.h"
#include "jit/cache/stored_images.h"
#include "jit/ir/encoding.h"
#include "jit/optimizer_queue.h"
#include "jit/promotion_policy.h"
#include "jit/quick/quick_code.h"

namespace frisket::jit {
namespace {

bool isTooLongForLlvm(const RoutineImage& image) {
    return image.form == RoutineImage::Form::Ir && image.instructionCount >= kAlwaysSuitableInstructions &&
           !suitsLlvm(decodeCode(image.bytes));
}

}  // namespace

Routine::Routine(ImagePtr image, Origin origin, Tier tier)
    : key_(image->key),
      origin_(origin),
      tier_(tier),
      instructionCount_(image->instructionCount),
      promotion_(std::make_unique<PromotionPolicy>(instructionCount_, origin == Origin::EarlierRun)),
      isOptimized_(image->form == RoutineImage::Form::Object),
      staysQuick_(tier == Tier::Quick),
      image_(std::move(image)) {}

Routine::~Routine() = default;

std::chrono::nanoseconds Routine::optimizingPrice() const { return promotion_->price(); }

ImagePtr Routine::image() const {
    const ForkGuard forkGuard;
    const std::lock_guard lock(mutex_);
    return image_;
}

std::vector<std::byte> Routine::objectFile() const {
    return isTooLongForLlvm(*image()) ? std::vector<std::byte>() : optimize()->bytes;
}

void* Routine::makeFirstCode() const {
    try {
        void* const quick = tier_ == Tier::Optimized && !isTooLongForLlvm(*image()) ? nullptr : makeQuickCode();
        return quick ? quick : linkOptimized(*optimize());
    } catch (...) {
        hasFailed_ = true;
        throw;
    }
}

// Null for a routine that LLVM has compiled already, or that only LLVM can.
void* Routine::makeQuickCode() const {
    const ForkGuard forkGuard;
    const std::lock_guard lock(mutex_);
    if (void* const ready = bestEntry_.load()) return ready;
    if (image_->form != RoutineImage::Form::Ir) return nullptr;
    const Stopwatch stopwatch;
    try {
        const QuickCode::Promotion promotion{&optimizedEntry_, &noteWork, const_cast<Routine*>(this)};
        quickCode_ = std::make_unique<QuickCode>(decodeCode(image_->bytes), promotion, image_->label() + "-quick");
    } catch (const Error& error) {
        logMessage(LogLevel::Info, "%s gets no quick code: %s", image_->label().c_str(), error.what());
        return nullptr;
    }
    logMessage(LogLevel::Debug, "assembled %s in %.3f ms", image_->label().c_str(), stopwatch.milliseconds());
    bestEntry_ = quickCode_->entry();
    return quickCode_->entry();
}

// Whichever thread comes first has LLVM compile it, and the others wait. A failure is thrown to all of them.
ImagePtr Routine::optimize() const {
    const ForkGuard forkGuard;  // LLVM has locks of its own.
    const std::lock_guard optimizing(optimizingMutex_);
    if (optimizingFailure_) std::rethrow_exception(optimizingFailure_);
    ImagePtr best = image();
    if (best->form == RoutineImage::Form::Object) return best;
    try {
        if (isTooLongForLlvm(*best))
            fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "LLVM would take too long for %s", best->label().c_str());
        const Stopwatch stopwatch;
        best = std::make_shared<const RoutineImage>(
            RoutineImage{key_, best->name, compileToObject(decodeCode(best->bytes), best->label()),
                         RoutineImage::Form::Object, instructionCount_});
        logMessage(LogLevel::Info, "compiled %s in %.2f ms: %zu bytes", best->label().c_str(), stopwatch.milliseconds(),
                   best->bytes.size());
    } catch (...) {
        optimizingFailure_ = std::current_exception();
        throw;
    }
    if (tier_ == Tier::Quick) return best;
    if (origin_ != Origin::Uncached) ImageWriter::instance().write(best);
    const std::lock_guard lock(mutex_);
    image_ = best;
    isOptimized_ = true;
    return best;
}

void* Routine::linkOptimized(const RoutineImage& image) const {
    const ForkGuard forkGuard;
    const std::lock_guard lock(mutex_);
    if (!optimizedCode_) optimizedCode_ = std::make_unique<LoadedCode>(image.bytes, image.label());
    optimizedEntry_ = bestEntry_ = optimizedCode_->entry();
    return optimizedCode_->entry();
}

void Routine::promote() const noexcept {
    try {
        linkOptimized(*optimize());
    } catch (const std::exception& error) {
        staysQuick_ = true;
        logMessage(LogLevel::Warning, "a routine of %u instructions stays on the quick tier: %s", instructionCount_,
                   error.what());
    }
}

void Routine::optimizeSoon() const {
    if (!staysQuick_ && !isOptimized()) OptimizerQueue::instance().offer(*this);
}

double Routine::heat() const { return promotion_->heat(); }

void Routine::noteWork(void* routine, uint64_t work) noexcept {
    // Workers would contend for the counter. So each sums up its work, and the routine that fills the batch gets all of
    // it: on average, each gets its own share.
    constexpr uint64_t kBatchWork = 1 << 15;
    constinit thread_local uint64_t unreportedWork = 0;
    if ((unreportedWork += work) < kBatchWork) return;
    work = std::exchange(unreportedWork, 0);
    const Routine& self = *static_cast<const Routine*>(routine);
    if (self.staysQuick_) return;
    if (self.promotion_->addWork(work)) OptimizerQueue::instance().offer(self);
    // Where cores are short, LLVM's thread finishes this very work sooner than its quick code would.
    if (self.promotion_->hasPaid()) std::this_thread::yield();
}

}  // namespace frisket::jit
