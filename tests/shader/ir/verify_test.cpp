// The verifier accepts a sound Body, and names each way of breaking it.
#include "shader/ir/verify.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "shader/ir/sample_body.h"
#include "shader/program/program.h"
#include "shader/verified_ir.h"
#include "support/shaders.h"

namespace frisket::ir {
namespace {

using testing::StartsWith;
using B = SampleBody;

struct Damage {
    void (*apply)(SampleBody& body);
    const char* fault;
};

// `firstRules` are the fewest that must find each damage.
void expectRefused(Rules firstRules, std::initializer_list<Damage> damages) {
    for (const Damage& damage : damages) {
        SampleBody body;
        damage.apply(body);
        EXPECT_THAT(findFault(body, Rules::All), StartsWith(damage.fault));
        EXPECT_EQ(findFault(body, Rules::Structure).empty(), firstRules == Rules::All) << damage.fault;
    }
}

TEST(Verifier, AcceptsASoundBody) { EXPECT_EQ(findFault(SampleBody()), ""); }

TEST(Verifier, SeesEveryShaderThatTheseTestsLower) {
    const size_t before = test::verifiedShaderCount();
    const std::vector<uint32_t> spirv =
        test::compileToSpirv(VK_SHADER_STAGE_COMPUTE_BIT, "void main() { for (;;) {} }");
    const ShaderProgram program({VK_SHADER_STAGE_COMPUTE_BIT, spirv});
    EXPECT_EQ(test::verifiedShaderCount(), before + 1);
}

TEST(Verifier, RefusesBrokenEdgesAndExits) {
    expectRefused(
        Rules::Structure,
        {{[](B& b) { b.blocks.resize(1); }, "a body needs a prologue and a last block"},
         {[](B& b) { b.blocks[B::kLatch].predecessors = {B::kThen, B::kHeader}; },
          "b4: its predecessors are not in rising order"},
         {[](B& b) { b.blocks[B::kThen].successors = {B::kAfter}; }, "b3: its successor b5 does not have it"},
         {[](B& b) { b.blocks[B::kThen].successors = {99}; }, "b3: its successor b99 does not have it"},
         {[](B& b) { b.blocks[B::kAfter].predecessors = {B::kThen, B::kLatch}; },
          "b5: its predecessor b3 does not have it"},
         {[](B& b) { b.blocks[B::kThen].successors = {}; }, "b3: it has no successor"},
         {[](B& b) { b.blocks[B::kLast].nodes = {{.op = Op::Fence}}; }, "b6: the last block is not empty"},
         {[](B& b) { b.blocks[B::kHeader].selector = kNone; }, "b2: a block has a selector and cases exactly if"},
         {[](B& b) { b.blocks[B::kHeader].cases[0].successor = 2; }, "b2: a case has no successor"},
         {[](B& b) { b.blocks[B::kHeader].selector = B::kAtTop; }, "b2: a selector is an integer, or a bool"},
         {[](B& b) { b.blocks[B::kHeader].endsInBarrier = true; }, "b2: it must lead to the next block alone"}});
}

TEST(Verifier, RefusesBrokenLoops) {
    const auto forgetLoop = [](B& b) {
        b.loops = {};
        for (Block& block : b.blocks) block.loop = kNone;
    };
    const auto jumpIntoLoop = [](B& b) {
        b.blocks[B::kBefore].successors = {B::kHeader, B::kThen};
        b.blocks[B::kBefore].selector = B::kLimit;
        b.blocks[B::kBefore].cases = {{0, 1}};
        b.blocks[B::kThen].predecessors = {B::kBefore, B::kHeader};
    };
    expectRefused(Rules::Structure,
                  {{forgetLoop, "b2: an edge leads back to it, but it heads no loop"},
                   {jumpIntoLoop, "b3: an edge enters its loop past the header"},
                   {[](B& b) { b.loops[0].latch = B::kThen; }, "b2: a loop's header has two predecessors"},
                   {[](B& b) { b.loops[0].parent = 0; }, "b2: its loop does not nest"},
                   {[](B& b) { b.blocks[B::kThen].loop = kNone; }, "b3: it does not name the innermost loop"}});
}

TEST(Verifier, RefusesBrokenDefinitionsAndNodes) {
    expectRefused(
        Rules::Structure,
        {{[](B& b) { b.nodeOf(B::kThen).inputs[0] = 99; }, "b3: v99 does not exist"},
         {[](B& b) { b.nodeOf(B::kThen).firstResult = B::kLoaded; }, "b3: v4 is defined twice"},
         {[](B& b) { b.scalars[B::kChanged].block = B::kHeader; }, "b3: v7 names another block"},
         {[](B& b) { b.blocks[B::kBefore].nodes = {}; }, "b1: v4 is never defined"},
         {[](B& b) { b.scalars[B::kLoaded].isUsed = false; }, "b1: v4 is used, but not marked"},
         {[](B& b) { b.blocks[B::kLatch].phis[0].incoming.pop_back(); }, "b4: phi v8 does not have one value for each"},
         {[](B& b) { b.nodeOf(B::kThen).inputs.pop_back(); },
          "b3: wrong inputs, results, fields or block for v7:f32 = MultiplyAdd(v5, v5)"},
         {[](B& b) { b.nodeOf(B::kBefore).offsets = {0, 4}; }, "b1: wrong inputs, results"},
         {[](B& b) { b.nodeOf(B::kAfter).isConditional = true; }, "b5: wrong inputs, results"},
         {[](B& b) { b.nodeOf(B::kHeader).operands.pop_back(); }, "b2: wrong inputs, results"},
         {[](B& b) { b.nodeOf(B::kAfter) = {.op = Op::ClearArray, .array = 0}; }, "b5: wrong inputs, results"},
         {[](B& b) { b.blocks[kPrologue].nodes.push_back({.op = Op::Discard}); }, "b0: wrong inputs, results"}});
}

TEST(Verifier, RefusesAUseThatItsDefinitionDoesNotDominate) {
    expectRefused(
        Rules::All,
        {{[](B& b) { b.nodeOf(B::kAfter).inputs[3] = B::kChanged; }, "b5: the definition of v7 does not dominate"},
         {[](B& b) { b.nodeOf(B::kThen).inputs[0] = B::kChanged; }, "b3: the definition of v7 does not dominate"},
         {[](B& b) { b.nodeOf(B::kThen).inputs[0] = B::kAtBottom; }, "b3: the definition of v8 does not dominate"},
         // Each value of this phi is now on the other's edge.
         {[](B& b) { b.blocks[B::kLatch].phis[0].incoming = {B::kChanged, B::kAtTop}; },
          "b2: the definition of v7 does not dominate"}});
}

TEST(Verifier, RefusesWrongTypes) {
    expectRefused(
        Rules::All,
        {{[](B& b) { b.blocks[B::kHeader].phis[0].incoming[0] = B::kZero; }, "b2: phi v5 has a value of another type"},
         {[](B& b) { b.nodeOf(B::kThen).inputs[2] = B::kZero; }, "b3: wrong types in v7:f32 = MultiplyAdd(v5, v5, 0)"},
         {[](B& b) { b.nodeOf(B::kHeader).inputs[1] = B::kZero; }, "b2: wrong types"},
         {[](B& b) { b.nodeOf(B::kBefore).space = Space::Physical; }, "b1: wrong types"}});
}

}  // namespace
}  // namespace frisket::ir
