#include "shader/lower/captures.h"

#include <algorithm>

#include "base/bits.h"
#include "base/error.h"
#include "shader/lower/interface.h"
#include "shader/lower/pointer.h"

namespace frisket {
namespace {

using Kind = ShaderType::Kind;

// Meets the components of one variable in the order of describeInterface.
class CaptureWalker {
public:
    CaptureWalker(const Module& module, Id variable, Reflection& reflection)
        : module_(module), variable_(variable), reflection_(reflection) {}

    void walk(const ShaderType& type) {
        components_ = ir::describeInterface(module_, variable_, type);
        visit(type, decorate({}, variable_, Decorations::kNoMember, 0));
    }

private:
    // What a part inherits from the composites around it.
    struct Destination {
        uint32_t stream = 0;
        uint32_t buffer = 0;
        uint32_t strideBytes = 0;
        bool hasOffset = false;
    };

    Destination decorate(Destination to, Id id, uint32_t member, uint32_t originBytes) {
        const auto find = [&](spv::Decoration decoration) { return module_.decorations.find(id, decoration, member); };
        to.stream = find(spv::DecorationStream).value_or(to.stream);
        to.buffer = find(spv::DecorationXfbBuffer).value_or(to.buffer);
        to.strideBytes = find(spv::DecorationXfbStride).value_or(to.strideBytes);
        if (const std::optional<uint32_t> offset = find(spv::DecorationOffset)) {
            offsetBytes_ = originBytes + *offset;
            to.hasOffset = true;
        }
        return to;
    }

    void visit(const ShaderType& type, const Destination& to) {
        if (type.componentCount == 0) return;
        // Whatever holds a 64-bit component is aligned like one.
        const uint32_t alignmentBytes = ir::cellBytes(type);
        offsetBytes_ = alignUp(offsetBytes_, alignmentBytes);
        if (type.kind == Kind::Struct) {
            visitMembers(type, to);
        } else if (type.kind == Kind::Array) {
            for (uint32_t i = 0; i < type.length; ++i) visit(*type.element, to);
        } else {
            for (uint32_t i = 0; i < type.componentCount; ++i) add(components_.at(nextComponent_++), to);
        }
        offsetBytes_ = alignUp(offsetBytes_, alignmentBytes);
    }

    // Each element of an array of blocks goes to a buffer of its own.
    void visitMembers(const ShaderType& type, const Destination& to) {
        const bool isBlock = module_.decorations.find(type.id, spv::DecorationBlock).has_value();
        const uint32_t originBytes = isBlock || !to.hasOffset ? 0 : offsetBytes_;
        const uint32_t earlierBlocks = isBlock ? blockCount_++ : 0;
        for (uint32_t member = 0; member < type.members.size(); ++member) {
            Destination part = decorate(to, type.id, member, originBytes);
            part.buffer += earlierBlocks;
            visit(*type.members[member].type, part);
        }
    }

    void add(const ir::InterfaceComponent& component, const Destination& to) {
        if (to.buffer < kMaxFeedbackBuffers && to.strideBytes != 0) {
            reflection_.captureStridesBytes[to.buffer] = to.strideBytes;
        }
        if (!to.hasOffset) return;
        if (to.buffer >= kMaxFeedbackBuffers || to.stream >= kMaxVertexStreams) {
            rejectShader(formatText("%%%u names a transform feedback buffer or stream beyond the last", variable_));
        }
        for (const ir::InterfaceWord& word : ir::wordsOf(component)) {
            reflection_.captures.push_back({word.name(), to.stream, to.buffer, offsetBytes_});
            offsetBytes_ += sizeof(uint32_t);
        }
    }

    const Module& module_;
    Id variable_;
    Reflection& reflection_;
    std::vector<ir::InterfaceComponent> components_;
    size_t nextComponent_ = 0;
    uint32_t offsetBytes_ = 0;
    uint32_t blockCount_ = 0;
};

}  // namespace

void addCaptures(const Module& module, Reflection& reflection) {
    for (const Id id : module.interface) {
        const ShaderType& type = *module.variables.at(id).type;
        if (type.storageClass == spv::StorageClassOutput) CaptureWalker(module, id, reflection).walk(*type.element);
    }
    const auto overflows = [&](const CapturedWord& word) {
        return word.offsetBytes + sizeof(uint32_t) > reflection.captureStridesBytes[word.buffer];
    };
    if (std::ranges::any_of(reflection.captures, overflows)) rejectShader("an output lies beyond its XfbStride");
}

}  // namespace frisket
