#include "render/renderer.h"

#include <bit>
#include <memory>

#include "base/arena.h"
#include "base/clock.h"
#include "base/error.h"
#include "base/jobs/job_queue.h"
#include "base/jobs/thread_pool.h"
#include "base/recent_items.h"
#include "render/geometry/geometry.h"
#include "render/observers/pass_clock.h"
#include "render/observers/pass_observer.h"
#include "render/pass_footprints.h"
#include "render/program/graphics_program.h"
#include "render/round_pool.h"

namespace frisket {
namespace {

// A pass with more draws than this is flushed in parts, which bounds the memory of their records.
constexpr size_t kMaxGatheredDraws = size_t{1} << 16;
// The records of this many draws for each thread may wait for their tiles while later ones are gathered. A flush counts
// as a few more.
constexpr size_t kHeldDrawsPerWorker = 1024;
constexpr size_t kHeldDrawsOfFlush = 16;

// All of a draw that its plan depends on, within one subpass.
struct PlanKey {
    const GraphicsProgram* program = nullptr;
    const StateSnapshot* state = nullptr;
    bool countsInvocations = false;
    bool countsSamples = false;

    bool operator==(const PlanKey&) const = default;
};

uint32_t layerCount(const PassDescription& pass) {
    uint32_t views = 0;
    for (const Subpass& subpass : pass.subpasses) views |= subpass.viewMask;
    return views != 0 ? std::bit_width(views) : pass.layers;
}

}  // namespace

class Renderer::Impl {
public:
    explicit Impl(JobQueue& jobs)
        : jobs_(jobs), threads_(jobs.threads()), geometry_(threads_), workers_(threads_.workerCount()), rounds_(jobs) {}

    Arena& snapshots() { return records_; }

    void beginPass(const PassDescription& pass, std::unique_ptr<PassObserver> observer) {
        pass_ = &pass;
        observer_ = std::move(observer);
        layouts_ = bufferLayouts(pass);
        grid_ = TileGrid::covering(pass.renderArea, layerCount(pass));
        geometry_.beginPass(pass.renderArea);
        commands_.beginPass(pass);
        forgetWork();
        recycleRecords();
        if (observer_) observer_->beginPass(layouts_, grid_);
        beginSubpass(0);
    }

    void nextSubpass() {
        if (observer_) observer_->addEvent(PassObserver::Event::NextSubpass, commandCount());
        commands_.addResolves(subpass(), drawCount());
        if (pass_->subpasses[subpassIndex_ + 1].flushBefore) run(RoundEnd::Flush);
        beginSubpass(subpassIndex_ + 1);
    }

    void clearAttachment(const VkClearAttachment& attachment, const VkClearRect& rect) {
        if (observer_) observer_->addClear(attachment, rect, commandCount());
        commands_.addClear(subpass(), attachment, rect, drawCount());
    }

    void writeTimestamp(std::atomic<uint64_t>& timeNs) {
        // The time that is shared out begins when all earlier work has ended.
        if (!clock_.hasTimestamps()) {
            jobs_.finish();
            clock_.restart();
        }
        clock_.addTimestamp(drawCount(), timeNs);
    }

    void flush() {
        run(RoundEnd::Flush);
        recycleRecords();
    }

    void endPass() {
        if (observer_) observer_->addEvent(PassObserver::Event::EndOfPass, commandCount());
        commands_.addResolves(subpass(), drawCount());
        run(RoundEnd::EndOfPass);
        if (observer_) observer_->endPass();
        observer_.reset();
    }

    bool isFull() const { return draws_.size() >= kMaxGatheredDraws; }

    void draw(const DrawCall& call) {
        const DrawPlan& plan = planFor(call);
        if (call.isOfMeshTasks() != (plan.routines.mesh != nullptr)) {
            fail(VK_ERROR_DEVICE_LOST, "%s",
                 call.isOfMeshTasks() ? "mesh tasks were drawn without a mesh shader"
                                      : "vertices were drawn with a mesh shader");
        }
        const bool hasEffect = plan.rules.usesSurvivors || plan.rules.writesDepth || plan.rules.writesStencil;
        // Vertices that go straight to the rasterizer are those of stream zero.
        const bool discards =
            call.state->primitives.rasterizerDiscardEnable ||
            (!plan.routines.tessGeometry && !plan.routines.mesh && call.state->rasterization.rasterizationStream != 0);
        geometryDraws_.push_back({.call = call,
                                  .vertexRoutine = plan.routines.vertex.get(),
                                  .tessGeometry = plan.routines.tessGeometry.get(),
                                  .mesh = plan.routines.mesh.get(),
                                  .samples = plan.samples,
                                  .viewMask = targets_.viewMask,
                                  .depthFormat = targets_.depth,
                                  .rasterizes = (hasEffect || observer_) && plan.sampleMask != 0 && !discards});
        draws_.push_back({&plan, call.resources, call.occlusion, call.statistics});
        if (jobs_.overlaps()) footprints_.addDraw(call, jobs_);
        if (observer_) observer_->addDraw(call, targets_, draws_.back(), commandCount());
    }

private:
    const Subpass& subpass() const { return pass_->subpasses[subpassIndex_]; }
    uint32_t drawCount() const { return draws_.size(); }
    size_t commandCount() const { return commands_.all().size(); }

