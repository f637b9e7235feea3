// Random types, and random expressions over the variables that are in scope.
#pragma once

#include <functional>

#include "random_shaders/program.h"
#include "support/random.h"

namespace frisket::test::random_shaders {

class Expressions {
public:
    struct Visible {
        const Variable* variable;
        bool isWritable = true;
        uint32_t below = 0;  // Not 0 for a loop's counter, which stays under this.
    };

    // Adds the types to the program.
    Expressions(Program& program, Random& random);

    const Type& boolean() const { return *boolean_; }
    const Type& integer(uint32_t bits = 32, bool isSigned = false) const;
    const Type& arrayOf(const Type& element, uint32_t length);
    // The integers of every width, and some vectors, arrays and structures.
    const std::vector<const Type*>& valueTypes() const { return valueTypes_; }
    const Type& anyInteger();
    const Type& anyType();
    Value randomValue(const Type& type);

    static Expression read(const Variable& variable) { return {Op::Variable, variable.type, {}, &variable}; }
    static Expression convert(Expression value, const Type& type);
    static Expression apply(Op op, Expression a, Expression b) { return {op, a.type, {std::move(a), std::move(b)}}; }
    // `number` in each component.
    static Expression constant(const Type& type, uint64_t number);
    Expression compare(Op op, Expression a, Expression b) const;

    // `depth` bounds the levels of operators.
    Expression any(const Type& type, int depth);
    // A uint below `limit`.
    Expression index(uint32_t limit, int depth);
    // An element or a member, at any depth, that has the type; or else any integer in it.
    Expression partOf(Expression whole, const Type* type, int depth);
    // All of the variable that this invocation may use, or of a table one element.
    Expression share(const Variable& variable, int depth);
    // A variable, or a part of one, of the type. There is always a table and an output of each.
    Expression place(const Type& type, bool isWritten, int depth);

    std::vector<Visible> scope;
    // The next expressions read only tables and loop counters, so they are mostly the same in all invocations.
    bool wantsUniform = false;

private:
    const Type& add(Type type);
    void addComposite();
    Expression condition(int depth);
    Expression arithmetic(const Type& type, int depth);
    Expression tableIndex(uint32_t length, int depth);
    const Visible* pickVisible(const std::function<bool(const Visible&)>& suits);

    Program& program_;
    Random& random_;
    const Type* boolean_;
    std::vector<const Type*> valueTypes_;
};

}  // namespace frisket::test::random_shaders
