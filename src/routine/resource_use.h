// Which descriptors shaders read and write through, and so which memory a draw or a dispatch can reach.
#pragma once

#include <initializer_list>
#include <vector>

#include "shader/description/resources.h"

namespace frisket {

class JobQueue;
class ShaderProgram;
struct MemoryFootprint;

class ResourceUse {
public:
    // Any of the shaders may be null. Keeps neither argument.
    ResourceUse(std::initializer_list<const ShaderProgram*> shaders, const ResourceLayout& layout);

    // Follows no pointer in a descriptor: one that no invocation uses may be stale. Descriptors in a buffer are
    // read once the `jobs` that write them have finished.
    void addTo(MemoryFootprint& footprint, const BoundSets& sets, JobQueue& jobs) const;

private:
    struct UsedBinding {
        BindingLayout layout;
        uint32_t set;
        bool isLastOfSet;
        bool isWritten;
    };

    void addShader(const Reflection& shader, const ResourceLayout& layout);

    std::vector<UsedBinding> bindings_;
    // Through device addresses, or through more descriptors than are worth looking at.
    bool readsAnything_ = false;
    bool writesAnything_ = false;
};

}  // namespace frisket
