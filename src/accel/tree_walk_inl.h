// Walks a vector of rays through the nodes of one structure. It is compiled once for each target of Highway's.
#if defined(FRISKET_ACCEL_TREE_WALK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FRISKET_ACCEL_TREE_WALK_INL_H
#undef FRISKET_ACCEL_TREE_WALK_INL_H
#else
#define FRISKET_ACCEL_TREE_WALK_INL_H
#endif

#include "accel/triangle_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {

// What the walks through the top level and through its instances share.
struct RaySpans {
    const float* tMin;
    const float* tMax;   // It falls with each hit that is committed.
    accel::Lanes going;  // The lanes that have neither ended nor stopped at a candidate.
};

// A ray enters a child if it meets the child's box when the child's turn comes, with the tMax that the ray has by then.
// To that end all children are tested when their node is entered, and tested again when they leave the stack if there
// has been a hit in between.
class TreeWalk {
public:
    HWY_INLINE TreeWalk(accel::Structure structure, const RaySpans& spans, const RayVector& origin,
                        const RayVector& direction)
        : structure_(structure), nodes_(structure.nodes()), spans_(spans) {
        RayFloats zeroIfFinite = hn::Zero(kRayFloats);
        const auto setAxis = [&](size_t axis, RayFloats start, RayFloats step) FRISKET_SIMD_LAMBDA {
            // Boxes seem a little deeper than they are, by more than this test and the triangle test can round.
            constexpr float kMargin = 0x1p-20F;
            const RayFloats inverse = hn::Div(splat(1), step);
            hn::Store(start, kRayFloats, origin_[axis]);
            hn::Store(hn::Mul(inverse, splat(1 - kMargin)), kRayFloats, entryScale_[axis]);
            hn::Store(hn::Mul(inverse, splat(1 + kMargin)), kRayFloats, exitScale_[axis]);
            const auto signs = hn::TestBit(hn::BitCast(kRayWords, step), hn::Set(kRayWords, 1U << 31));
            negativeLanes_[axis] = static_cast<accel::Lanes>(bitsOf(kRayWords, signs));
            zeroIfFinite = hn::Add(zeroIfFinite, hn::Add(hn::Sub(start, start), hn::Sub(step, step)));
        };
        setAxis(0, origin.x, direction.x);
        setAxis(1, origin.y, direction.y);
        setAxis(2, origin.z, direction.z);
        finiteLanes_ = lanesOf(hn::Eq(zeroIfFinite, hn::Zero(kRayFloats)));
    }

    // Calls visit(item, lanes) for the items in the leaves that the lanes enter. It returns whether it has lowered the
    // tMax of a lane that goes on. Unless `fromItem` is kNoIndex, the walk begins at that item, as if it had got there.
    template <typename Visit>
    HWY_INLINE void run(accel::Lanes lanes, uint32_t fromItem, const Visit& visit) {
        // Lanes of one octant visit the children in the same order, so they go together.
        for (lanes &= finiteLanes_; lanes != 0;) {
            const int leader = std::countr_zero(lanes);
            accel::Lanes alike = lanes;
            octant_ = 0;
            for (uint32_t axis = 0; axis < 3; ++axis) {
                const uint32_t isNegative = negativeLanes_[axis] >> leader & 1;
                alike &= negativeLanes_[axis] ^ (isNegative - 1);
                octant_ |= isNegative << axis;
            }
            lanes &= ~alike;
            walk(alike, fromItem, visit);
        }
    }

    // The lanes, of those in the present octant, that meet a box.
    HWY_INLINE accel::Lanes meeting(const accel::Point& min, const accel::Point& max) const {
        return meeting([&](uint32_t side, size_t axis) { return (side == 0 ? min : max)[axis]; });
    }

private:
    struct Entry {
        accel::Branch branch;
        accel::Lanes lanes;
    };

    // The slab test, of rays in the lanes against one box, or of one ray against boxes in the lanes. A ray that runs
    // within a face gives 0 * infinity, and the order of the operands makes Max and Min ignore that NaN.
    template <typename Plane, typename OfRay>
    HWY_INLINE auto testSlabs(const Plane& plane, const OfRay& ofRay) const {
        auto entry = ofRay(spans_.tMin), exit = ofRay(spans_.tMax);
        HWY_UNROLL(3)
        for (size_t axis = 0; axis < 3; ++axis) {
            const uint32_t entrySide = octant_ >> axis & 1;
            const auto start = ofRay(origin_[axis]);
            entry = hn::Max(hn::Mul(hn::Sub(plane(entrySide, axis), start), ofRay(entryScale_[axis])), entry);
            exit = hn::Min(hn::Mul(hn::Sub(plane(entrySide ^ 1, axis), start), ofRay(exitScale_[axis])), exit);
        }
        return hn::Le(entry, exit);
    }

    template <typename Plane>
    HWY_INLINE accel::Lanes meeting(const Plane& plane) const {
        return lanesOf(testSlabs([&](uint32_t side, size_t axis)
                                     FRISKET_SIMD_LAMBDA { return splat(plane(side, axis)); },
                                 [](const float* row) FRISKET_SIMD_LAMBDA { return hn::Load(kRayFloats, row); }));
    }

