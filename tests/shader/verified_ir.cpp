#include "shader/verified_ir.h"

#include <gtest/gtest.h>

#include "shader/ir/verify.h"
#include "shader/program/program.h"

namespace frisket::test {
namespace {

ir::Rules rules = ir::Rules::All;
size_t verifiedCount = 0;

void verify(const ir::Body& body) {
    ++verifiedCount;
    EXPECT_EQ(ir::findFault(body, rules), "");
}

class VerifiedIr : public testing::Environment {
    void SetUp() override { ShaderProgram::observeBodies(verify); }
};

[[maybe_unused]] const testing::Environment* const kEnvironment = testing::AddGlobalTestEnvironment(new VerifiedIr);

}  // namespace

InvalidModules::InvalidModules() { rules = ir::Rules::Structure; }

InvalidModules::~InvalidModules() { rules = ir::Rules::All; }

size_t verifiedShaderCount() { return verifiedCount; }

}  // namespace frisket::test
