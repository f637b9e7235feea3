#include "shader/lower/in_place.h"

#include <algorithm>
#include <utility>

namespace frisket::ir {
namespace {

// Every store copies its variable's list, so a long one would make lowering quadratic.
constexpr size_t kMaxKnownRuns = 16;

bool haveOneShape(const ShaderType& a, const ShaderType& b, bool wordMayBeBool) {
    if (&a == &b) return true;
    if (wordMayBeBool && a.kind == ShaderType::Kind::Int && b.kind == ShaderType::Kind::Bool) return true;
    if (a.kind != b.kind || a.componentCount != b.componentCount || a.length != b.length) return false;
    if (a.componentCount == 0) return true;
    if (isSequence(a)) return haveOneShape(*a.element, *b.element, wordMayBeBool);
    return a.bits == b.bits && std::ranges::equal(a.members, b.members, [&](const auto& x, const auto& y) {
               return haveOneShape(*x.type, *y.type, wordMayBeBool);
           });
}

}  // namespace

bool matchLogically(const ShaderType& a, const ShaderType& b) { return haveOneShape(a, b, /*wordMayBeBool=*/false); }

std::optional<Pointer> pointToPart(Builder& builder, Pointer whole, uint32_t firstComponent, const ShaderType& type) {
    while (firstComponent != 0 || !haveOneShape(*whole.pointee, type, /*wordMayBeBool=*/true)) {
        const ShaderType& outer = *whole.pointee;
        if (firstComponent >= outer.componentCount || (outer.members.empty() && !isSequence(outer)))
            return std::nullopt;
        uint32_t index = 0;
        if (isSequence(outer)) {
            index = firstComponent / outer.element->componentCount;
            firstComponent %= outer.element->componentCount;
        } else {
            const auto next =
                std::ranges::upper_bound(outer.members, firstComponent, {}, &ShaderType::Member::firstComponent);
            index = static_cast<uint32_t>(next - outer.members.begin()) - 1;
            firstComponent -= outer.members[index].firstComponent;
        }
        whole.step(builder, builder.integer(index));
    }
    return whole;
}

void KnownContents::overwrite(uint32_t first, uint32_t count, const Origin& origin) {
    const uint32_t end = first + count;
    for (const Run& run : std::exchange(runs_, {})) {
        if (run.first < first) runs_.push_back({run.first, std::min(run.end, first), run.origin});
        const uint32_t rest = std::max(run.first, end);
        if (rest < run.end) runs_.push_back({rest, run.end, run.origin + (rest - run.first)});
    }
    // Front ends copy between two layouts member by member, in rising order. That makes one run.
    const auto continued = std::ranges::find_if(
        runs_, [&](const Run& run) { return run.end == first && run.origin + (first - run.first) == origin; });
    if (continued != runs_.end()) {
        continued->end = end;
    } else if (origin) {
        runs_.push_back({first, end, origin});
    }
    while (runs_.size() > kMaxKnownRuns)
        runs_.erase(std::ranges::min_element(runs_, {}, [](const Run& run) { return run.end - run.first; }));
}

Origin KnownContents::find(uint32_t first, uint32_t count) const {
    for (const Run& run : runs_) {
        if (run.first <= first && first + count <= run.end) return run.origin + (first - run.first);
    }
    return {};
}

}  // namespace frisket::ir
