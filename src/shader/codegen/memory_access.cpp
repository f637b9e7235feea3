#include "shader/codegen/memory_access.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/settings.h"
#include "jit/builder/function.h"

namespace frisket {
namespace {

using ir::Space;
using jit::Mask;
using jit::Value;

// Lanes whose elements lie up to this many apart are moved as one long vector, and sorted by shuffles.
constexpr uint32_t kMaxStrideElements = 16;
constexpr int32_t kMaxSpanBytes = kMaxLanes * kMaxStrideElements * sizeof(uint64_t);

jit::Type storedType(jit::Type type) { return type.isBool() ? jit::kI32 : type.scalar(); }
uint32_t storedBytes(jit::Type type) { return storedType(type).sizeBytes(); }

// Components of one size that lie within one stride, so that those of all lanes lie in one run of memory.
struct Run {
    uint32_t offset = 0;
    jit::Type element;
    std::vector<int> components;  // The index of the component at each element of a lane's stride, or -1.
};

class Accessor {
public:
    explicit Accessor(const MemoryAccess& access) : access_(access), lanes_(access.mask.lanes()) {
        if (access.space == Space::Physical) makeOffsetsSigned();
        if (!access_.base.isScalar() || !access_.limit.isScalar()) forgetStride();
        if (access.space != Space::Shared) return;
        // Shared memory is not bounds-checked: the offset is clamped to the variable and a margin on either side. With
        // a stride only lane 0's is, which shifts all lanes. So the lanes must span no more than the margin, or a lane
        // that is inside the variable could be shifted.
        const int64_t stride = access_.stride.value_or(0);
        if (stride < 0 || stride * lanes_ > kMaxSpanBytes) forgetStride();
        const Value highest = access_.limit + kMaxSpanBytes;
        access_.offset = jit::min((access_.offset + kMaxSpanBytes).asUnsigned(), highest) - kMaxSpanBytes;
    }

    bool isUniform() const {
        return access_.base.isScalar() && access_.limit.isScalar() && access_.offset.isScalar() &&
               access_.stride.value_or(0) == 0;
    }

    // Takes the components that can be moved in runs out of `remaining`.
    std::vector<Run> findRuns(std::span<const uint32_t> offsets, std::span<const jit::Type> types,
                              std::vector<int>& remaining) const {
        std::vector<Run> runs;
        if (access_.stride.value_or(0) <= 0) return runs;
        const auto strideBytes = static_cast<uint32_t>(*access_.stride);
        std::ranges::sort(remaining, {}, [&](int component) { return offsets[component]; });
        std::erase_if(remaining, [&](int component) {
            const uint32_t size = storedBytes(types[component]);
            if (strideBytes % size != 0 || strideBytes / size > kMaxStrideElements) return false;
            const uint32_t distance = runs.empty() ? strideBytes : offsets[component] - runs.back().offset;
            if (distance >= strideBytes || distance % size != 0 || runs.back().element.sizeBytes() != size) {
                runs.push_back(
                    {offsets[component], jit::kI32.withBits(size * 8), std::vector<int>(strideBytes / size, -1)});
            }
            int& place = runs.back().components[(offsets[component] - runs.back().offset) / size];
            if (place >= 0) return false;
            place = component;
            return true;
        });
        return runs;
    }

    Value loadUniform(uint32_t offset, jit::Type type) const {
        jit::Pointer address = addressOf(access_.offset, offset);
        if (isChecked(false)) {
            static constexpr uint64_t kZero = 0;
            address = jit::select(inBounds(access_.offset + offset, type.sizeBytes()), address,
                                  jit::constantTable(&kZero, sizeof kZero));
        }
        const bool isInvariant = access_.space == Space::Uniform || access_.space == Space::Constant;
        return isInvariant ? jit::loadInvariant(type, address) : jit::load(type, address);
    }

