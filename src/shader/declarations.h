// The interface, decorations and types of a module, parsed and reflected by SPIRV-Cross.
#pragma once

#include <memory>

#include "shader/module.h"
#include "shader/words.h"

namespace spirv_cross {
class Parser;
}

namespace frisket {

// SPIRV-Cross trusts its input and cannot specialise. So it gets checked instructions only, and sees constants as
// undefined values; constants and functions are read from the words.
class Declarations {
public:
    // Fills in the module's interface and decorations.
    Declarations(const Binary& binary, const RawInstruction& entryPoint, Module& module);
    ~Declarations();

    static bool declaresType(spv::Op opcode);
    static bool declaresConstant(spv::Op opcode);

    // Call in the module's order: an array's length is a constant that must be known by then.
    void addType(const RawInstruction& instruction);

private:
    void describe(spv::Op opcode, ShaderType& type) const;
    void addMembers(ShaderType& type) const;

    Module& module_;
    std::unique_ptr<spirv_cross::Parser> parser_;
};

}  // namespace frisket
