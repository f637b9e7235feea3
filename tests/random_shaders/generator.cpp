// Makes a program from a seed: its variables, functions and statements.
#include <algorithm>
#include <utility>

#include "random_shaders/expressions.h"

namespace frisket::test::random_shaders {
namespace {

using Kind = Statement::Kind;
using Storage = Variable::Storage;

// How often one invocation may run a statement.
constexpr uint32_t kMaxRounds = 100;
constexpr int kMaxNesting = 6;

// Where a statement stands.
struct Context {
    int nesting = 0;
    uint32_t rounds = 1;
    bool mayBreak = false;
    bool mayContinue = false;
    bool mayExit = true;       // It may return, or discard.
    bool isConverged = false;  // All invocations get here equally often, so it may be a barrier.
};

class Generator {
public:
    Generator(Program& program, uint32_t seed) : program_(program), random_(seed), make_(program, random_) {}

    void generate() {
        using enum Program::Stage;
        program_.stage = random_.pick({Compute, Compute, Compute, Fragment, Fragment, Vertex});
        program_.workgroupWidth = random_.pick({1, 2, 4, 8, 16, 32, 32});
        program_.workgroupHeight = random_.pick({1U, kGridHeight});
        program_.inputsAreReadOnly = random_.oneIn(2);
        const Block start = declareGlobals();
        for (uint32_t count = random_.below(4); count > 0; --count) addFunction();

        budget_ = 15 + int(random_.below(40));
        Function main{.name = "main", .body = start};
        Context context{.isConverged = program_.stage == Compute};
        const size_t firstLocal = 2 * make_.valueTypes().size();  // After the outputs and the tables.
        for (int i = 0; i < 3; ++i) main.body.push_back(declare(make_.anyType()));
        while (budget_ > 0) {
            addStatement(main.body, context);
            context.isConverged = context.isConverged && !mainHasReturn_;
        }
        closeScope(main.body, firstLocal);
        main.body.push_back(storeChecksum());
        program_.functions.push_back(std::move(main));
    }

private:
    struct Callee {
        const Function* function;
        int statements;
        uint32_t rounds;
    };

    const Variable& addVariable(const std::string& prefix, const Type& type, Storage storage = Storage::Local) {
        const bool isInBuffer = storage == Storage::Input || storage == Storage::Output;
        const std::string name = prefix + std::to_string(program_.variables.size());
        return program_.variables.emplace_back(
            Variable{name, &type, storage, isInBuffer ? make_.randomValue(type) : Value()});
    }

    const Variable& addVisible(const std::string& prefix, const Type& type, Storage storage = Storage::Local) {
        make_.scope.push_back({&addVariable(prefix, type, storage), storage != Storage::Input});
        return *make_.scope.back().variable;
    }

    // Returns the statements that give the private and shared ones their first values.
    Block declareGlobals() {
        program_.id = &program_.variables.emplace_back(Variable{"id", &make_.integer(), Storage::Private});
        checksum_ = &addVariable("checksum", make_.integer(), Storage::Private);
        checksums_ = &addVariable("checksums", make_.arrayOf(make_.integer(), kInvocations), Storage::Output);
        totals_ = &addVariable("totals", make_.arrayOf(make_.integer(random_.pick({32, 64})), 5), Storage::Output);
        for (const Type* type : make_.valueTypes()) {
            const uint32_t count = type->componentCount == 1 ? 1 + random_.below(4) : 1;
            addVisible("output", make_.arrayOf(*type, count * kInvocations), Storage::Output);
        }
        for (const Type* type : make_.valueTypes())
            addVisible("table", make_.arrayOf(*type, type->componentCount <= 8 ? 4 * kInvocations : 3), Storage::Input);

        Block start;
        for (uint32_t count = random_.below(3); count > 0; --count) {
            const Type& type = make_.anyType();
            const Expression value = make_.any(type, 1);
            const bool isShared =
                program_.stage == Program::Stage::Compute && type.componentCount <= 8 && random_.oneIn(2);
            const Variable& variable = isShared
                                           ? addVisible("slots", make_.arrayOf(type, kInvocations), Storage::Shared)
                                           : addVisible("global", type, Storage::Private);
            start.push_back({Kind::Assign, {make_.share(variable, 0), value}});
        }
        start.insert(start.begin(), {Kind::Assign, {Expressions::read(*checksum_), number(1)}});
        return start;
    }

