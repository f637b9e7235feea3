// A stored reflection is read back only if it is whole, and holds what a shader could have given.
#include "shader/program/reflection_bytes.h"

#include <gtest/gtest.h>

namespace frisket {
namespace {

bool isRead(std::span<const std::byte> bytes) {
    Reflection reflection;
    return deserialize(bytes, reflection);
}

TEST(StoredReflection, MustHaveItsOwnLength) {
    std::vector<std::byte> bytes = serialize({.inputs = {{.location = 31, .component = 3}}, .discards = true});
    EXPECT_TRUE(isRead(bytes));
    for (size_t size = 0; size < bytes.size(); ++size) EXPECT_FALSE(isRead(std::span(bytes).first(size))) << size;
    bytes.emplace_back();
    EXPECT_FALSE(isRead(bytes));
}

TEST(StoredReflection, AFlagIsZeroOrOne) {
    std::vector<std::byte> bytes = serialize({});
    bytes.back() = std::byte{2};
    EXPECT_FALSE(isRead(bytes));
}

TEST(StoredReflection, WhatIndexesATableIsInRange) {
    EXPECT_FALSE(isRead(serialize({.inputs = {{.location = kBarycentricLocation + 2}}})));
    EXPECT_FALSE(isRead(serialize({.outputs = {{.location = kMaxInterfaceLocations}}})));
    EXPECT_FALSE(isRead(serialize({.outputs = {{.component = 4}}})));
    EXPECT_FALSE(isRead(serialize({.captures = {{.stream = kMaxVertexStreams}}})));
    EXPECT_FALSE(isRead(serialize({.captures = {{.buffer = kMaxFeedbackBuffers}}})));
    EXPECT_FALSE(isRead(serialize({.workgroupSize = {1, 0, 1}})));
}

}  // namespace
}  // namespace frisket
