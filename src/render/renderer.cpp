#include "render/renderer.h"

#include <bit>
#include <optional>

#include "base/arena.h"
#include "base/clock.h"
#include "base/thread_pool.h"
#include "render/geometry/geometry.h"
#include "render/observers/pass_clock.h"
#include "render/observers/pass_observer.h"
#include "render/program/graphics_program.h"
#include "render/tile/tile_commands.h"
#include "render/tile/tile_list.h"
#include "render/tile/tile_pipeline.h"

namespace frisket {
namespace {

// A pass with more draws than this is flushed in parts, which bounds the memory of their records.
constexpr size_t kMaxGatheredDraws = size_t{1} << 16;

struct TileWorker {
    TileList list;
    TileBuffers buffers;
    TilePipeline pipeline{buffers};
};

uint32_t layerCount(const PassDescription& pass) {
    uint32_t views = 0;
    for (const Subpass& subpass : pass.subpasses) views |= subpass.viewMask;
    return views != 0 ? std::bit_width(views) : pass.layers;
}

}  // namespace

class Renderer::Impl {
public:
    // A round fills the bins and has the tiles run them. This is why it ends.
    enum class Round { BinsFull, Flush, EndOfPass };

    explicit Impl(ThreadPool& threads) : threads_(threads), geometry_(threads), workers_(threads.workerCount()) {}

    void beginPass(const PassDescription& pass, std::unique_ptr<PassObserver> observer) {
        pass_ = &pass;
        observer_ = std::move(observer);
        layouts_ = bufferLayouts(pass);
        geometry_.begin(pass.renderArea, layerCount(pass));
        commands_.beginPass(pass);
        forgetWork();
        if (observer_) observer_->beginPass(layouts_, geometry_.bins().grid());
        beginSubpass(0);
    }

    void nextSubpass() {
        if (observer_) observer_->addEvent(PassObserver::Event::NextSubpass, commandCount());
        commands_.addResolves(subpass(), drawCount());
        if (pass_->subpasses[subpassIndex_ + 1].flushBefore) run(Round::Flush);
        beginSubpass(subpassIndex_ + 1);
    }

    void clearAttachment(const VkClearAttachment& attachment, const VkClearRect& rect) {
        if (observer_) observer_->addEvent(PassObserver::Event::ClearAttachment, commandCount());
        commands_.addClear(subpass(), attachment, rect, drawCount());
    }

    void writeTimestamp(std::atomic<uint64_t>& timeNs) { clock_.addTimestamp(drawCount(), timeNs); }

    void endPass() {
        if (observer_) observer_->addEvent(PassObserver::Event::EndOfPass, commandCount());
        commands_.addResolves(subpass(), drawCount());
        run(Round::EndOfPass);
        if (observer_) observer_->endPass();
        observer_.reset();
    }

    bool isFull() const { return draws_.size() >= kMaxGatheredDraws; }

    void draw(const DrawCall& call) {
        const DrawPlan& plan = planFor(call);
        const bool hasEffect = plan.rules.usesSurvivors || plan.rules.writesDepth || plan.rules.writesStencil;
        // Vertices that go straight to the rasterizer are those of stream zero.
        const bool discards = call.state->primitives.rasterizerDiscardEnable ||
                              (!plan.routines.tessGeometry && call.state->rasterization.rasterizationStream != 0);
        geometryDraws_.push_back({.call = call,
                                  .vertexRoutine = plan.routines.vertex.get(),
                                  .tessGeometry = plan.routines.tessGeometry.get(),
                                  .samples = plan.samples,
                                  .viewMask = targets_.viewMask,
                                  .depthFormat = targets_.depth,
                                  .rasterizes = (hasEffect || observer_) && plan.sampleMask != 0 && !discards});
        draws_.push_back({&plan, call.resources, call.occlusion, call.statistics});
        if (observer_) observer_->addDraw(call, targets_, draws_.back(), commandCount());
    }

    void run(Round round) {
        if (draws_.empty() && commandCount() == 0 && !observer_ && !clock_.hasTimestamps()) return;
        GeometryPosition position;
        while (!bin(position)) runTiles(Round::BinsFull);
        runTiles(round);
        if (clock_.hasTimestamps()) clock_.finish();
        forgetWork();
    }

private:
    const Subpass& subpass() const { return pass_->subpasses[subpassIndex_]; }
    uint32_t drawCount() const { return draws_.size(); }
    size_t commandCount() const { return commands_.all().size(); }

    void beginSubpass(uint32_t index) {
        subpassIndex_ = index;
        targets_ = targetFormats(*pass_, index);
        plannedCall_ = {};
        commands_.addLoads(subpass(), drawCount());
        if (subpass().hasFeedbackLoop) run(Round::Flush);
    }

    void forgetWork() {
        geometryDraws_.clear();
        draws_.clear();
        plans_.clear();
        planMemory_.reset();
        plannedCall_ = {};
        commands_.reset();
        nextCommands_.clear();
        clock_.restart();
        if (observer_) observer_->forgetWork();
    }

