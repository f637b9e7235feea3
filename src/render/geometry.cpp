#include "render/geometry.h"

#include <mutex>
#include <vector>

#include "base/float_mode.h"
#include "base/thread_pool.h"
#include "render/assembler.h"
#include "render/primitive_stage.h"
#include "render/vertex_stage.h"

namespace frisket {
namespace {

// Takes one batch at a time from assembly to bins. Its arrays are large, but only what a draw uses is ever touched.
class GeometryWorker {
public:
    GeometryWorker() : assembler_(vertices_), vertexStage_(vertices_), primitiveStage_(vertices_, records_, binner_) {}

    void begin(Bins& bins, const VkRect2D& renderArea) {
        records_.reset(bins.memory());
        varyings_.reset(bins.memory());
        lists_.reset(bins.memory());
        binner_.begin(bins.grid(), lists_);
        primitiveStage_.begin(renderArea, bins.grid().layers);
    }

    std::vector<DrawPiece>& batch() { return batch_; }

    std::span<const TileRun> runBatch(std::span<const GeometryDraw> draws) {
        for (const DrawPiece& piece : batch_) runPiece(draws[piece.draw], piece);
        return binner_.endBatch();
    }

private:
    void runPiece(const GeometryDraw& draw, const DrawPiece& piece) {
        assembler_.assemble(draw.call, piece);
        if (draw.call.statistics != nullptr) count(draw, *draw.call.statistics);
        const uint32_t vertexCount = assembler_.vertexCount();
        const uint32_t strideBytes = draw.vertexRoutine->varyings.slotCount() * VaryingLayout::kSlotBytes;
        const size_t sizeBytes = size_t{vertexCount} * strideBytes;
        const VaryingStore varyings{varyings_.reserve(sizeBytes), strideBytes};
        vertexStage_.shade(draw, piece.view, vertexCount,
                           reinterpret_cast<VertexSlot*>(varyings_.base() + varyings.first));
        if (!draw.rasterizes) return;
        if (primitiveStage_.run({draw, piece.draw, piece.view, vertexCount, varyings, assembler_.primitives()})) {
            varyings_.commit(sizeBytes);
            binner_.endDraw(piece.draw);
        }
    }

    void count(const GeometryDraw& draw, DrawCounters& counters) {
        const size_t primitives = assembler_.primitives().size();
        counters.inputVertices.fetch_add(assembler_.elementCount(), std::memory_order_relaxed);
        counters.inputPrimitives.fetch_add(primitives, std::memory_order_relaxed);
        counters.vertexInvocations.fetch_add(assembler_.vertexCount(), std::memory_order_relaxed);
        if (draw.call.state->rasterization.rasterizerDiscardEnable) return;
        // The specification lets a primitive count once as output of clipping, whatever became of it.
        counters.clippingInvocations.fetch_add(primitives, std::memory_order_relaxed);
        counters.clippingPrimitives.fetch_add(primitives, std::memory_order_relaxed);
    }

    VertexArrays vertices_;
    BinArena records_;
    BinArena varyings_;
    BinArena lists_;
    Binner binner_;
    Assembler assembler_;
    VertexStage vertexStage_;
    PrimitiveStage primitiveStage_;
    std::vector<DrawPiece> batch_;
};

}  // namespace

class Geometry::Impl {
public:
    explicit Impl(ThreadPool& threads)
        : threads_(threads), bins_(threads.workerCount()), workers_(threads.workerCount()) {}

    void begin(const VkRect2D& renderArea, uint32_t layers) {
        renderArea_ = renderArea;
        bins_.reset(TileGrid::covering(renderArea, layers));
    }

    bool bin(std::span<const GeometryDraw> draws, GeometryPosition& position) {
        bins_.reset(bins_.grid());
        batches_.clear();
        ++round_;
        DrawSplitter splitter(draws, position, bins_.grid());
        if (isOneBatch(draws, position)) {
            const FloatModeGuard floatMode;
            work(draws, splitter, 0);
        } else {
            threads_.parallelFor(threads_.workerCount(),
                                 [&](uint32_t /*index*/, uint32_t worker) { work(draws, splitter, worker); });
        }
        bins_.sortIntoTiles(batches_);
        return splitter.isDone();
    }

    const Bins& bins() const { return bins_; }

private:
    struct WorkerSlot {
        std::unique_ptr<GeometryWorker> worker;  // made on its own thread, when that first has work
        uint64_t round = 0;
    };

    bool isOneBatch(std::span<const GeometryDraw> draws, GeometryPosition position) {
        DrawSplitter trial(draws, position, bins_.grid());
        trial.nextBatch(workerAt(0).batch());
        return trial.isDone();
    }

    GeometryWorker& workerAt(uint32_t index) {
        WorkerSlot& slot = workers_[index];
        if (!slot.worker) slot.worker = std::make_unique<GeometryWorker>();
        if (slot.round != round_) slot.worker->begin(bins_, renderArea_);
        slot.round = round_;
        return *slot.worker;
    }

    // Batches are numbered as they are cut, and each one that is cut is finished: so the bins always hold all that
    // comes before the position, in order, and no vertex shader has its side effects twice.
    void work(std::span<const GeometryDraw> draws, DrawSplitter& splitter, uint32_t workerIndex) {
        GeometryWorker& worker = workerAt(workerIndex);
        std::unique_lock lock(mutex_);
        while (!splitter.isDone() && !bins_.memory().isAtCap() && batches_.size() < kMaxBatches) {
            splitter.nextBatch(worker.batch());
            const size_t number = batches_.size();
            batches_.emplace_back();
            lock.unlock();
            const std::span<const TileRun> runs = worker.runBatch(draws);
            lock.lock();
            batches_[number] = runs;
        }
    }

    // Batches that are wholly culled take no bin memory, and would otherwise be listed without end.
    static constexpr size_t kMaxBatches = size_t{1} << 16;

    ThreadPool& threads_;
    Bins bins_;
    VkRect2D renderArea_{};
    std::vector<WorkerSlot> workers_;
    uint64_t round_ = 0;
    std::mutex mutex_;  // guards the splitter and batches_
    std::vector<std::span<const TileRun>> batches_;
};

Geometry::Geometry(ThreadPool& threads) : impl_(std::make_unique<Impl>(threads)) {}

Geometry::~Geometry() = default;

void Geometry::begin(const VkRect2D& renderArea, uint32_t layers) { impl_->begin(renderArea, layers); }

bool Geometry::bin(std::span<const GeometryDraw> draws, GeometryPosition& position) {
    return impl_->bin(draws, position);
}

const Bins& Geometry::bins() const { return impl_->bins(); }

}  // namespace frisket