    void addFunction() {
        function_ = &program_.functions.emplace_back(Function{"f" + std::to_string(callees_.size()), &make_.anyType()});
        const size_t outerScope = make_.scope.size();
        for (uint32_t count = 1 + random_.below(3); count > 0; --count)
            function_->parameters.push_back(&addVisible("p", make_.anyType()));
        const int statements = budget_ = 3 + int(random_.below(8));
        mostRounds_ = 1;
        while (budget_ > 0) addStatement(function_->body, {});
        function_->body.push_back({Kind::Return, {make_.any(*function_->result, 2)}});
        make_.scope.resize(outerScope);
        callees_.push_back({std::exchange(function_, nullptr), statements - budget_, mostRounds_});
    }

    Expression number(uint64_t value) const { return Expressions::constant(make_.integer(), value); }

    // Folds an integer into the checksum, so that the compiler cannot drop what led to it.
    Statement observe(const Expression& value) const {
        Expression word = Expressions::convert(value, make_.integer());
        if (value.type->bits == 64) {
            const Expression high = Expressions::apply(Op::ShiftRight, value, Expressions::constant(*value.type, 32));
            word = Expressions::apply(Op::Add, word, Expressions::convert(high, make_.integer()));
        }
        const Expression sum = Expressions::read(*checksum_);
        return {Kind::Assign,
                {sum, Expressions::apply(Op::Add, Expressions::apply(Op::Multiply, sum, number(31)), word)}};
    }

    Statement storeChecksum() { return {Kind::Assign, {make_.share(*checksums_, -1), Expressions::read(*checksum_)}}; }

    void closeScope(Block& block, size_t firstLocal) {
        make_.wantsUniform = false;
        for (size_t i = firstLocal; i < make_.scope.size(); ++i) {
            const Variable& variable = *make_.scope[i].variable;
            if (variable.type != &make_.boolean())
                block.push_back(observe(make_.partOf(make_.share(variable, 0), nullptr, 0)));
        }
        make_.scope.resize(firstLocal);
    }

    Statement declare(const Type& type) {
        const Expression value = make_.any(type, 2);
        return {Kind::Declare, {value}, &addVisible("v", type)};
    }

    Block nestedBlock(Context context) {
        ++context.nesting;
        mostRounds_ = std::max(mostRounds_, context.rounds);
        const size_t firstLocal = make_.scope.size();
        Block block;
        for (uint32_t count = 1 + random_.below(3); count > 0; --count) addStatement(block, context);
        closeScope(block, firstLocal);
        return block;
    }

    // Ends the block with a jump, if one is allowed here.
    void addJump(Block& block, const Context& context) {
        if (context.mayContinue && random_.oneIn(3)) return block.push_back({Kind::Continue});
        if (context.mayBreak && !random_.oneIn(3)) return block.push_back({Kind::Break});
        if (!context.mayExit) return;
        const bool discards = program_.stage == Program::Stage::Fragment && random_.oneIn(4);
        if (function_ && !discards) return block.push_back({Kind::Return, {make_.any(*function_->result, 1)}});
        // Most invocations should go on to the end.
        const Block exit{storeChecksum(), {discards ? Kind::Discard : Kind::Return}};
        block.push_back({Kind::If, {make_.compare(Op::Equal, make_.index(5, 1), number(1))}, nullptr, {exit, {}}});
        mainHasReturn_ = true;
    }

    Statement branch(Context context) {
        context.isConverged = false;
        Statement statement{Kind::If, {make_.any(make_.boolean(), 2)}};
        statement.blocks = {random_.oneIn(5) ? Block() : nestedBlock(context),
                            random_.oneIn(2) ? Block() : nestedBlock(context)};
        for (Block& side : statement.blocks) {
            if (random_.oneIn(side.empty() ? 3 : 4)) addJump(side, context);
        }
        return statement;
    }

    Statement loop(Context context) {
        const uint32_t rounds = std::min(random_.pick({2U, 3U, 4U, 5U, 8U, 17U}), kMaxRounds / context.rounds);
        const bool isCounted = random_.oneIn(2);
        const Variable& counter = addVariable("i", make_.integer());
        Expression test = make_.compare(Op::Less, Expressions::read(counter),
                                        isCounted || random_.oneIn(3) ? number(rounds) : make_.index(rounds + 1, 1));
        make_.scope.push_back({&counter, false, rounds});
        if (!isCounted && random_.oneIn(3)) test = make_.compare(Op::LogicalAnd, test, isNotThree());
        context.rounds *= rounds;
        context.isConverged = context.isConverged && isCounted && random_.oneIn(2);
        context.mayBreak = context.mayContinue = !context.isConverged;
        context.mayExit = context.mayExit && !context.isConverged;
        const Statement statement{
            random_.oneIn(4) ? Kind::DoWhile : Kind::For, {test}, &counter, {nestedBlock(context)}};
        make_.scope.pop_back();
        return statement;
    }

