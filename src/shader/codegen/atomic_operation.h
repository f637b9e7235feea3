// What an atomic instruction does to a word of memory.
#pragma once

#include "jit/builder/value.h"
#include "shader/ir/ir.h"

namespace frisket {

class AtomicOperation {
public:
    // For an Atomic node that writes.
    AtomicOperation(const ir::Body& body, const ir::Node& node);

    bool operator==(const AtomicOperation&) const = default;

    jit::AtomicOp op() const { return op_; }
    // Operands must have this type, since its Kind says how they compare.
    jit::Type type() const { return type_; }
    bool isRelaxed() const { return isRelaxed_; }

    // Whether several of these on one word can be done as one, with their operands combined in any order.
    bool combines() const { return type_.isInteger() && op_ != jit::AtomicOp::Exchange; }
    jit::Value combine(jit::Value a, jit::Value b) const;
    // The operand that changes nothing.
    jit::Value identity() const;

    // A minimum, a maximum or a flag soon stops changing its word. Looking first then saves the lock, and leaves the
    // cache line shared between the cores.
    bool looksFirst() const;
    // Applies it to memory that other threads use, and gives what was there.
    jit::Value applyLocked(jit::Pointer address, jit::Value operand) const;
    // Applies it at once to two 32-bit words, the first of which is aligned to 8 bytes.
    void applyLockedToPair(jit::Pointer address, jit::Value firstOperand, jit::Value secondOperand) const;

private:
    jit::AtomicOp op_;
    jit::Type type_;
    bool isRelaxed_;
};

}  // namespace frisket