    // Of lanes that store to one address, any may win.
    void storeUniform(uint32_t offset, Value value) const {
        Mask stores = jit::any(access_.mask);
        if (isChecked(false)) stores = stores & inBounds(access_.offset + offset, value.type().scalar().sizeBytes());
        jit::ifThen(stores, [&] {
            jit::store(addressOf(access_.offset, offset), jit::extract(value, jit::firstTrue(access_.mask)));
        });
    }

    Value loadRun(const Run& run) const {
        const jit::Type type = run.element.withLanes(lanes_ * run.components.size());
        const jit::Pointer address = addressOf(access_.offset, run.offset);
        return access_.space == Space::Shared ? jit::load(type, address) : jit::loadMasked(type, address, runMask(run));
    }

    void storeRun(const Run& run, Value elements) const {
        jit::storeMasked(addressOf(access_.offset, run.offset), elements, runMask(run));
    }

    LaneAddresses spreadOut(uint32_t offset, uint32_t sizeBytes) const {
        const Value offsets = laneOffsets();
        const Mask mask = isChecked(true) ? Mask(access_.mask & inBounds(offsets + offset, sizeBytes)) : access_.mask;
        return {jit::broadcast(addressOf(offsets, offset), lanes_), mask};
    }

private:
    Value laneOffsets() const {
        const int32_t stride = access_.stride.value_or(0);
        return stride == 0 ? Value(access_.offset)
                           : access_.offset + jit::laneIndices(jit::kI32.withLanes(lanes_)) * stride;
    }

    void forgetStride() {
        access_.offset = laneOffsets();
        access_.stride.reset();
    }

    // An offset from a device address is unsigned, and reaches 4 GiB. The code needs signed offsets: the CPU's gathers
    // take those, and a run starts at lane 0, which may be inactive and lie before the buffer. So the base is moved to
    // where all active lanes are within 2 GiB of it.
    void makeOffsetsSigned() {
        if (!std::in_range<int16_t>(access_.stride.value_or(0))) forgetStride();
        if (!access_.stride) {
            constexpr uint32_t kHalfRange = 1U << 31;
            if (access_.baseStride != 0)
                access_.base = access_.base + jit::laneIndices(jit::kI32.withLanes(lanes_)) * access_.baseStride;
            access_.base = access_.base + jit::constant(jit::kU32, kHalfRange);
            access_.offset = access_.offset.asUnsigned() ^ kHalfRange;
            return;
        }
        const int32_t stride = *access_.stride;
        const Value toFirstActive =
            stride == 0 ? jit::zero(jit::kI32) : jit::firstTrue(access_.mask).asSigned() * stride;
        access_.base = access_.base + (access_.offset + toFirstActive).asUnsigned();
        access_.offset = -toFirstActive;
        access_.stride = stride + access_.baseStride;
    }

    // A gather or scatter is checked even without robust access: that costs little beside it, and helper invocations
    // can compute wild indices.
    bool isChecked(bool isGather) const {
        if (access_.space == Space::Physical || access_.space == Space::Shared) return false;
        return access_.isRobust || isGather || access_.space == Space::Constant;
    }

    Mask inBounds(Value offset, uint32_t sizeBytes) const {
        return offset.asUnsigned() < jit::max(access_.limit, sizeBytes - 1) - (sizeBytes - 1);
    }

    jit::Pointer addressOf(Value offset, uint32_t fixed) const {
        if (access_.space == Space::Physical) return access_.base + jit::constant(jit::kU32, fixed) + offset;
        auto distance = static_cast<int32_t>(fixed);
        const auto sharedBytes = static_cast<int32_t>(access_.sharedBytes);
        if (access_.space == Space::Shared) distance = std::clamp(distance, -sharedBytes, sharedBytes);
        // The bounds check adds in 32 bits. A checked address must too, so that both wrap around alike.
        if (isChecked(!offset.isScalar())) return access_.base + (offset + distance);
        return access_.base + distance + offset;
    }

