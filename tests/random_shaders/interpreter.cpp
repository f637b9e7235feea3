// The oracle: runs a program's tree by the rules of GLSL, one invocation at a time.
#include <algorithm>
#include <bit>
#include <span>
#include <stdexcept>

#include "random_shaders/program.h"

namespace frisket::test::random_shaders {
namespace {

// One component. `type` is that of the first operand.
uint64_t compute(Op op, const Type& type, uint64_t a, uint64_t b) {
    const auto less = [&](uint64_t x, uint64_t y) { return type.isSigned ? int64_t(x) < int64_t(y) : x < y; };
    switch (op) {
        case Op::Negate: return -a;
        case Op::Complement: return ~a;
        case Op::Not: return a == 0;
        case Op::Abs: return less(a, 0) ? -a : a;
        case Op::BitCount: return std::popcount(uint32_t(a));
        case Op::FindMsb: return uint64_t(std::bit_width(less(a, 0) ? ~a : a)) - 1;
        case Op::Add: return a + b;
        case Op::Subtract: return a - b;
        case Op::Multiply: return a * b;
        case Op::Divide: return type.isSigned ? uint64_t(int64_t(a) / int64_t(b)) : a / b;
        case Op::Remainder: return a % b;
        case Op::And:
        case Op::LogicalAnd: return a & b;
        case Op::Or:
        case Op::LogicalOr: return a | b;
        case Op::Xor: return a ^ b;
        case Op::ShiftLeft: return a << b;
        case Op::ShiftRight: return type.isSigned ? uint64_t(int64_t(a) >> b) : a >> b;
        case Op::Min: return std::min(a, b, less);
        case Op::Max: return std::max(a, b, less);
        case Op::Less: return less(a, b);
        case Op::LessOrEqual: return !less(b, a);
        case Op::Greater: return less(b, a);
        case Op::Equal: return a == b;
        case Op::NotEqual: return a != b;
        default: throw std::logic_error("this operation does not work on components");
    }
}

class Interpreter {
public:
    Values run(const Program& program) {
        for (const Variable& variable : program.variables) {
            values_[&variable] = variable.initial;
            values_[&variable].resize(variable.type->componentCount);
        }
        for (uint32_t id = 0; id < kInvocations; ++id) {
            values_[program.id] = {id};
            execute(program.functions.back().body);
        }
        return values_;
    }

private:
    // How a statement ends.
    enum class Flow { Next, Break, Continue, Return, Discard };

    std::span<uint64_t> locate(const Expression& place) {
        if (place.op == Op::Variable) return values_.at(place.variable);
        const Type& whole = *place.operands[0].type;
        const uint64_t index = number(place.operands[1]);
        const size_t count = whole.parts.at(index)->componentCount;
        size_t first = index * count;
        if (whole.kind == Type::Kind::Struct) {
            first = 0;
            for (size_t member = 0; member < index; ++member) first += whole.parts[member]->componentCount;
        }
        return locate(place.operands[0]).subspan(first, count);
    }

    uint64_t number(const Expression& expression) { return evaluate(expression).at(0); }

    Value evaluate(const Expression& expression) {
        const std::vector<Expression>& operands = expression.operands;
        Value result;
        switch (expression.op) {
            case Op::Constant: return expression.constant;
            case Op::Variable:
            case Op::Part: {
                const std::span components = locate(expression);
                return {components.begin(), components.end()};
            }
            case Op::Select: return evaluate(operands[number(operands[0]) != 0 ? 1 : 2]);
            case Op::Construct:
                for (const Expression& part : operands) std::ranges::copy(evaluate(part), std::back_inserter(result));
                break;
            default:
                result = evaluate(operands[0]);
                const Value second = operands.size() > 1 ? evaluate(operands[1]) : result;
                for (size_t i = 0; i < result.size(); ++i)
                    result[i] = compute(expression.op, *operands[0].type, result[i], second.at(i));
        }
        if (expression.type->bits != 0) {
            for (uint64_t& component : result) component = expression.type->wrap(component);
        }
        return result;
    }

    Flow execute(const Block& block) {
        for (const Statement& statement : block) {
            if (const Flow flow = execute(statement); flow != Flow::Next) return flow;
        }
        return Flow::Next;
    }

    Flow execute(const Statement& statement) {
        using enum Statement::Kind;
        const std::vector<Expression>& operands = statement.operands;
        switch (statement.kind) {
            case Declare: values_[statement.variable] = evaluate(operands[0]); break;
            case Assign: std::ranges::copy(evaluate(operands[1]), locate(operands[0]).begin()); break;
            case AtomicAdd: {
                uint64_t& total = locate(operands[0])[0];
                total = operands[0].type->wrap(total + number(operands[1]));
                break;
            }
            case Call: return call(statement);
            case If: return execute(statement.blocks[number(operands[0]) != 0 ? 0 : 1]);
            case For:
            case DoWhile: return loop(statement);
            case Switch: return choose(statement);
            case Break: return Flow::Break;
            case Continue: return Flow::Continue;
            case Return:
                if (!operands.empty()) returned_ = evaluate(operands[0]);
                return Flow::Return;
            case Discard: return Flow::Discard;
            case Barrier: break;
        }
        return Flow::Next;
    }

    Flow call(const Statement& statement) {
        const std::vector<const Variable*>& parameters = statement.callee->parameters;
        const std::span inout = locate(statement.operands[0]);
        for (size_t i = 0; i < parameters.size(); ++i) values_[parameters[i]] = evaluate(statement.operands[i]);
        if (execute(statement.callee->body) == Flow::Discard) return Flow::Discard;
        std::ranges::copy(values_[parameters[0]], inout.begin());
        values_[statement.variable] = returned_;
        return Flow::Next;
    }

    Flow loop(const Statement& statement) {
        for (uint64_t round = 0;; ++round) {
            values_[statement.variable] = {round};
            const bool isTested = statement.kind == Statement::Kind::For || round > 0;
            if (isTested && number(statement.operands[0]) == 0) return Flow::Next;
            const Flow flow = execute(statement.blocks[0]);
            if (flow == Flow::Break) return Flow::Next;
            if (flow == Flow::Return || flow == Flow::Discard) return flow;
        }
    }

    Flow choose(const Statement& statement) {
        const std::vector<int>& labels = statement.labels;
        auto label = std::ranges::find(labels, int(number(statement.operands[0])));
        if (label == labels.end()) label = std::ranges::find(labels, Statement::kDefaultLabel);
        for (size_t i = label - labels.begin(); i < labels.size(); ++i) {
            const Flow flow = execute(statement.blocks[i]);
            if (flow != Flow::Next) return flow == Flow::Break ? Flow::Next : flow;
        }
        return Flow::Next;
    }

    Values values_;  // No function calls itself, so each variable needs only one place.
    Value returned_;
};

}  // namespace

Values interpret(const Program& program) { return Interpreter().run(program); }

}  // namespace frisket::test::random_shaders
