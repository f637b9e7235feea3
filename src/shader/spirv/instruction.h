// A SPIR-V instruction and a SPIR-V type, as the compiler holds them.
#pragma once

#include <cstdint>
#include <spirv/unified1/spirv.hpp>
#include <string>
#include <vector>

namespace frisket {

using Id = uint32_t;

// Throws the Error for a shader that is invalid or that uses what the driver lacks.
[[noreturn]] void rejectShader(const std::string& reason);

struct ImageType {
    spv::Dim dim = spv::Dim2D;
    bool arrayed = false;
    bool multisampled = false;
    bool isSampled = false;
};

struct ShaderType {
    enum class Kind : uint8_t {
        Void,
        Bool,
        Int,
        Float,
        Vector,
        Matrix,
        CooperativeMatrix,
        Array,
        RuntimeArray,
        Struct,
        Pointer,
        Image,
        Sampler,
        SampledImage,
        HeapBuffer,  // The descriptor of a buffer in a heap. It is never a value.
    };
    struct Member {
        const ShaderType* type = nullptr;
        uint32_t firstComponent = 0;
        uint32_t offsetBytes = 0;
        uint32_t matrixStrideBytes = 0;
        bool rowMajor = false;
    };

    Id id = 0;
    Kind kind = Kind::Void;
    uint32_t bits = 0;            // Of the scalar in a scalar, vector or matrix.
    bool isSigned = false;        // Likewise.
    uint32_t length = 1;          // A vector's components, a matrix's columns, an array's elements.
    uint32_t componentCount = 0;  // Of a value of this type, flattened. Matrices flatten column by column.
    uint32_t strideBytes = 0;     // The ArrayStride of an array or pointer.
    uint32_t nesting = 0;         // How deep composites go below this type.
    // A vector's component, a matrix's column, an array's element, a pointer's pointee, an image's sampled type.
    const ShaderType* element = nullptr;
    std::vector<Member> members;
    spv::StorageClass storageClass = spv::StorageClassMax;
    bool isUntyped = false;  // Of a pointer: each instruction says what it points at.
    ImageType image;         // Of an image or a sampled image.
    // Of a cooperative matrix. Its `length` is that of one invocation's share (shader/matrix/rows.h).
    uint32_t rows = 0;
    uint32_t columns = 0;

    bool isArray() const { return kind == Kind::Array || kind == Kind::RuntimeArray; }
    bool isScalar() const { return kind == Kind::Bool || kind == Kind::Int || kind == Kind::Float; }
    // The scalar of a scalar, vector, matrix or array of them; the sampled type of an image or sampled image.
    const ShaderType& scalar() const { return element != nullptr && kind != Kind::Pointer ? element->scalar() : *this; }
};

// The extended instruction sets. Operand 0 of OpExtInst is one of these instead of an ID; operand 1 is the instruction.
enum class ExtendedSet : uint32_t { Glsl450, NonSemantic };

struct Instruction {
    spv::Op opcode = spv::OpNop;
    const ShaderType* type = nullptr;  // Of the result.
    Id result = 0;
    std::vector<uint32_t> operands;  // The words after the result type and the result.

    // Throws when the instruction is too short.
    uint32_t operand(size_t index) const;
};

}  // namespace frisket
