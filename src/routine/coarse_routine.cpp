#include "routine/coarse_routine.h"

#include "jit/builder/function.h"
#include "routine/fragment_inputs.h"
#include "shader/codegen/emit_shader.h"

namespace frisket {
namespace {

using namespace jit;

bool isColor(const InterfaceSlot& slot) { return slot.location < kMaxColorAttachments; }

uint32_t rowOf(const InterfaceSlot& slot) {
    return color_rows::offsetBytes({slot.location, slot.index, slot.component}) / color_rows::kRowBytes;
}

// What each lane knows of its coarse fragment.
struct Fragments {
    U32s quadPlaces;
    U32s rate = (quadPlaces >> place::kRateShift) & (ShadingRate::kCodes - 1);
    U32s widthLog2 = rate >> 2;
    U32s heightLog2 = rate & 3;
    U32s coverage;
    U32s rasterCoverage;

    U32s lastPixel() const { return (U32s(1) << (widthLog2 + heightLog2)) - 1; }
    std::array<F32s, 2> sizePixels() const {
        return {toFloat(I32s(U32s(1) << widthLog2)), toFloat(I32s(U32s(1) << heightLog2))};
    }
};

class CoarseInputs final : public FragmentInputs {
public:
    CoarseInputs(const FragmentKey& key, const Reflection& shader, const QuadVector& quads, Pointer state,
                 const Fragments& fragments)
        : FragmentInputs(key, varyingLayout(shader), quads, JIT_ADDRESS(state, FragmentState, testValues),
                         JIT_ADDRESS(state, FragmentState, vertexOrder)),
          key_(key),
          fragments_(fragments) {}

    Value builtIn(spv::BuiltIn builtIn, uint32_t element) override {
        if (builtIn == spv::BuiltInShadingRateKHR) return fragments_.rate;
        if (builtIn != spv::BuiltInSampleMask) return FragmentInputs::builtIn(builtIn, element);
        if (element != 0) return U32s(0);
        return key_.postDepthCoverage ? fragments_.coverage : fragments_.rasterCoverage;
    }

private:
    Point center() const override {
        const auto [width, height] = fragments_.sizePixels();
        return {width * 0.5F, height * 0.5F};
    }

    // The centre of a fragment that is covered whole, and otherwise its first covered sample.
    Point centroid() const override {
        const U32s coverage = fragments_.rasterCoverage;
        const U32s whole =
            U32s(UINT32_MAX) >> (U32s(kMaxFragmentSamples) - (fragments_.lastPixel() + 1) * key_.samples);
        Mask atCenter = coverage == 0;
        if (!key_.hasOwnSampleLocations) atCenter |= coverage == whole;
        const Point middle = center(), first = samplePoint(countTrailingZeros(coverage));
        return {select(atCenter, middle[0], first[0]), select(atCenter, middle[1], first[1])};
    }

    // `sample` is the number of a bit of SampleMask.
    Point samplePoint(U32s sample) const override {
        const U32s pixel = fragments_.lastPixel() & ~(sample / key_.samples);
        const U32s x = pixel & ((U32s(1) << fragments_.widthLog2) - 1), y = pixel >> fragments_.widthLog2;
        const Point inPixel = FragmentInputs::samplePoint(sample % key_.samples);
        return {toFloat(I32s(x)) + inPixel[0], toFloat(I32s(y)) + inPixel[1]};
    }

    // A fragment reads its top left pixel.
    Value loadPixels(Type element, Pointer planes, U32s planeBytes) const override {
        static constexpr auto kInBlock =
            cellTable<uint32_t>([](uint32_t pixel) { return cellAt(pixel % 8, pixel / 8); });
        const U32s places = fragments_.quadPlaces;
        const U32s lane = laneIndices(places.type());
        const U32s x = U32s(placeX(places)) % kBlockSidePixels + ((lane & 1) << fragments_.widthLog2);
        const U32s y = U32s(placeY(places)) % kBlockSidePixels + ((lane >> 1 & 1) << fragments_.heightLog2);
        const U32s cell = gather(kU32, constantTable(kInBlock) + I32s((y * kBlockSidePixels + x) * sizeof(uint32_t)));
        const U32s blockStart = places & (place::kPlaneIndexMask & ~(kBlockPixels - 1));
        return gather(element, planes + I32s(planeBytes + (blockStart + cell) * element.sizeBytes()));
    }

