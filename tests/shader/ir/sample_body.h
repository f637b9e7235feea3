// A small Body that is written out by hand, so that its numbers depend on no front end.
#pragma once

#include "shader/ir/ir.h"

namespace frisket::ir {

//     float x = data[0];
//     do { isSmall = x < 1; if (isSmall) x = -(x * x) + 1; } while (isSmall);
//     data[1] = x;
struct SampleBody : Body {
    enum : Scalar { kZero, kOne, kBase, kLimit, kLoaded, kAtTop, kIsSmall, kChanged, kAtBottom };
    enum : BlockIndex { kBefore = kFirstBlock, kHeader, kThen, kLatch, kAfter, kLast };

    SampleBody() {
        const ShaderType* real =
            &types.emplace_back(ShaderType{.kind = ShaderType::Kind::Float, .bits = 32, .componentCount = 1});
        const ShaderType* truth = &types.emplace_back(ShaderType{.kind = ShaderType::Kind::Bool, .componentCount = 1});
        const Instruction* less = &instructions.emplace_back(Instruction{spv::OpFOrdLessThan, truth, 3, {1, 2}});
        scalars = {{.type = jit::kI32, .isConstant = true},
                   {.type = jit::kF32, .isConstant = true, .bits = 0x3f800000},
                   {jit::kPointer, kPrologue},
                   {jit::kI32, kPrologue},
                   {jit::kF32, kBefore},
                   {jit::kF32, kHeader},
                   {jit::kBool, kHeader},
                   {jit::kF32, kThen},
                   {jit::kF32, kLatch}};
        for (ScalarInfo& info : scalars) info.isUsed = true;
        const Node buffer{
            .op = Op::Buffer, .set = 1, .binding = 2, .inputs = {kZero}, .firstResult = kBase, .resultCount = 2};
        const Node load{
            .op = Op::Load, .inputs = {kBase, kZero, kLimit}, .offsets = {0}, .firstResult = kLoaded, .resultCount = 1};
        const Node compare{.instruction = less,
                           .inputs = {kAtTop, kOne},
                           .operands = {{1, real, 0}, {2, real, 1}},
                           .firstResult = kIsSmall,
                           .resultCount = 1};
        const Node change{.op = Op::MultiplyAdd,
                          .negatesProduct = true,
                          .inputs = {kAtTop, kAtTop, kOne},
                          .firstResult = kChanged,
                          .resultCount = 1};
        const Node store{.op = Op::Store, .inputs = {kBase, kZero, kLimit, kAtBottom}, .offsets = {4}};
        blocks = {{.nodes = {buffer}, .successors = {kBefore}},
                  {.predecessors = {kPrologue}, .nodes = {load}, .successors = {kHeader}},
                  {.predecessors = {kBefore, kLatch},
                   .phis = {{kAtTop, {kLoaded, kAtBottom}}},
                   .nodes = {compare},
                   .successors = {kThen, kLatch},
                   .selector = kIsSmall,
                   .cases = {{0, 1}},
                   .loop = 0},
                  {.predecessors = {kHeader}, .nodes = {change}, .successors = {kLatch}, .loop = 0},
                  {.predecessors = {kHeader, kThen},
                   .phis = {{kAtBottom, {kAtTop, kChanged}}},
                   .successors = {kHeader, kAfter},
                   .selector = kIsSmall,
                   .cases = {{0, 1}},
                   .loop = 0},
                  {.predecessors = {kLatch}, .nodes = {store}, .successors = {kLast}},
                  {.predecessors = {kAfter}}};
        loops = {{kHeader, kLatch}};
    }

    Node& nodeOf(BlockIndex block) { return blocks[block].nodes[0]; }
};

}  // namespace frisket::ir