    void beginSubpass(uint32_t index) {
        subpassIndex_ = index;
        targets_ = targetFormats(*pass_, index);
        forgetPlanKeys();
        commands_.addLoads(subpass(), drawCount());
        if (subpass().hasFeedbackLoop) run(RoundEnd::Flush);
    }

    void forgetWork() {
        geometryDraws_.clear();
        draws_.clear();
        plans_.clear();
        forgetPlanKeys();
        commands_.reset();
        nextCommands_ = {};
        if (jobs_.overlaps()) footprints_.restart(*pass_);
        if (clock_.hasTimestamps()) clock_.restart();
        if (observer_) observer_->forgetWork();
    }

    // Only while no draw is gathered.
    void recycleRecords() {
        if (!rounds_.areAllFinished()) return;
        records_.reset();
        heldDraws_ = 0;
    }

    const DrawPlan& planFor(const DrawCall& call) {
        const PlanKey key{call.program, call.state, call.statistics != nullptr, call.occlusion != nullptr};
        if (key == lastKey_) return *lastPlan_;
        const DrawPlan* plan = recentPlans_.find(key);
        if (!plan) {
            const bool hasSameRoutines = key.program == lastKey_.program &&
                                         key.countsInvocations == lastKey_.countsInvocations &&
                                         key.state->codeHash == lastKey_.state->codeHash;
            plan = &findOrMakePlan(hasSameRoutines ? lastPlan_->routines
                                                   : key.program->routines(*key.state, targets_, key.countsInvocations),
                                   call);
            if (!observer_) recentPlans_.add(key, plan);
        }
        lastKey_ = key;
        return *(lastPlan_ = plan);
    }

    void forgetPlanKeys() {
        lastKey_ = {};
        recentPlans_.clear();
    }

    // Programs often alternate between a few states, or change only a scissor. With few plans, tiles find them in
    // cache.
    const DrawPlan& findOrMakePlan(const DrawRoutines& routines, const DrawCall& call) {
        constexpr size_t kRecentPlans = 8;
        // An observer describes the whole state once for each plan.
        if (!observer_) {
            const DrawPlan wanted(routines, *call.state, targets_, subpass(), call.occlusion != nullptr);
            for (const DrawPlan* plan : std::span(plans_).last(std::min(plans_.size(), kRecentPlans))) {
                if (plan->isLike(wanted)) return *plan;
            }
        }
        return *plans_.emplace_back(
            records_.make<DrawPlan>(routines, *call.state, targets_, subpass(), call.occlusion != nullptr));
    }

    void run(RoundEnd end) {
        if (draws_.empty() && commandCount() == 0 && !observer_ && !clock_.hasTimestamps()) return;
        heldDraws_ += draws_.size() + kHeldDrawsOfFlush;
        const bool runsAhead = jobs_.overlaps() && !observer_ && !clock_.hasTimestamps() &&
                               heldDraws_ <= kHeldDrawsPerWorker * threads_.workerCount();
        const std::span<const TileDraw> draws = runsAhead ? records_.copy(draws_.data(), draws_.size()) : draws_;
        GeometryPosition position;
        JobQueue::JobId previous = 0;
        bool isBinned = false;
        for (uint32_t number = 0; !isBinned; ++number) {
            TileRound& round = rounds_.take(grid_);
            jobs_.finishConflicting(footprints_.geometry());
            jobs_.runHere("geometry", [&] { isBinned = bin(position, round.bins); });
            // Linking writes the plans, so it is skipped while the tiles of the round before may still read them.
            if (jobs_.hasFinished(previous)) {
                for (DrawPlan* plan : plans_) plan->link();
            }
            describe(round, draws, isBinned ? end : RoundEnd::BinsFull);
            round.likeness = likeness(number);
            if (isBinned && !runsAhead) rounds_.finishAll();
            previous = startTiles(round, /*asJob=*/isBinned ? runsAhead : !observer_ && !clock_.hasTimestamps());
        }
        if (clock_.hasTimestamps()) clock_.finish();
        forgetWork();
    }

