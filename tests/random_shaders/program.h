// A random shader as a tree. generator.cpp makes one, glsl.cpp writes it for the driver, and interpreter.cpp works out
// what it must store. None of them shares any code with the driver.
//
// A program has one right result: it divides by no zero, stays inside its arrays, and reads nothing that it has not
// written. Invocations share only what they read, and the totals that they add to.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <vector>

namespace frisket::test::random_shaders {

// The invocations form a grid, and `id` counts them row by row.
constexpr uint32_t kGridWidth = 32, kGridHeight = 3, kInvocations = kGridWidth * kGridHeight;

// The components of a value, in the order of their declaration. Signed ones are sign-extended.
using Value = std::vector<uint64_t>;

struct Type {
    enum class Kind { Bool, Integer, Vector, Array, Struct };

    Kind kind;
    std::string name;
    uint32_t bits = 0;  // These two are of an integer, or of a vector's components.
    bool isSigned = false;
    std::vector<const Type*> parts;  // The components, elements or members.
    uint32_t componentCount = 1;

    // Cuts a number to `bits`.
    uint64_t wrap(uint64_t number) const {
        const uint32_t unused = 64 - bits;
        return isSigned ? uint64_t(int64_t(number << unused) >> unused) : number << unused >> unused;
    }
};

struct Variable {
    enum class Storage { Local, Private, Shared, Input, Output };

    std::string name;
    const Type* type;
    Storage storage = Storage::Local;
    Value initial;  // Of an input or an output.
};

// clang-format off
enum class Op {
    Constant, Variable,
    Part,       // operands[0][operands[1]], or a member
    Construct,  // also converts
    Select,
    Negate, Complement, Not, Abs, BitCount, FindMsb,
    Add, Subtract, Multiply, Divide, Remainder, And, Or, Xor, ShiftLeft, ShiftRight, Min, Max,
    Less, LessOrEqual, Greater, Equal, NotEqual, LogicalAnd, LogicalOr,
};
// clang-format on

// It has no side effect, so the order in which its parts are evaluated cannot matter.
struct Expression {
    Op op = Op::Constant;
    const Type* type = nullptr;
    std::vector<Expression> operands;
    const Variable* variable = nullptr;
    Value constant;
};

struct Function;
struct Statement;
using Block = std::vector<Statement>;

struct Statement {
    enum class Kind {
        Declare,    // variable = operands[0]
        Assign,     // operands[0] = operands[1]
        AtomicAdd,  // operands[0] += operands[1]
        Call,       // variable = callee(operands)
        If,         // operands[0] chooses blocks[0] or blocks[1]
        For,        // while operands[0] holds, blocks[0]; variable counts the rounds
        DoWhile,    // the same, with the test at the end
        Switch,     // operands[0] enters blocks[i] by labels[i], and falls through
        Break,
        Continue,
        Return,  // with operands[0], outside main
        Discard,
        Barrier,
    };
    static constexpr int kDefaultLabel = -1;

    Kind kind;
    std::vector<Expression> operands;
    const Variable* variable = nullptr;
    std::vector<Block> blocks;
    std::vector<int> labels;
    const Function* callee = nullptr;
};

struct Function {
    std::string name;
    const Type* result = nullptr;             // Null for main.
    std::vector<const Variable*> parameters;  // The first is `inout`.
    Block body;
};

struct Program {
    enum class Stage { Compute, Vertex, Fragment };

    Stage stage = Stage::Compute;
    uint32_t workgroupWidth = 1, workgroupHeight = 1;
    bool inputsAreReadOnly = false;
    std::deque<Type> types;
    std::deque<Variable> variables;
    const Variable* id = nullptr;
    std::deque<Function> functions;  // The last is main.
};

using Values = std::map<const Variable*, Value>;

Program generateProgram(uint32_t seed);

// Binding 0 is a std430 block of the inputs, and binding 1 one of the outputs.
std::string writeGlsl(const Program& program);

// What the variables hold once all invocations have run, one after another.
Values interpret(const Program& program);

}  // namespace frisket::test::random_shaders
