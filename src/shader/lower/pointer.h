// A SPIR-V pointer while the shader is lowered: what it points into, and how that memory is laid out.
#pragma once

#include <vector>

#include "shader/ir/ir_builder.h"
#include "shader/spirv/module.h"

namespace frisket::ir {

// An array, a matrix of either kind or a vector.
bool isSequence(const ShaderType& type);

// The room that each component gets where the driver lays out a variable of this type.
uint32_t cellBytes(const ShaderType& type);

// A pointer that is chosen at run time may lead into any shared variable, so then all of them give a component this
// room.
inline constexpr uint32_t kVariablePointerCellBytes = 8;

// Where the parts of a composite lie, relative to the composite.
class Layout {
public:
    // By the Offset, ArrayStride and MatrixStride decorations, in bytes.
    static Layout decorated() { return Layout(Kind::Decorated, 0); }
    // Component after component, `unit` apart.
    static Layout packed(uint32_t unit) { return Layout(Kind::Packed, unit); }
    // An array has a plane for each component of its element: vec2[2] is x0 x1 y0 y1. So lanes that read adjacent
    // elements read one plain vector.
    static Layout planar(uint32_t unit) { return Layout(Kind::Planar, unit); }
    // Only the outermost array has planes, in the order of its element's components. This is for a mesh shader's
    // outputs.
    static Layout outerPlanar(uint32_t unit) { return Layout(Kind::OuterPlanar, unit); }
    // As in C, in bytes: each number takes its own size, and is aligned to that.
    static Layout natural() { return Layout(Kind::Natural, 0); }
    // Arrays of descriptors, counted in descriptors.
    static Layout descriptors() { return Layout(Kind::Descriptors, 1); }

    // These make this the layout of the part, and return its offset or the distance between elements.
    uint32_t enterMember(const ShaderType& structure, uint32_t member);
    uint32_t enterElement(const ShaderType& sequence);
    // The distance that OpPtrAccessChain steps.
    uint32_t pointerStride(const ShaderType& pointerType) const;
    // From the start of a decorated type to the end of its last component.
    uint32_t extent(const ShaderType& type) const;

    // The offset of every component of `type`.
    void appendOffsets(const ShaderType& type, uint32_t offset, std::vector<uint32_t>& offsets) const;

private:
    enum class Kind : uint8_t { Decorated, Packed, Planar, OuterPlanar, Natural, Descriptors };

    Layout(Kind kind, uint32_t unit) : kind_(kind), unit_(unit) {}

    Kind kind_;
    bool rowMajor_ = false;
    uint32_t matrixStrideBytes_ = 0;
    uint32_t unit_;           // When decorated, the distance between a vector's components, or 0 if they are adjacent.
    uint32_t planeSize_ = 1;  // The elements of the arrays entered so far, while their elements are arrays too.
};

// The size of a type in Layout::natural().
uint32_t naturalBytes(const ShaderType& type);

// Of a shared variable whose components would take `cellBytes` each.
Layout sharedLayout(const Module& module, uint32_t cellBytes);

enum class Home : uint8_t {
    Cells,        // Registers: Builder's cells from `first` on.
    Values,       // A variable that never changes: a constant, in a table if it is indexed at run time.
    Array,        // Body::arrays[first].
    Memory,       // base, offset and limit, in `space`.
    Descriptors,  // The binding of `variable`: images, samplers or an array of buffers.
    Input,        // The interface words from `first` on.
    Vertices,     // An array of Input, one for each vertex of a primitive.
};

struct Pointer {
    const ShaderType* pointee = nullptr;
    Home home = Home::Memory;
    Layout layout = Layout::packed(1);
    Id variable = 0;
    uint32_t first = 0;
    uint32_t cellCount = 0;         // Of the whole variable, for Cells.
    Scalar chosenVariable = kNone;  // Stands for `variable` when an array of buffers is chosen at run time.
    uint32_t elementStride = 0;     // Of the sequence that the last step went into.

    uint32_t offset = 0;
    Scalar dynamicOffset = kNone;
    std::vector<uint32_t> choices{0};  // The values that dynamicOffset can have, for Cells and Input.

    Space space = Space::Storage;
    Scalar base = kNone;
    Scalar limit = kNone;
    Scalar vertex = kNone;
    Scalar isInside = kNone;  // Whether every index so far lies in its array, for shared memory.

    bool isUnchanging = false;  // Nothing writes there while the shader runs.
    // A cell that follows the stores to a private variable. For Values it says whether the constant has been stored
    // yet. For Cells and Array it is an index of Lowering's known contents.
    uint32_t stateCell = kNone;
    // Only with a stateCell. For s.a[i].b[2], the indices are i, b and 2: all from the first run-time index on. The
    // part is s.a, which that index selects from.
    Scalars runTimeIndices;
    CompositePart indexedPart{};

    // The smallest part of a private variable that the pointer is sure to lie in.
    CompositePart reach() const { return runTimeIndices.empty() ? CompositePart{pointee, offset} : indexedPart; }

    // Moves to a member, element, column or component. An index that `mayBeNegative` can lead back from a device
    // address.
    void step(Builder& builder, Scalar index, bool mayBeNegative = false);
    void advance(Builder& builder, Scalar index, uint32_t stride, bool mayBeNegative);
    Scalar totalOffset(Builder& builder) const;
    // Of the pointee's components, without dynamicOffset.
    std::vector<uint32_t> componentOffsets() const;
};

}  // namespace frisket::ir
