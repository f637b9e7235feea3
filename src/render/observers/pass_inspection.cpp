#include "render/observers/pass_inspection.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "format/format_info.h"
#include "render/program/graphics_program.h"

namespace frisket {
namespace {

using inspect::PictureInfo;
using inspect::Step;

constexpr size_t kMaxEvents = 10'000;

bool testsAgainst(const PassDescription& pass, uint32_t attachment, uint32_t layer) {
    return std::ranges::any_of(pass.subpasses, [&](const Subpass& subpass) {
        const bool hasLayer =
            subpass.viewMask != 0 ? layer < 32 && (subpass.viewMask >> layer & 1) != 0 : layer < pass.layers;
        return hasLayer && (subpass.depth == attachment || subpass.stencil == attachment);
    });
}

std::vector<inspect::ShaderRecord> shadersOf(const GraphicsProgram& program) {
    std::vector<inspect::ShaderRecord> shaders;
    for (const ShaderProgram* shader : program.shaders()) {
        if (shader) shaders.push_back(inspect::Catalog::ofProcess().describe(*shader));
    }
    return shaders;
}

inspect::PipelineRecord describePipeline(const DrawCall& call, const Subpass& subpass) {
    const StateSnapshot& state = *call.state;
    return {.name = inspect::Catalog::ofProcess().nameOf(call.program),
            .shaders = shadersOf(*call.program),
            .primitives = state.primitives,
            .rasterization = state.rasterization,
            .blend = state.blend,
            .colorCount = static_cast<uint32_t>(subpass.colors.size()),
            .blendConstants = state.values.blendConstants,
            .sampleMask = state.values.sampleMask,
            .alphaToCoverage = state.multisample.alphaToCoverageEnable,
            .viewport = state.viewport.viewports[0],
            .scissor = state.scissor.scissors[0]};
}

std::shared_ptr<const inspect::DrawState> describe(const DrawCall& call, const TargetFormats& targets,
                                                   const DrawPlan& plan) {
    const StateSnapshot& state = *call.state;
    const DrawRoutines& routines = plan.routines;
    const FragmentValues& values = state.values;
    const bool hasStencil = targets.stencil != VK_FORMAT_UNDEFINED;
    return std::make_shared<inspect::DrawState>(
        inspect::DrawState{.depthStencil = state.depthStencil,
                           .stencil = {stencilValues(values, 0), stencilValues(values, 1)},
                           .givenReferences = values.references,
                           .bounds = {values.minDepthBounds, values.maxDepthBounds},
                           .samples = state.multisample.rasterizationSamples,
                           .hasDepth = targets.depth != VK_FORMAT_UNDEFINED,
                           .hasStencil = hasStencil,
                           .shades = routines.fragment != nullptr,
                           .shader = routines.traits,
                           .test = normalize(state.depthStencil, depthFormatOf(targets.depth), hasStencil),
                           .placement = routines.placement,
                           .pipeline = describePipeline(call, plan.subpass)});
}

// Without the zeros at their end.
std::vector<uint32_t> pushConstantsOf(const DrawCall& call) {
    if (!call.resources || !call.resources->pushConstants) return {};
    std::array<uint32_t, kMaxPushConstantBytes / sizeof(uint32_t)> words{};
    std::memcpy(words.data(), call.resources->pushConstants->bytes.data(), sizeof words);
    return {words.begin(), std::find_if(words.rbegin(), words.rend(), std::identity()).base()};
}

// The attachment that is resolved into this aspect of another.
std::optional<uint32_t> resolveSourceOf(const PassDescription& pass, uint32_t attachment, bool isStencil) {
    for (const Subpass& subpass : pass.subpasses) {
        for (const PassResolve& resolve : subpass.resolves) {
            if (resolve.destination == attachment && (resolve.aspect == VK_IMAGE_ASPECT_STENCIL_BIT) == isStencil)
                return resolve.source;
        }
    }
    return {};
}

// Notes what the store operations of a pass leave undefined.
void noteStores(const PassDescription& pass, inspect::UndefinedContents& contents) {
    for (uint32_t attachment = 0; attachment < pass.attachments.size(); ++attachment) {
        if (formatInfo(pass.attachments[attachment].format).isColor()) continue;
        for (const VkImageAspectFlagBits bit : {VK_IMAGE_ASPECT_DEPTH_BIT, VK_IMAGE_ASPECT_STENCIL_BIT}) {
            const auto [surface, loadOp, storeOp] =
                pass.attachments[attachment].aspect(bit == VK_IMAGE_ASPECT_STENCIL_BIT);
            const VkExtent2D extent = pass.renderArea.extent;
            const bool discards = storeOp == VK_ATTACHMENT_STORE_OP_DONT_CARE && extent.width >= surface.width &&
                                  extent.height >= surface.height;
            for (uint32_t layer = 0; surface.data && layer < surface.layers; ++layer) {
                if (storeOp == VK_ATTACHMENT_STORE_OP_STORE) contents.define(surface, layer, bit);
                if (discards && testsAgainst(pass, attachment, layer)) contents.discard(surface, layer, bit);
            }
        }
    }
}

}  // namespace

std::unique_ptr<PassObserver> inspectPass(inspect::QueueWatch& queue, const PassDescription& pass) {
    if (const auto place = queue.beginPass()) return std::make_unique<PassInspection>(queue, *place, pass);
    // A later pass that is captured may load what this one stores.
    noteStores(pass, queue.undefinedContents());
    return nullptr;
}

PassInspection::WatchedPlan::WatchedPlan(const DrawCall& call, const TargetFormats& targets, const DrawPlan& usual)
    : usual(&usual),
      plan(call.program->routines(*call.state, targets, call.statistics != nullptr, /*isInspected=*/true), *call.state,
           targets, usual.subpass, call.occlusion != nullptr),
      probes(describe(call, targets, usual), depthFormatOf(targets.depth),
             plan.routines.lateTest ? usual.routines.earlyTest : nullptr, plan.routines.lateTest,
             settings().inspect.pixel.has_value()) {
    // With no test to judge them by, the summaries drop no block.
    plan.rules.test = {};
}

void PassInspection::WatchedPlan::link() {
    plan.link();
    probes.link();
    plan.state.lateTest = &inspect::BlockProbe::watchLateTest;
}

PassInspection::PassInspection(inspect::QueueWatch& queue, const inspect::PassPlace& place, const PassDescription& pass)
    : queue_(queue), pass_(pass), record_{.place = place, .area = pass.renderArea} {}

void PassInspection::beginPass(std::span<const BufferLayout> layouts, const TileGrid& grid) {
    layouts_ = layouts;
    tilesInLayer_ = grid.tilesX * grid.tilesY;
    tiles_.resize(grid.count());
    record_.layers = grid.layers;
    addStep(Step::Kind::Begin, 0);
    noteLoadClears();
    if (settings().inspect.layer < grid.layers) addPictures();
}

void PassInspection::noteLoadClears() {
    for (uint32_t index = 0; index < pass_.attachments.size(); ++index) {
        const PassAttachment& attachment = pass_.attachments[index];
        const auto other =
            formatInfo(attachment.format).isColor() ? VK_IMAGE_ASPECT_COLOR_BIT : VK_IMAGE_ASPECT_DEPTH_BIT;
        for (const VkImageAspectFlagBits aspect : {other, VK_IMAGE_ASPECT_STENCIL_BIT}) {
            const auto [surface, loadOp, storeOp] = attachment.aspect(aspect == VK_IMAGE_ASPECT_STENCIL_BIT);
            if (!surface.data || loadOp != VK_ATTACHMENT_LOAD_OP_CLEAR) continue;
            record_.steps.back().clears.push_back(
                {index, aspect, attachment.format, attachment.clearValue, pass_.renderArea});
        }
    }
}

void PassInspection::addPictures() {
    std::vector<PictureInfo> infos;
    for (uint32_t buffer = 0; buffer < layouts_.size(); ++buffer) {
        const BufferLayout& layout = layouts_[buffer];
        if (!layout.surface.data) continue;
        const PassAttachment& attachment = pass_.attachments[buffer / 2];
        const FormatInfo& format = formatInfo(attachment.format);
        const bool isStencil = buffer == bufferIndex(buffer / 2, VK_IMAGE_ASPECT_STENCIL_BIT);
        const auto otherKind = format.isColor() ? PictureInfo::Kind::Color : PictureInfo::Kind::Depth;
        infos.push_back({.kind = isStencil ? PictureInfo::Kind::Stencil : otherKind,
                         .attachment = buffer / 2,
                         .name = inspect::Catalog::ofProcess().nameOfAttachment(pass_, buffer / 2),
                         .resolveOf = resolveSourceOf(pass_, buffer / 2, isStencil),
                         .format = attachment.format,
                         .samples = layout.surface.samples,
                         .sample = std::min(settings().inspect.sample, layout.surface.samples - 1),
                         .loadOp = attachment.aspect(isStencil).loadOp,
                         .storeOp = attachment.aspect(isStencil).storeOp,
                         .texelBytes = format.isColor() ? format.blockBytes : layout.elementBytes,
                         .elementBytes = layout.elementBytes});
    }
    infos.push_back({.kind = PictureInfo::Kind::Overdraw, .texelBytes = 2, .elementBytes = 2});

    // A pass may take half of the room that is left for its last pictures, and a quarter for their steps.
    uint64_t wholeBytes = 0;
    for (const PictureInfo& info : infos)
        wholeBytes += uint64_t{info.texelBytes} * record_.area.extent.width * record_.area.extent.height;
    const uint64_t roomBytes = queue_.roomBytes();
    record_.picturesLeftOut = wholeBytes > roomBytes / 2;
    if (record_.picturesLeftOut) return;
    for (const PictureInfo& info : infos) {
        record_.pictures.push_back(
            std::make_unique<inspect::Picture>(info, tilesInLayer_, kMaxSteps, roomBytes / 4 / infos.size()));
    }
}

uint32_t PassInspection::currentStep() const {
    return record_.stepsLeftOut != 0 ? kMaxSteps : record_.steps.size() - 1;
}

void PassInspection::addStep(Step::Kind kind, size_t commandCount) {
    commandSteps_.resize(commandCount, currentStep());
    if (record_.steps.size() < kMaxSteps) {
        record_.steps.push_back({.kind = kind, .labels = queue_.labels()});
    } else {
        ++record_.stepsLeftOut;
    }
}

void PassInspection::addEvent(Event event, size_t commandCount) {
    if (event == Event::NextSubpass) ++subpass_;
    addStep(event == Event::NextSubpass ? Step::Kind::Subpass : Step::Kind::End, commandCount);
}

void PassInspection::addClear(const VkClearAttachment& clear, const VkClearRect& rect, size_t commandCount) {
    addStep(Step::Kind::Clear, commandCount);
    if (currentStep() == kMaxSteps) return;
    const Subpass& subpass = pass_.subpasses[subpass_];
    const auto note = [&](VkImageAspectFlagBits aspect, uint32_t attachment) {
        if ((clear.aspectMask & aspect) == 0 || attachment == VK_ATTACHMENT_UNUSED) return;
        record_.steps.back().clears.push_back(
            {attachment, aspect, pass_.attachments[attachment].format, clear.clearValue, rect.rect});
    };
    if (clear.colorAttachment < subpass.colors.size())
        note(VK_IMAGE_ASPECT_COLOR_BIT, subpass.colors[clear.colorAttachment]);
    note(VK_IMAGE_ASPECT_DEPTH_BIT, subpass.depth);
    note(VK_IMAGE_ASPECT_STENCIL_BIT, subpass.stencil);
}

void PassInspection::addDraw(const DrawCall& call, const TargetFormats& targets, const TileDraw& draw,
                             size_t commandCount) {
    if (plans_.empty() || plans_.back().usual != draw.plan) plans_.emplace_back(call, targets, *draw.plan);
    const inspect::Probes& probes = plans_.back().probes;
    addStep(Step::Kind::Draw, commandCount);
    WatchedDraw watched{.step = currentStep(), .draw = draw, .probes = &probes, .statistics = nullptr};
    watched.draw.plan = &plans_.back().plan;
    if (probes.lateTest && !draw.plan->routines.coarse) std::swap(watched.statistics, watched.draw.statistics);
    draws_.push_back(watched);
    if (currentStep() == kMaxSteps) return;
    Step& step = record_.steps.back();
    step.state = probes.state;
    (call.isOfMeshTasks() ? step.workgroups : step.vertices) = call.count;
    step.instances = call.instanceCount;
    step.pushConstants = pushConstantsOf(call);
    step.isInQuery = call.occlusion != nullptr;
}

void PassInspection::beforeTiles(size_t commandCount) {
    commandSteps_.resize(commandCount, currentStep());
    for (WatchedPlan& plan : plans_) plan.link();
}

void PassInspection::forgetWork() {
    plans_.clear();
    draws_.clear();
    commandSteps_.clear();
}

void PassInspection::endPass() {
    queue_.endPass(record_);
    noteStores(pass_, queue_.undefinedContents());
}

void PassInspection::addCounts(uint32_t step, const inspect::Counts& counts) {
    const std::scoped_lock lock(mutex_);
    if (step < kMaxSteps) record_.steps[step].counts += counts;
}

void PassInspection::addPixelEvent(const inspect::PixelEvent& event) {
    const std::scoped_lock lock(mutex_);
    if (event.step < kMaxSteps && record_.events.size() < kMaxEvents) {
        record_.events.emplace(std::pair(event.step, event.layer), event);
    } else {
        ++record_.eventsLeftOut;
    }
}

}  // namespace frisket
