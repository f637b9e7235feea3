#include "random_shaders/expressions.h"

#include <algorithm>
#include <bit>

namespace frisket::test::random_shaders {
namespace {

using Kind = Type::Kind;
using Storage = Variable::Storage;

constexpr uint32_t kIntegerTypes = 8;

bool contains(const Type& whole, const Type& wanted) {
    if (&whole == &wanted || whole.parts.empty()) return &whole == &wanted;
    if (whole.kind != Kind::Struct) return contains(*whole.parts[0], wanted);
    return std::ranges::any_of(whole.parts, [&](const Type* member) { return contains(*member, wanted); });
}

}  // namespace

Expressions::Expressions(Program& program, Random& random)
    : program_(program), random_(random), boolean_(&add({Kind::Bool, "bool"})) {
    for (const uint32_t bits : {8, 16, 32, 64}) {
        const std::string name = bits == 32 ? "int" : "int" + std::to_string(bits) + "_t";
        valueTypes_.push_back(&add({Kind::Integer, "u" + name, bits, false}));
        valueTypes_.push_back(&add({Kind::Integer, name, bits, true}));
    }
    for (int i = 0; i < 6; ++i) addComposite();
}

// Types are compared by their addresses.
const Type& Expressions::add(Type type) {
    const auto known = std::ranges::find(program_.types, type.name, &Type::name);
    if (known != program_.types.end()) return *known;
    if (!type.parts.empty()) type.componentCount = 0;
    for (const Type* part : type.parts) type.componentCount += part->componentCount;
    return program_.types.emplace_back(std::move(type));
}

// The driver treats variables of over 16, 64 and 256 components in ways of their own.
void Expressions::addComposite() {
    Type type{Kind::Struct, "S" + std::to_string(program_.types.size())};
    const Type* made = nullptr;
    if (random_.oneIn(4)) {
        const Type& component = anyInteger();
        const uint32_t length = 2 + random_.below(3);
        const std::string name = std::to_string(component.bits) + "vec" + std::to_string(length);
        made = &add({Kind::Vector, (component.isSigned ? "i" : "u") + name, component.bits, component.isSigned,
                     std::vector(length, &component)});
    } else if (random_.oneIn(2)) {
        const Type& element = anyType();
        const uint32_t length = random_.pick({1, 2, 3, 4, 5, 8, 17, random_.oneIn(4) ? 260 : 66});
        made = &arrayOf(element, element.componentCount * length <= 300 ? length : 1);
    } else {
        for (uint32_t count = 1 + random_.below(4); count > 0; --count) {
            const Type& member = anyType();
            type.parts.push_back(member.componentCount <= 70 ? &member : &anyInteger());
        }
        made = &add(type);
    }
    if (std::ranges::count(valueTypes_, made) == 0) valueTypes_.push_back(made);
}

const Type& Expressions::integer(uint32_t bits, bool isSigned) const {
    return *valueTypes_[2 * std::countr_zero(bits / 8) + isSigned];
}

const Type& Expressions::arrayOf(const Type& element, uint32_t length) {
    std::string name = element.name;
    name.insert(std::min(name.find('['), name.size()), "[" + std::to_string(length) + "]");
    return add({.kind = Kind::Array, .name = name, .parts = std::vector(length, &element)});
}

const Type& Expressions::anyInteger() { return *valueTypes_[random_.below(kIntegerTypes)]; }

const Type& Expressions::anyType() { return *valueTypes_[random_.below(valueTypes_.size())]; }

Value Expressions::randomValue(const Type& type) {
    if (type.kind == Kind::Integer) {
        const uint64_t high = random_.bits();
        const uint64_t any = high << 32 | random_.bits(), sign = uint64_t{1} << (type.bits - 1);
        return {type.wrap(random_.pick({any, any, any, any % 8, any % 8, -(any % 4), sign - any % 2}))};
    }
    Value value;
    for (const Type* part : type.parts) std::ranges::copy(randomValue(*part), std::back_inserter(value));
    return value;
}

Expression Expressions::convert(Expression value, const Type& type) {
    return value.type == &type ? value : Expression{Op::Construct, &type, {std::move(value)}};
}

Expression Expressions::constant(const Type& type, uint64_t number) {
    return {.type = &type, .constant = Value(type.componentCount, type.wrap(number))};
}

Expression Expressions::compare(Op op, Expression a, Expression b) const {
    return {op, boolean_, {std::move(a), std::move(b)}};
}

// The latest declarations are the likeliest, so that values flow from one statement to the next.
const Expressions::Visible* Expressions::pickVisible(const std::function<bool(const Visible&)>& suits) {
    std::vector<const Visible*> suitable;
    for (const Visible& visible : scope) {
        if (suits(visible)) suitable.push_back(&visible);
    }
    if (suitable.empty()) return nullptr;
    return suitable[std::max({random_.below(suitable.size()), random_.below(suitable.size())})];
}

Expression Expressions::index(uint32_t limit, int depth) {
    const Type& uint = integer();
    const Visible* counter = pickVisible([&](const Visible& one) { return one.below != 0 && one.below <= limit; });
    if (counter && random_.oneIn(2)) return read(*counter->variable);
    if (depth < 0 || random_.oneIn(4)) return constant(uint, random_.below(limit));
    const Expression number = convert(any(anyInteger(), depth), uint);
    if (random_.oneIn(5)) return apply(Op::Min, number, constant(uint, limit - 1));
    if (random_.oneIn(3)) return apply(Op::And, number, constant(uint, std::bit_floor(limit) - 1));
    return apply(Op::Remainder, number, constant(uint, limit));
}

// The driver has a way of loading for each pattern of addresses: rows, strides, repeats, and rows that are cut short.
Expression Expressions::tableIndex(uint32_t length, int depth) {
    if (wantsUniform || length < 4 * kInvocations || random_.oneIn(4)) return index(length, depth);
    const auto number = [&](uint32_t limit) { return constant(integer(), random_.below(limit)); };
    Expression own = read(*program_.id);
    for (int step = 0; step < 2; ++step) {
        switch (random_.below(9)) {
            case 0: own = apply(Op::ShiftRight, own, number(3)); break;
            case 1: own = apply(Op::Xor, own, number(32)); break;
            case 2: own = apply(Op::Min, own, number(kInvocations)); break;
            case 3: own = apply(Op::And, own, number(128)); break;
            case 4: own = apply(Op::Subtract, constant(integer(), kInvocations - 1), own); break;
            default: break;
        }
    }
    return apply(Op::Add, {Op::Multiply, own.type, {own, number(4)}}, index(kInvocations, depth));
}

Expression Expressions::share(const Variable& variable, int depth) {
    Expression whole = read(variable);
    if (variable.storage == Storage::Local || variable.storage == Storage::Private) return whole;
    const auto length = uint32_t(variable.type->parts.size());
    const Type* element = variable.type->parts[0];
    if (variable.storage == Storage::Input) return {Op::Part, element, {whole, tableIndex(length, depth)}};
    // An invocation's elements lie side by side if their count is odd, and otherwise among those of the others.
    const uint32_t count = length / kInvocations;
    const Expression id = read(*program_.id), own = index(count, depth);
    const Expression at = count % 2 == 1
                              ? apply(Op::Add, apply(Op::Multiply, id, constant(integer(), count)), own)
                              : apply(Op::Add, apply(Op::Multiply, own, constant(integer(), kInvocations)), id);
    return {Op::Part, element, {whole, count == 1 ? id : at}};
}

Expression Expressions::partOf(Expression whole, const Type* type, int depth) {
    while (whole.type != type && !whole.type->parts.empty()) {
        const std::vector<const Type*>& parts = whole.type->parts;
        uint32_t part = random_.below(parts.size());
        while (type && !contains(*parts[part], *type)) part = (part + 1) % parts.size();
        const Expression at =
            whole.type->kind == Kind::Struct ? constant(integer(), part) : index(uint32_t(parts.size()), depth);
        whole = {Op::Part, parts[part], {whole, at}};
    }
    return whole;
}

Expression Expressions::place(const Type& type, bool isWritten, int depth) {
    const Visible* visible = pickVisible([&](const Visible& one) {
        const Storage storage = one.variable->storage;
        const bool isWhole = storage == Storage::Local || storage == Storage::Private;
        const bool isAllowed = isWritten ? one.isWritable : !wantsUniform || storage == Storage::Input;
        return isAllowed && contains(isWhole ? *one.variable->type : *one.variable->type->parts[0], type);
    });
    return partOf(share(*visible->variable, depth), &type, depth);
}

Expression Expressions::condition(int depth) {
    const Visible* flag = pickVisible([&](const Visible& one) { return one.variable->type == boolean_; });
    if (flag && random_.oneIn(3)) return read(*flag->variable);
    if (depth > 0 && random_.oneIn(8)) return {Op::Not, boolean_, {condition(depth - 1)}};
    if (depth > 0 && random_.oneIn(3))
        return {random_.pick({Op::LogicalAnd, Op::LogicalOr}), boolean_, {condition(depth - 1), condition(depth - 1)}};
    const Type& type = anyInteger();
    if (random_.oneIn(2)) {
        return {random_.pick({Op::Less, Op::LessOrEqual, Op::Greater}),
                boolean_,
                {any(type, depth - 1), any(type, depth - 1)}};
    }
    // Whole random numbers would hardly ever be equal.
    const Expression lowBits = apply(Op::And, any(type, depth - 1), constant(type, 3));
    return {random_.pick({Op::Equal, Op::NotEqual}), boolean_, {lowBits, constant(type, random_.below(4))}};
}

Expression Expressions::arithmetic(const Type& type, int depth) {
    Expression a = any(type, depth - 1);
    // glslang would fold an operation on constants, and gets some wrong, such as abs of 64 bits.
    if (a.op == Op::Constant) a = place(type, /*isWritten=*/false, depth - 1);
    if (&type == &integer(32, true) && random_.oneIn(6)) return {random_.pick({Op::BitCount, Op::FindMsb}), &type, {a}};
    if (random_.oneIn(8))
        return {random_.pick({Op::Complement, type.isSigned ? Op::Abs : Op::Negate, Op::Negate}), &type, {a}};
    const Op op = random_.pick({Op::Add, Op::Add, Op::Subtract, Op::Multiply, Op::Divide,
                                type.isSigned ? Op::Divide : Op::Remainder, Op::And, Op::Or, Op::Xor, Op::Xor,
                                Op::ShiftLeft, Op::ShiftRight, Op::Min, Op::Max});
    Expression b = random_.oneIn(3) ? Expression{.type = &type, .constant = randomValue(type)} : any(type, depth - 1);
    if (op == Op::ShiftLeft || op == Op::ShiftRight) b = apply(Op::And, b, constant(type, type.bits - 1));
    if (op == Op::Divide || op == Op::Remainder) {
        // Neither 0 nor -1.
        b = apply(Op::And, b, constant(type, random_.oneIn(2) ? 30 : ~uint64_t{1}));
        b = apply(Op::Or, b, constant(type, random_.pick({2, 4, 16})));
    }
    return apply(op, a, b);
}

Expression Expressions::any(const Type& type, int depth) {
    if (type.kind == Kind::Bool) return condition(depth);
    // glslang writes invalid SPIR-V for a choice between a buffer's structures or arrays.
    if (depth > 0 && type.bits != 0 && random_.oneIn(8))
        return {Op::Select, &type, {condition(depth - 1), any(type, depth - 1), any(type, depth - 1)}};
    if (depth > 0 && type.bits != 0 && !random_.oneIn(4)) return arithmetic(type, depth);
    if (type.kind == Kind::Integer) {
        const Visible* counter = pickVisible([](const Visible& one) { return one.below != 0; });
        if (counter && random_.oneIn(6)) return convert(read(*counter->variable), type);
        if (!wantsUniform && random_.oneIn(8)) return convert(read(*program_.id), type);
        if (random_.oneIn(2)) return convert(any(anyInteger(), depth - 1), type);
    } else if (random_.oneIn(6) && type.componentCount <= 70) {
        return {.type = &type, .constant = randomValue(type)};
    } else if (depth > 0 && type.parts.size() <= 5 && random_.oneIn(2)) {
        Expression made{Op::Construct, &type};
        for (const Type* part : type.parts) made.operands.push_back(any(*part, depth - 1));
        return made;
    }
    return place(type, /*isWritten=*/false, depth - 1);
}

}  // namespace frisket::test::random_shaders