    const DrawPlan& planFor(const DrawCall& call) {
        const bool hasSameRoutines = call.program == plannedCall_.program &&
                                     !call.statistics == !plannedCall_.statistics &&
                                     call.state->codeHash == plannedCall_.state->codeHash;
        if (!hasSameRoutines || call.state != plannedCall_.state || !call.occlusion != !plannedCall_.occlusion) {
            const DrawRoutines& routines =
                hasSameRoutines ? plans_.back()->routines
                                : call.program->routines(*call.state, targets_, call.statistics != nullptr);
            plans_.push_back(
                planMemory_.make<DrawPlan>(routines, *call.state, targets_, subpass(), call.occlusion != nullptr));
            plannedCall_ = call;
        }
        return *plans_.back();
    }

    bool bin(GeometryPosition& position) {
        if (!clock_.hasTimestamps()) return geometry_.bin(geometryDraws_, position);
        const uint64_t startNs = deviceTimeNs();
        const bool isComplete = geometry_.bin(geometryDraws_, position);
        // The tiles' stopwatches add up the time of all workers, so this does too.
        clock_.addGeometryWork(geometryDraws_, (deviceTimeNs() - startNs) * threads_.workerCount());
        return isComplete;
    }

    // While the bins are merely full, a tile that has no primitives is left alone, and runs its commands later.
    void runTiles(Round round) {
        for (DrawPlan* plan : plans_) plan->link();
        if (observer_) observer_->beforeTiles(commandCount());
        const Bins& bins = geometry_.bins();
        const bool hasCommands = commandCount() != 0;
        if (hasCommands && round == Round::BinsFull) nextCommands_.resize(bins.grid().count());
        const bool visitsAll = (hasCommands || observer_) && round != Round::BinsFull;
        threads_.parallelFor(visitsAll ? bins.grid().count() : bins.tiles().size(), [&](uint32_t i, uint32_t worker) {
            if (!workers_[worker]) workers_[worker] = std::make_unique<TileWorker>();
            runTile(*workers_[worker], visitsAll ? i : bins.tiles()[i].index, round);
        });
    }

    void runTile(TileWorker& worker, uint32_t index, Round round) {
        const Bins& bins = geometry_.bins();
        const TileGrid& grid = bins.grid();
        const TileLocation tile{index % grid.tilesX * kTileSidePixels,
                                index / grid.tilesX % grid.tilesY * kTileSidePixels, index / grid.tilesX / grid.tilesY};
        if (tile.clip(pass_->renderArea).isEmpty()) return;
        worker.buffers.beginTile(layouts_, tile, pass_->renderArea);
        worker.pipeline.beginTile(bins.base(), tile);
        const std::unique_ptr<TileObserver> observer =
            observer_ ? observer_->visitTile(index, tile, worker.buffers) : nullptr;

        const std::span<const TileCommand> commands = commands_.all();
        uint32_t next = commands_.nextTouching(tile, nextCommands_.empty() ? 0 : nextCommands_[index]);
        const auto runCommandsBefore = [&](uint32_t draw) {
            for (; next < commands.size() && commands[next].drawsBefore <= draw;
                 next = commands_.nextTouching(tile, next + 1)) {
                worker.pipeline.finish();
                observer ? observer->runCommand(next, commands[next]) : commands[next].run(worker.buffers);
            }
        };
        std::optional<PassClock::TileStopwatch> stopwatch;
        if (clock_.hasTimestamps()) stopwatch.emplace(clock_);
        const auto passTimestampsBefore = [&](uint32_t draw) {
            if (!stopwatch || !stopwatch->hasTimestampBefore(draw)) return;
            worker.pipeline.finish();
            stopwatch->lap(draw);
        };
        worker.list.gather(bins, index);
        TilePipeline::prefetch(draws_, worker.list);
        for (const TileList::Draw& draw : worker.list.draws()) {
            passTimestampsBefore(draw.index);
            runCommandsBefore(draw.index);
            if (observer) {
                observer->draw(draw.index, worker.pipeline, worker.list.primitives(draw));
            } else {
                worker.pipeline.draw(draws_[draw.index], worker.list.primitives(draw));
            }
        }
        passTimestampsBefore(drawCount());
        if (round != Round::BinsFull) runCommandsBefore(drawCount());
        worker.pipeline.finish();
        if (observer) observer->endVisit();
        worker.buffers.store(round == Round::EndOfPass);
        if (stopwatch) stopwatch->lap(drawCount());
        if (!nextCommands_.empty()) nextCommands_[index] = next;
    }

    ThreadPool& threads_;
    Geometry geometry_;
    std::vector<std::unique_ptr<TileWorker>> workers_;

    const PassDescription* pass_ = nullptr;
    std::unique_ptr<PassObserver> observer_;  // usually null
    std::vector<BufferLayout> layouts_;
    uint32_t subpassIndex_ = 0;
    TargetFormats targets_;

    // The work since the last flush.
    std::vector<GeometryDraw> geometryDraws_;
    std::vector<TileDraw> draws_;
    Arena planMemory_;
    std::vector<DrawPlan*> plans_;
    DrawCall plannedCall_;  // the one that the last plan was made for
    TileCommands commands_;
    PassClock clock_;
    std::vector<uint32_t> nextCommands_;  // for each tile, the first that it has not run; empty while all are zero
};

Renderer::Renderer(ThreadPool& threads) : impl_(std::make_unique<Impl>(threads)) {}

Renderer::~Renderer() = default;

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

void Renderer::flush() { impl_->run(Impl::Round::Flush); }

void Renderer::endPass() { impl_->endPass(); }

}  // namespace frisket