    bool bin(GeometryPosition& position, Bins& bins) {
        if (!clock_.hasTimestamps()) return geometry_.bin(geometryDraws_, position, bins);
        const uint64_t startNs = deviceTimeNs();
        const bool isComplete = geometry_.bin(geometryDraws_, position, bins);
        // The tiles' stopwatches add up the time of all workers, so this does too.
        clock_.addGeometryWork(geometryDraws_, (deviceTimeNs() - startNs) * threads_.workerCount());
        return isComplete;
    }

    void describe(TileRound& round, std::span<const TileDraw> draws, RoundEnd end) {
        if (end == RoundEnd::BinsFull && commandCount() != 0 && nextCommands_.empty()) {
            auto* zeros = static_cast<uint32_t*>(records_.allocate(grid_.count() * sizeof(uint32_t)));
            nextCommands_ = {zeros, std::uninitialized_fill_n(zeros, grid_.count(), 0)};
        }
        if (observer_) observer_->beforeTiles(commandCount());
        round.end = end;
        round.renderArea = pass_->renderArea;
        round.layouts = layouts_;
        round.commands = commands_;
        round.draws = draws;
        round.nextCommands = nextCommands_;
        round.observer = observer_.get();
        round.clock = clock_.hasTimestamps() ? &clock_ : nullptr;
        round.times = tileTimes_.get();
    }

    // The round's key in TileTimes: a hash of what stays the same from frame to frame, although the target and the
    // number of draws may change.
    uint64_t likeness(uint32_t roundNumber) const {
        if (plans_.empty()) return 0;
        uint64_t mixed = uint64_t{grid_.count()} << 32 | roundNumber;
        for (const DrawPlan* plan : {plans_.front(), plans_.back()})
            mixed = (mixed + reinterpret_cast<uintptr_t>(&plan->routines)) * 0x9e3779b97f4a7c15;
        return mixed >> 32;
    }

    // Returns the tiles' job, or zero if they have been run here.
    JobQueue::JobId startTiles(const TileRound& round, bool asJob) {
        const auto runTiles = [this, &round] { round.run(threads_, workers_); };
        if (asJob && (!round.isBrief() || jobs_.shuffles())) {
            const JobQueue::JobId job = jobs_.add("tiles", footprints_.tiles(), runTiles);
            rounds_.holdUntil(job);
            return job;
        }
        jobs_.finishConflicting(footprints_.tiles());
        jobs_.runHere("tiles", runTiles);
        return 0;
    }

    JobQueue& jobs_;
    ThreadPool& threads_;
    Geometry geometry_;
    std::vector<std::unique_ptr<TileWorker>> workers_;
    RoundPool rounds_;
    std::unique_ptr<TileTimes> tileTimes_ = threads_.workerCount() > 1 ? std::make_unique<TileTimes>() : nullptr;
    Arena records_;         // what the draws of all unfinished rounds point at
    size_t heldDraws_ = 0;  // whose records are there

    const PassDescription* pass_ = nullptr;
    std::unique_ptr<PassObserver> observer_;  // usually null
    std::vector<BufferLayout> layouts_;
    TileGrid grid_;
    uint32_t subpassIndex_ = 0;
    TargetFormats targets_;

    // The work since the last flush.
    std::vector<GeometryDraw> geometryDraws_;
    std::vector<TileDraw> draws_;
    std::vector<DrawPlan*> plans_;
    const DrawPlan* lastPlan_ = nullptr;
    PlanKey lastKey_;
    RecentItems<PlanKey, DrawPlan> recentPlans_;
    TileCommands commands_;
    PassClock clock_;
    PassFootprints footprints_;
    std::span<uint32_t> nextCommands_;  // see TileRound
};

Renderer::Renderer(JobQueue& jobs) : impl_(std::make_unique<Impl>(jobs)) {}

Renderer::~Renderer() = default;

Arena& Renderer::snapshots() { return impl_->snapshots(); }

void Renderer::beginPass(const PassDescription& pass, std::unique_ptr<PassObserver> observer) {
    impl_->beginPass(pass, std::move(observer));
}

void Renderer::nextSubpass() { impl_->nextSubpass(); }

bool Renderer::isFull() const { return impl_->isFull(); }

void Renderer::draw(const DrawCall& call) { impl_->draw(call); }

void Renderer::clearAttachment(const VkClearAttachment& attachment, const VkClearRect& rect) {
    impl_->clearAttachment(attachment, rect);
}

void Renderer::writeTimestamp(std::atomic<uint64_t>& timeNs) { impl_->writeTimestamp(timeNs); }

void Renderer::flush() { impl_->flush(); }

void Renderer::endPass() { impl_->endPass(); }

}  // namespace frisket