    const FragmentKey& key_;
    const Fragments& fragments_;
};

// The samples that discard, the SampleMask output and alpha-to-coverage leave. Alpha gives all pixels the same ones.
U32s shaderCoverage(const ShaderOutputs& outputs, const FragmentKey& key) {
    U32s coverage = UINT32_MAX;
    if (const auto mask = outputs.builtIn(spv::BuiltInSampleMask)) coverage = bitcast(*mask, kU32);
    if (const auto alpha = outputs.word(0, 3); key.alphaToCoverage && alpha && alpha->type().isFloat()) {
        const uint32_t firstOfEachPixel = UINT32_MAX / ((1U << key.samples) - 1);
        coverage &= ((U32s(1) << samplesOfAlpha(*alpha, key.samples)) - 1) * firstOfEachPixel;
    }
    return select(outputs.live, coverage, 0);
}

void generateCoarseRoutine(const ShaderProgram& shader, const ResourceLayout& layout, const FragmentKey& key) {
    const Function function(signatureOf<CoarseFn>());
    const Pointer batch = function.argument(3);
    const Type words = kU32.withLanes(key.lanes);
    forRange(0U, function.argument(4), key.lanes / kQuadPixels, [&](U32s firstQuad) {
        const auto row = [&](size_t offsetBytes) -> Pointer {
            return batch + offsetBytes + firstQuad * color_rows::kQuadBytes;
        };
        QuadVector quads(function.argument(0), JIT_ADDRESS(batch, CoarseQuads, queue), firstQuad, key.lanes,
                         /*isBand=*/false);
        const Fragments fragments{
            .quadPlaces = quads.quadPlaces(),
            .coverage = load(words, row(offsetof(CoarseQuads, coverage))),
            .rasterCoverage = load(words, row(key.usesRasterCoverage ? offsetof(CoarseQuads, rasterCoverage)
                                                                     : offsetof(CoarseQuads, coverage)))};
        quads.setFragmentSize(fragments.sizePixels());
        CoarseInputs inputs(key, shader.reflection(), quads, function.argument(1), fragments);
        ShaderOutputs outputs = emitShader({.program = shader,
                                            .layout = layout,
                                            .io = inputs,
                                            .resources = function.argument(2),
                                            .mask = constant(kBool.withLanes(key.lanes), true),
                                            .helpers = fragments.coverage == 0});
        inputs.smoothLines(outputs);

        store(row(offsetof(CoarseQuads, rows)), fragments.coverage & shaderCoverage(outputs, key));
        for (const auto& [slot, value] : outputs.words) {
            if (isColor(slot)) store(row(offsetof(CoarseQuads, rows) + rowOf(slot) * sizeof(CoarseQuads::Row)), value);
        }
        if (const auto depth = outputs.builtIn(spv::BuiltInFragDepth)) store(row(offsetof(CoarseQuads, depth)), *depth);
        if (const auto reference = outputs.builtIn(spv::BuiltInFragStencilRefEXT))
            store(row(offsetof(CoarseQuads, reference)), *reference);
    });
}

}  // namespace

std::vector<uint32_t> colorRowsOf(const Reflection& shader) {
    std::vector<uint32_t> rows;
    for (const InterfaceSlot& slot : shader.outputs) {
        if (isColor(slot)) rows.push_back(rowOf(slot));
    }
    return rows;
}

jit::RoutinePtr compileCoarseRoutine(const ShaderProgram& shader, const ResourceLayout& layout,
                                     const FragmentKey& key) {
    return RoutineCache::get(Hasher().add(shader.hashWith(layout)).add(key).finish(), "fragment_coarse",
                             [&] { generateCoarseRoutine(shader, layout, key); });
}

}  // namespace frisket
