// A private variable in memory. Each component is a row of all lanes, so a uniform index moves a plain vector.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "shader/codegen/vector_stack.h"
#include "shader/codegen/write_mark.h"
#include "shader/ir/ir.h"

namespace frisket {

class ShaderIo;

class PrivateArray {
public:
    PrivateArray(const ir::Array& array, uint32_t lanes, const VectorStack& stack, VectorStack::Allocation allocation,
                 std::optional<WriteMark> mark);

    // The component is `index + offset`. An index beyond the variable is clamped to its last component.
    jit::Value load(jit::Type type, jit::Value index, uint32_t offset) const;
    void store(jit::Value index, uint32_t offset, jit::Value value, jit::Mask mask) const;
    void clear() const;

    jit::Pointer start() const { return stack_.address(allocation_); }
    uint32_t sizeBytes() const { return componentCount_ * rowBytes_; }

private:
    jit::Pointer address(jit::Type type, jit::Value index, uint32_t offset) const;

    uint32_t componentCount_;
    uint32_t lanes_;
    uint32_t rowBytes_;
    const VectorStack& stack_;
    VectorStack::Allocation allocation_;
    std::optional<WriteMark> mark_;  // In rows. Arrays that share their memory share this too.
};

// Gives memory to each of the body's arrays that is used. The key is the array's index.
std::map<uint32_t, PrivateArray> placeArrays(const ir::Body& body, uint32_t lanes, VectorStack& stack, ShaderIo& io);

}  // namespace frisket
