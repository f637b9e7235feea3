// One entry point of a SPIR-V module with its specialisation applied: parsed, checked and reflected.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <memory>
#include <mutex>

#include "base/hash.h"
#include "shader/description/reflection.h"
#include "shader/description/resources.h"
#include "shader/description/source.h"

namespace frisket {

struct Module;
namespace ir {
struct Body;
}

// Immutable, and points at nothing of its source: share it between threads and pipelines.
//
// The reflection of a large shader is kept in the disk cache. While its routines are there too, it is never parsed.
class ShaderProgram {
public:
    // Throws an Error that names what is wrong with the SPIR-V.
    explicit ShaderProgram(const ShaderSource& source);
    ~ShaderProgram();
    ShaderProgram(const ShaderProgram&) = delete;
    ShaderProgram& operator=(const ShaderProgram&) = delete;

    VkShaderStageFlagBits stage() const { return stage_; }
    Hash128 hash() const { return hash_; }
    // Stands for the shader and for as much of the layout as changes its code.
    Hash128 hashWith(const ResourceLayout& layout) const {
        return Hasher().add(hash_).add(layout.hash(reflection_.bindings)).finish();
    }
    const Reflection& reflection() const { return reflection_; }
    uint32_t subgroupSize() const { return subgroupSize_; }
    // How many invocations its routine runs at once. Whole subgroups, if it depends on the subgroup size.
    uint32_t lanes() const;
    const Module& module() const;
    const ir::Body& body() const;

    // Lets a test or a fuzzer see the IR of every shader that is lowered. Call it before any is.
    using BodyObserver = void (*)(const ir::Body& body);
    static void observeBodies(BodyObserver observer);

private:
    struct Parsed;
    struct SourceCopy;

    const Parsed& parsed() const;

    VkShaderStageFlagBits stage_;
    uint32_t subgroupSize_;
    Hash128 hash_;
    Reflection reflection_;
    mutable std::mutex mutex_;
    mutable std::unique_ptr<const SourceCopy> source_;  // Until it is parsed.
    mutable std::unique_ptr<const Parsed> parsed_;
};

}  // namespace frisket