    HWY_INLINE accel::Lanes meeting(const accel::Node& node, uint32_t slot) const {
        return meeting([&](uint32_t side, size_t axis) { return node.planes[side][axis][slot]; });
    }

    // For a few rays it is less work to test each against all the children at once.
    HWY_INLINE void testEachRay(const accel::Node& node, accel::Lanes lanes, uint32_t* lanesOfSlot) const {
        constexpr hn::CappedTag<float, accel::kNodeWidth> kFloats;
        constexpr hn::CappedTag<uint32_t, accel::kNodeWidth> kWords;
        for (size_t first = 0; first < accel::kNodeWidth; first += hn::MaxLanes(kFloats)) {
            auto found = hn::Zero(kWords);
            for (accel::Lanes left = lanes; left != 0; left &= left - 1) {
                const int lane = std::countr_zero(left);
                const auto meets =
                    testSlabs([&](uint32_t side, size_t axis)
                                  FRISKET_SIMD_LAMBDA { return hn::LoadU(kFloats, node.planes[side][axis] + first); },
                              [&](const float* row) FRISKET_SIMD_LAMBDA { return hn::Set(kFloats, row[lane]); });
                found = hn::Or(found, hn::IfThenElseZero(hn::RebindMask(kWords, meets), hn::Set(kWords, 1U << lane)));
            }
            hn::StoreU(found, kWords, lanesOfSlot + first);
        }
    }

    // Pushes the children that any lane meets, the nearest last. Returns the new top of the stack.
    HWY_INLINE Entry* enter(uint32_t index, accel::Lanes lanes, Entry* top) const {
        const accel::Node& node = nodes_[index];
        const auto pushEach = [&](const auto& lanesOfSlot) FRISKET_SIMD_LAMBDA {
            uint32_t order = node.farToNear(octant_);
            for (uint32_t left = node.childCount; left != 0; --left, order >>= accel::Node::kSlotBits) {
                const uint32_t slot = order % accel::kNodeWidth;
                const accel::Lanes entering = lanesOfSlot(slot);
                *top = {index * accel::kNodeWidth + slot, entering};
                top += entering != 0 ? 1 : 0;
            }
        };
        if (hwy::PopCount(lanes) > kRayLanes / 4) {
            pushEach([&](uint32_t slot) FRISKET_SIMD_LAMBDA { return lanes & meeting(node, slot); });
        } else {
            uint32_t lanesOfSlot[accel::kNodeWidth];
            testEachRay(node, lanes, lanesOfSlot);
            pushEach([&](uint32_t slot) { return lanesOfSlot[slot]; });
        }
        return top;
    }

    // The stack of lanes that have got as far as `branch`: at each level above it, the children that come later. So a
    // ray that stops at a candidate need keep no stack of its own.
    Entry* retrace(accel::Branch branch, accel::Lanes lanes, Entry* top) const {
        const uint32_t index = branch / accel::kNodeWidth;
        if (index != 0) top = retrace(nodes_[index].parent, lanes, top);
        for (uint32_t order = nodes_[index].farToNear(octant_); (order ^ branch) % accel::kNodeWidth != 0;
             order >>= accel::Node::kSlotBits) {
            *top++ = {index * accel::kNodeWidth + order % accel::kNodeWidth, lanes};
        }
        return top;
    }

    HWY_INLINE accel::Child childAt(accel::Branch branch) const {
        return nodes_[branch / accel::kNodeWidth].children[branch % accel::kNodeWidth];
    }

    template <typename Visit>
    HWY_INLINE void walk(accel::Lanes lanes, uint32_t fromItem, const Visit& visit) const {
        Entry stack[accel::kMaxLevels * accel::kNodeWidth];
        Entry* top = stack;
        accel::Child child{0};
        if (fromItem != accel::kNoIndex) {
            top = retrace(structure_.leafOf(fromItem), lanes, top);
            child = accel::Child::leaf(fromItem, childAt(structure_.leafOf(fromItem)).endItem() - fromItem);
        }
        Entry* staleEnd = top;  // The entries below this must be tested again.
        while (true) {
            if (!child.isLeaf()) {
                top = enter(child.node(), lanes, top);
            } else {
                for (uint32_t item = child.firstItem(); item < child.endItem() && lanes != 0; ++item) {
                    if (visit(item, lanes)) staleEnd = top;
                    lanes &= spans_.going;
                }
            }
            do {
                if (top == stack) return;
                --top;
                lanes = top->lanes & spans_.going;
                if (top >= staleEnd) continue;
                staleEnd = top;
                if (lanes != 0)
                    lanes &= meeting(nodes_[top->branch / accel::kNodeWidth], top->branch % accel::kNodeWidth);
            } while (lanes == 0);
            child = childAt(top->branch);
        }
    }

    alignas(64) float origin_[3][kRayLanes];
    alignas(64) float entryScale_[3][kRayLanes];
    alignas(64) float exitScale_[3][kRayLanes];
    accel::Structure structure_;
    const accel::Node* nodes_;
    const RaySpans& spans_;
    accel::Lanes negativeLanes_[3];
    accel::Lanes finiteLanes_;
    uint32_t octant_ = 0;
};

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