    Mask runMask(const Run& run) const {
        const auto width = static_cast<uint32_t>(run.components.size());
        const jit::Type type = jit::kBool.withLanes(lanes_ * width);
        Mask mask = jit::repeatEach(access_.mask, width) &
                    jit::makeVector(type, [&](unsigned i) { return run.components[i % width] >= 0; });
        if (!isChecked(false)) return mask;
        const uint32_t size = run.element.sizeBytes();
        return mask &
               inBounds(access_.offset + run.offset + jit::laneIndices(jit::kI32.withLanes(type.lanes)) * size, size);
    }

    MemoryAccess access_;
    uint32_t lanes_;
};

std::vector<int> wantedComponents(std::span<const jit::Type> types) {
    std::vector<int> components(types.size());
    std::iota(components.begin(), components.end(), 0);
    std::erase_if(components, [&](int component) { return types[component] == jit::kVoid; });
    return components;
}

Value toStored(Value value) { return value.type().isBool() ? jit::convert(value, jit::kI32) : value; }

}  // namespace

uint32_t sharedMarginBytes(uint32_t sharedBytes) { return sharedBytes + 2 * kMaxSpanBytes; }

std::vector<Value> loadComponents(MemoryAccess access, std::span<const uint32_t> offsets,
                                  std::span<const jit::Type> types) {
    const Accessor accessor(access);
    const uint32_t lanes = access.mask.lanes();
    std::vector<Value> values(offsets.size());
    std::vector<int> remaining = wantedComponents(types);
    for (const Run& run : accessor.findRuns(offsets, types, remaining)) {
        const Value elements = accessor.loadRun(run);
        const auto width = static_cast<uint32_t>(run.components.size());
        for (uint32_t i = 0; i < width; ++i) {
            if (run.components[i] < 0) continue;
            const Value value = jit::shuffle(elements, lanes, [&](unsigned lane) { return lane * width + i; });
            values[run.components[i]] = jit::bitcast(value, storedType(types[run.components[i]]));
        }
    }
    for (const int component : remaining) {
        const jit::Type type = storedType(types[component]);
        if (accessor.isUniform()) {
            values[component] = accessor.loadUniform(offsets[component], type);
        } else {
            const LaneAddresses each = accessor.spreadOut(offsets[component], type.sizeBytes());
            values[component] = jit::gather(type, each.addresses, each.mask);
        }
    }
    for (size_t i = 0; i < values.size(); ++i) {
        if (types[i].isBool()) values[i] = values[i] != 0;
    }
    return values;
}

void storeComponents(MemoryAccess access, std::span<const uint32_t> offsets, std::span<const Value> values) {
    const Accessor accessor(access);
    const uint32_t lanes = access.mask.lanes();
    std::vector<jit::Type> types;
    for (const Value& value : values) types.push_back(value.type());
    std::vector<int> remaining = wantedComponents(types);
    for (const Run& run : accessor.findRuns(offsets, types, remaining)) {
        std::vector<Value> parts;
        for (const int component : run.components) {
            const Value part =
                component < 0 ? jit::zero(run.element) : jit::bitcast(toStored(values[component]), run.element);
            parts.push_back(jit::broadcast(part, lanes));
        }
        const auto width = static_cast<uint32_t>(parts.size());
        accessor.storeRun(run, jit::shuffle(jit::concat(parts), lanes * width,
                                            [&](unsigned i) { return i % width * lanes + i / width; }));
    }
    for (const int component : remaining) {
        const Value value = toStored(values[component]);
        if (accessor.isUniform()) {
            accessor.storeUniform(offsets[component], value);
        } else {
            const LaneAddresses each = accessor.spreadOut(offsets[component], storedBytes(value.type()));
            jit::scatter(each.addresses, jit::broadcast(value, lanes), each.mask);
        }
    }
}

LaneAddresses laneAddresses(MemoryAccess access, uint32_t offset, uint32_t sizeBytes) {
    return Accessor(access).spreadOut(offset, sizeBytes);
}

}  // namespace frisket