    // Mostly true. It indexes nothing, since the counter is beyond its range in a loop's last test.
    Expression isNotThree() {
        const Expression mixed =
            Expressions::apply(Op::Xor, Expressions::read(*checksum_), Expressions::read(*program_.id));
        return make_.compare(Op::NotEqual, Expressions::apply(Op::And, mixed, number(3)), number(3));
    }

    Statement selection(Context context) {
        context.isConverged = false;
        context.mayBreak = true;
        Statement statement{Kind::Switch, {make_.index(6, 2)}};
        for (uint32_t count = 1 + random_.below(5); count > 0; --count) {
            const int label = int(random_.below(7)) + Statement::kDefaultLabel;
            if (std::ranges::count(statement.labels, label) != 0) continue;
            statement.labels.push_back(label);
            Block& block = statement.blocks.emplace_back(random_.oneIn(5) ? Block() : nestedBlock(context));
            if (!random_.oneIn(3)) addJump(block, context);
        }
        if (statement.blocks.back().empty()) statement.blocks.back().push_back({Kind::Break});  // GLSL asks for that.
        return statement;
    }

    void addCall(Block& block, const Context& context) {
        const Callee& callee = callees_[random_.below(callees_.size())];
        if (callee.rounds * context.rounds > kMaxRounds || callee.statements > budget_ + 10) return;
        budget_ -= callee.statements / 2;
        mostRounds_ = std::max(mostRounds_, callee.rounds * context.rounds);
        Statement call{.kind = Kind::Call, .callee = callee.function};
        for (const Variable* parameter : callee.function->parameters) {
            call.operands.push_back(call.operands.empty() ? make_.place(*parameter->type, /*isWritten=*/true, 0)
                                                          : make_.any(*parameter->type, 1));
        }
        call.variable = &addVisible("v", *callee.function->result);
        block.push_back(std::move(call));
    }

    // To a variable nearby, or else to any place.
    Statement assignment() {
        const Expressions::Visible near = make_.scope[make_.scope.size() - 1 - random_.below(6)];
        const bool isNear = near.isWritable && !random_.oneIn(3);
        Expression place =
            isNear ? make_.share(*near.variable, 1) : make_.place(make_.anyType(), /*isWritten=*/true, 1);
        if (isNear && !random_.oneIn(4)) place = make_.partOf(place, nullptr, 1);
        Expression value = make_.any(*place.type, 2);
        if (place.type->bits != 0 && random_.oneIn(2))
            value = Expressions::apply(random_.pick({Op::Add, Op::Xor}), place, value);
        return {Kind::Assign, {place, value}};
    }

    Statement atomic() {
        const Type& type = *totals_->type->parts[0];
        return {Kind::AtomicAdd, {make_.partOf(Expressions::read(*totals_), &type, 1), make_.any(type, 1)}};
    }

    void addStatement(Block& block, const Context& context) {
        make_.wantsUniform = random_.oneIn(4);
        const bool mayNest = --budget_ > 0 && context.nesting < kMaxNesting;
        const uint32_t choice = random_.below(20);
        if (choice < 4 && mayNest) return block.push_back(branch(context));
        if (choice < 7 && mayNest && context.rounds * 2 <= kMaxRounds) return block.push_back(loop(context));
        if (choice == 7 && mayNest) return block.push_back(selection(context));
        if ((choice == 8 || choice == 9) && !callees_.empty()) return addCall(block, context);
        if (choice == 10 || choice == 11) return block.push_back(declare(make_.anyType()));
        if (choice == 12) return block.push_back(random_.oneIn(2) ? declare(make_.boolean()) : atomic());
        if (choice >= 17 && context.isConverged) return block.push_back({Kind::Barrier});
        block.push_back(assignment());
    }

    Program& program_;
    Random random_;
    Expressions make_;
    const Variable* checksum_ = nullptr;
    const Variable* checksums_ = nullptr;
    const Variable* totals_ = nullptr;
    std::vector<Callee> callees_;
    // Of the function that is being made, which is null for main.
    Function* function_ = nullptr;
    int budget_ = 0;  // in statements
    uint32_t mostRounds_ = 1;
    bool mainHasReturn_ = false;
};

}  // namespace

Program generateProgram(uint32_t seed) {
    Program program;
    Generator(program, seed).generate();
    return program;
}

}  // namespace frisket::test::random_shaders
