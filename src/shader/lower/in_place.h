// Values that are read in place, where they lie, instead of being copied to registers or to a variable.
//
//     Scene s = scene;          // `s` is noted to hold the uniform buffer's components. The copy is emitted,
//     ... s.lights[i].color     // but this reads the buffer, so nothing reads `s`, and simplify drops the copy.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "shader/lower/pointer.h"

namespace frisket::ir {

// Where a whole structure or array can be read, for as long as its value is in use.
struct Source {
    Pointer lasting;
    // If the memory that was loaded can change, `lasting` is a copy and this is the memory. Until the next write or
    // branch the original is read instead, so the copy often turns out to be unused and is dropped.
    std::optional<Pointer> original;
    Builder::Moment loadedAt;
};

// A value as a part of a source. Components are counted as in a flattened value, whatever the memory's layout.
// A buffer cannot hold a bool, so where the value has one the source may have an integer: true unless it is zero.
struct Origin {
    std::shared_ptr<const Source> source;  // Null if the value is only in registers.
    uint32_t firstComponent = 0;

    explicit operator bool() const { return source != nullptr; }
    Origin operator+(uint32_t components) const { return {source, firstComponent + components}; }
    bool operator==(const Origin&) const = default;
};

// Whether two types differ in nothing but their layout, as OpCopyLogical asks.
bool matchLogically(const ShaderType& a, const ShaderType& b);

// Points at the part of `whole` that begins at `firstComponent` and matches `type`, if there is such a part.
std::optional<Pointer> pointToPart(Builder& builder, Pointer whole, uint32_t firstComponent, const ShaderType& type);

// The runs of a variable's components that are known to equal those of a source.
class KnownContents {
public:
    bool isEmpty() const { return runs_.empty(); }
    // Notes a store. `origin` may be null.
    void overwrite(uint32_t first, uint32_t count, const Origin& origin);
    // Null unless all of these components come from one source.
    Origin find(uint32_t first, uint32_t count) const;

private:
    struct Run {
        uint32_t first;
        uint32_t end;
        Origin origin;
    };
    std::vector<Run> runs_;
};

}  // namespace frisket::ir
