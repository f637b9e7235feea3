#include "render/renderer.h"

#include <bit>

#include "base/arena.h"
#include "base/clock.h"
#include "base/thread_pool.h"
#include "render/geometry/geometry.h"
#include "render/observers/pass_clock.h"
#include "render/observers/pass_inspection.h"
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
    // Why the tiles run.
    enum class Round { BinsFull, Flush, EndOfPass };

    explicit Impl(ThreadPool& threads) : threads_(threads), geometry_(threads), workers_(threads.workerCount()) {
        if (settings().inspect.isOn()) watch_ = std::make_unique<inspect::QueueWatch>();
    }

    inspect::QueueWatch* watch() { return watch_.get(); }

    void beginPass(const PassDescription& pass) {
        pass_ = &pass;
        layouts_ = bufferLayouts(pass);
        geometry_.begin(pass.renderArea, layerCount(pass));
        commands_.beginPass(pass);
        forgetWork();
        if (watch_) beginInspection();
        beginSubpass(0);
    }

    void nextSubpass() {
        if (inspection_) inspection_->addStep(inspect::Step::Kind::Subpass, commands_.all().size());
        commands_.addResolves(subpass(), drawCount());
        if (pass_->subpasses[subpassIndex_ + 1].flushBefore) run(Round::Flush);
        beginSubpass(subpassIndex_ + 1);
    }

    void clearAttachment(const VkClearAttachment& attachment, const VkClearRect& rect) {
        if (inspection_) inspection_->addStep(inspect::Step::Kind::Clear, commands_.all().size());
        commands_.addClear(subpass(), attachment, rect, drawCount());
    }

    void writeTimestamp(std::atomic<uint64_t>& timeNs) { clock_.addTimestamp(drawCount(), timeNs); }

    void endPass() {
        if (inspection_) inspection_->addStep(inspect::Step::Kind::End, commands_.all().size());
        commands_.addResolves(subpass(), drawCount());
        run(Round::EndOfPass);
        if (watch_) endInspection();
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
                                  .rasterizes = (hasEffect || inspection_) && plan.sampleMask != 0 && !discards});
        draws_.push_back({&plan, call.resources, call.occlusion, call.statistics});
        if (inspection_) inspection_->addDraw(call, targets_, *plans_.back(), draws_.back(), commands_.all().size());
    }

    void run(Round round) {
        if (draws_.empty() && commands_.all().empty() && !inspection_ && !clock_.hasTimestamps()) return;
        GeometryPosition position;
        while (!bin(position)) runTiles(Round::BinsFull);
        runTiles(round);
        if (clock_.hasTimestamps()) clock_.finish();
        forgetWork();
    }

private:
    const Subpass& subpass() const { return pass_->subpasses[subpassIndex_]; }
    uint32_t drawCount() const { return draws_.size(); }

    void beginInspection() {
        inspection_.reset();
        if (const auto place = watch_->beginPass()) {
            const TileGrid grid = TileGrid::covering(pass_->renderArea, layerCount(*pass_));
            inspection_ = std::make_unique<PassInspection>(*watch_, *place, *pass_, layouts_, grid);
        }
    }

    void endInspection() {
        if (inspection_) inspection_->endPass();
        inspection_.reset();
        noteStores(*pass_, watch_->undefinedContents());
    }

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
        if (inspection_) inspection_->forgetWork();
    }

    const DrawPlan& planFor(const DrawCall& call) {
        const bool hasSameRoutines = call.program == plannedCall_.program &&
                                     !call.statistics == !plannedCall_.statistics &&
                                     call.state->codeHash == plannedCall_.state->codeHash;
        if (!hasSameRoutines || call.state != plannedCall_.state || !call.occlusion != !plannedCall_.occlusion) {
            const DrawRoutines& routines =
                hasSameRoutines
                    ? plans_.back()->routines
                    : call.program->routines(*call.state, targets_, call.statistics != nullptr, inspection_ != nullptr);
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
        if (inspection_) inspection_->link(commands_.all().size());
        const Bins& bins = geometry_.bins();
        const bool hasCommands = !commands_.all().empty();
        if (hasCommands && round == Round::BinsFull) nextCommands_.resize(bins.grid().count());
        const bool visitsAll = (hasCommands || inspection_) && round != Round::BinsFull;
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
        std::optional<PassInspection::Tile> watched;
        if (inspection_) watched.emplace(*inspection_, index, tile, worker.buffers);

        const std::span<const TileCommand> commands = commands_.all();
        uint32_t next = nextCommands_.empty() ? 0 : nextCommands_[index];
        const auto runCommandsBefore = [&](uint32_t draw) {
            for (; next < commands.size() && commands[next].drawsBefore <= draw; ++next) {
                if (!commands[next].touches(tile)) continue;
                worker.pipeline.finish();
                watched ? watched->run(next, commands[next]) : commands[next].run(worker.buffers);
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
        for (const TileList::Draw& draw : worker.list.draws()) {
            passTimestampsBefore(draw.index);
            runCommandsBefore(draw.index);
            if (watched) {
                watched->draw(draw.index, worker.pipeline, draws_[draw.index], worker.list.primitives(draw));
            } else {
                worker.pipeline.draw(draws_[draw.index], worker.list.primitives(draw));
            }
        }
        passTimestampsBefore(drawCount());
        if (round != Round::BinsFull) runCommandsBefore(drawCount());
        worker.pipeline.finish();
        if (watched) watched->endStep();
        worker.buffers.store(round == Round::EndOfPass);
        if (stopwatch) stopwatch->lap(drawCount());
        if (!nextCommands_.empty()) nextCommands_[index] = next;
    }

    ThreadPool& threads_;
    Geometry geometry_;
    std::vector<std::unique_ptr<TileWorker>> workers_;

    const PassDescription* pass_ = nullptr;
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

    std::unique_ptr<inspect::QueueWatch> watch_;  // null unless the program is inspected
    std::unique_ptr<PassInspection> inspection_;  // and unless this pass is captured
};

Renderer::Renderer(ThreadPool& threads) : impl_(std::make_unique<Impl>(threads)) {}

Renderer::~Renderer() = default;

void Renderer::beginPass(const PassDescription& pass) { impl_->beginPass(pass); }

void Renderer::nextSubpass() { impl_->nextSubpass(); }

bool Renderer::isFull() const { return impl_->isFull(); }

void Renderer::draw(const DrawCall& call) { impl_->draw(call); }

void Renderer::clearAttachment(const VkClearAttachment& attachment, const VkClearRect& rect) {
    impl_->clearAttachment(attachment, rect);
}

void Renderer::writeTimestamp(std::atomic<uint64_t>& timeNs) { impl_->writeTimestamp(timeNs); }

void Renderer::flush() { impl_->run(Impl::Round::Flush); }

void Renderer::endPass() { impl_->endPass(); }

inspect::QueueWatch* Renderer::watch() { return impl_->watch(); }

}  // namespace frisket
