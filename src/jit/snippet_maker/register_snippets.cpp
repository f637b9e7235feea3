// The snippets that fill, spill and reshape registers.
#include "jit/backend/lower_operation.h"
#include "jit/snippet_maker/snippet_list.h"

namespace frisket::jit {
namespace {

// Of what the shape stands for in the frame.
Type typeOf(Shape shape, const Target& target) {
    if (shape == Shape::Float32 || shape == Shape::Float64) return kF32.withBits(8 * bytesOf(shape));
    return shape == Shape::MaskLanes ? kBool.withLanes(target.vectorBits / 32) : blockOfBytes(bytesOf(shape));
}

bool exists(Shape shape, const Target& target) {
    return shape == Shape::Splat32 || shapeOf(typeOf(shape, target), target) == shape;
}

// `value` has the type of the shape.
void finish(SnippetFunction& snippet, Shape shape, LLVMValueRef value) {
    Type type = typeOf(shape, snippet.module.target);
    if (shape == Shape::Splat32) {
        type = blockOfBytes(snippet.module.target.vectorBits / 8);
        value = lowerOperation(snippet.module, {Op::Broadcast, kU32, type}, {value}, 0);
    }
    snippet.storeResult(type, value);
    snippet.goOn();
}

void addFillAndSpill(SnippetList& list, Shape shape) {
    const Type type = typeOf(shape, list.target);
    const auto fill = [=](SnippetFunction& snippet) { finish(snippet, shape, snippet.loadFromFrame(1, type)); };
    const auto spill = [=](SnippetFunction& snippet) {
        snippet.storeToFrame(0, type, snippet.load(1, type));
        snippet.goOn();
    };
    list.add(keyOf(Step::Fill, shape), fill, Operands::InRegisters);
    if (shape != Shape::Splat32) list.add(keyOf(Step::Spill, shape), spill, Operands::InRegisters);
}

// Both shapes stand for the same bytes of the frame.
void addReshape(SnippetList& list, Shape to, Shape from) {
    const Type source = typeOf(from, list.target), result = typeOf(to, list.target);
    const Op op = source.isBool() == result.isBool() ? Op::Bitcast : source.isBool() ? Op::MaskToBits : Op::BitsToMask;
    const auto write = [=](SnippetFunction& snippet) {
        finish(snippet, to, lowerOperation(snippet.module, {op, source, result}, {snippet.load(1, source)}, 0));
    };
    list.add(keyOf(Step::Reshape, to, from), write, Operands::InRegisters);
}

}  // namespace

void addRegisterSnippets(SnippetList& list) {
    std::vector<Shape> shapes;
    for (unsigned index = 1; index < kShapeCount; ++index) {
        if (exists(static_cast<Shape>(index), list.target)) shapes.push_back(static_cast<Shape>(index));
    }
    for (const Shape shape : shapes) {
        addFillAndSpill(list, shape);
        for (const Shape from : shapes) {
            if (bytesOf(from) == bytesOf(shape) && from != Shape::Splat32) addReshape(list, shape, from);
        }
    }
}

}  // namespace frisket::jit
