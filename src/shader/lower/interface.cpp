#include "shader/lower/interface.h"

#include <utility>

#include "base/error.h"

namespace frisket::ir {
namespace {

using Kind = ShaderType::Kind;

constexpr uint32_t kMaxInterfaceComponents = 1024;

// A stage may index by the element of a built-in that is a vector, or an array of fixed length.
uint32_t maxWordsOf(spv::BuiltIn builtIn) {
    switch (builtIn) {
        case spv::BuiltInPointCoord:
        case spv::BuiltInSamplePosition:
        case spv::BuiltInPrimitiveLineIndicesEXT:
        case spv::BuiltInTessLevelInner: return 2;
        case spv::BuiltInPrimitiveTriangleIndicesEXT:
        case spv::BuiltInBaryCoordKHR:
        case spv::BuiltInBaryCoordNoPerspKHR:
        case spv::BuiltInTessCoord:
        case spv::BuiltInNumWorkgroups:
        case spv::BuiltInWorkgroupId:
        case spv::BuiltInLocalInvocationId:
        case spv::BuiltInGlobalInvocationId: return 3;
        case spv::BuiltInPosition:
        case spv::BuiltInFragCoord:
        case spv::BuiltInTessLevelOuter: return 4;
        default: return kMaxInterfaceComponents;
    }
}

// Assigns locations as "Location Assignment" and "Component Assignment" in the specification say.
class InterfaceWalker {
public:
    InterfaceWalker(const Module& module, Id variable) : module_(module), variable_(variable) {}

    std::vector<InterfaceComponent> walk(const ShaderType& type) {
        visit(type, decorate({}, variable_, Decorations::kNoMember));
        return std::move(components_);
    }

private:
    InterfaceWord decorate(InterfaceWord word, Id id, uint32_t member) {
        const auto find = [&](spv::Decoration decoration) { return module_.decorations.find(id, decoration, member); };
        if (const std::optional<uint32_t> builtIn = find(spv::DecorationBuiltIn)) {
            word.builtIn = static_cast<spv::BuiltIn>(*builtIn);
            element_ = 0;
        }
        location_ = find(spv::DecorationLocation).value_or(location_);
        word.slot.component = find(spv::DecorationComponent).value_or(0) % 4;
        word.slot.index = find(spv::DecorationIndex).value_or(word.slot.index) % 2;
        if (find(spv::DecorationFlat)) word.slot.interpolation = Interpolation::Flat;
        if (find(spv::DecorationNoPerspective)) word.slot.interpolation = Interpolation::NoPerspective;
        if (find(spv::DecorationCentroid)) word.slot.sampling = Sampling::Centroid;
        if (find(spv::DecorationSample)) word.slot.sampling = Sampling::Sample;
        if (find(spv::DecorationPatch)) word.slot.perPatch = true;
        if (find(spv::DecorationPerPrimitiveEXT) || isOfMeshPrimitive(word.builtIn)) word.slot.perPrimitive = true;
        if (word.slot.perPrimitive) word.slot.interpolation = Interpolation::Flat;
        return word;
    }

    // Not every front end decorates these.
    bool isOfMeshPrimitive(spv::BuiltIn builtIn) const {
        return module_.stage == VK_SHADER_STAGE_MESH_BIT_EXT && builtIn != spv::BuiltInMax &&
               builtIn != spv::BuiltInPosition && builtIn != spv::BuiltInPointSize &&
               builtIn != spv::BuiltInClipDistance && builtIn != spv::BuiltInCullDistance;
    }

    // Barycentric coordinates can be interpolated wherever an input can, so they become inputs.
    InterfaceWord withBarycentricsAsInputs(InterfaceWord word) const {
        const bool isLinear = word.builtIn == spv::BuiltInBaryCoordNoPerspKHR;
        if (!isLinear && word.builtIn != spv::BuiltInBaryCoordKHR) return word;
        const bool isFragmentInput = module_.stage == VK_SHADER_STAGE_FRAGMENT_BIT &&
                                     module_.variables.at(variable_).type->storageClass == spv::StorageClassInput;
        if (!isFragmentInput || !word.slot.isFloat)
            rejectShader(formatText("barycentric coordinates %%%u are no float input of a fragment shader", variable_));
        word.slot.location = kBarycentricLocation + (isLinear ? 1 : 0);
        word.slot.component = word.element;
        word.slot.interpolation = isLinear ? Interpolation::NoPerspective : Interpolation::Perspective;
        return {word.slot};
    }

    void visit(const ShaderType& type, const InterfaceWord& word) {
        if (type.componentCount == 0) return;
        if (type.kind == Kind::Struct) {
            for (uint32_t member = 0; member < type.members.size(); ++member) {
                visit(*type.members[member].type, decorate(word, type.id, member));
            }
        } else if (type.kind == Kind::Array || type.kind == Kind::Matrix) {
            for (uint32_t i = 0; i < type.length; ++i) visit(*type.element, word);
        } else if (type.isScalar() || type.kind == Kind::Vector) {
            addVector(type, word);
        } else {
            rejectShader(formatText("the type of %%%u cannot be an input or output", variable_));
        }
    }

    void addVector(const ShaderType& type, InterfaceWord word) {
        const jit::Type scalar = scalarTypes(type.scalar())[0];
        const bool isBuiltIn = word.builtIn != spv::BuiltInMax;
        const uint32_t wordsEach = scalar.bits == 64 ? 2 : 1;
        word.slot.isFloat = scalar.isFloat() && wordsEach == 1;
        if (!word.slot.isFloat) word.slot.interpolation = Interpolation::Flat;

        uint32_t position = word.slot.component;
        for (uint32_t i = 0; i < type.componentCount; ++i, position += wordsEach) {
            if (isBuiltIn) {
                word.element = std::exchange(element_, element_ + wordsEach);
                if (element_ > maxWordsOf(word.builtIn))
                    rejectShader(formatText("%%%u is too large for built-in %u", variable_, word.builtIn));
            } else if (uint64_t{location_} + position / 4 >= kMaxInterfaceLocations || position % wordsEach != 0) {
                rejectShader(formatText("%%%u has no valid location below %u", variable_, kMaxInterfaceLocations));
            } else {
                word.slot.location = static_cast<uint8_t>(location_ + position / 4);
                word.slot.component = position % 4;
            }
            components_.push_back({withBarycentricsAsInputs(word), scalar, type.isSigned});
        }
        if (!isBuiltIn) location_ += (position + 3) / 4;
    }

    const Module& module_;
    Id variable_;
    uint32_t location_ = kMaxInterfaceLocations;
    uint32_t element_ = 0;
    std::vector<InterfaceComponent> components_;
};

jit::Type wordType(const InterfaceComponent& component) {
    if (component.type.isBool() && component.word.builtIn != spv::BuiltInMax) return jit::kBool;
    return component.word.slot.isFloat ? jit::kF32 : jit::kI32;
}

}  // namespace

std::vector<InterfaceComponent> describeInterface(const Module& module, Id variable, const ShaderType& type) {
    if (type.componentCount > kMaxInterfaceComponents)
        rejectShader(formatText("%%%u is too large for an interface", variable));
    return InterfaceWalker(module, variable).walk(type);
}

// The decoration is on the variable, or on the members of its block.
bool isFragmentInputPerVertex(const Module& module, const Instruction& variable) {
    const ShaderType& type = *variable.type->element;
    return type.kind == Kind::Array && (module.decorations.find(variable.result, spv::DecorationPerVertexKHR) ||
                                        module.decorations.find(type.element->id, spv::DecorationPerVertexKHR, 0));
}

std::vector<InterfaceWord> wordsOf(const InterfaceComponent& component) {
    std::vector<InterfaceWord> words{component.word};
    if (component.type.bits == 64) {
        words.push_back(component.word);
        ++words[1].slot.component;
        ++words[1].element;
    }
    return words;
}

Scalar readComponent(Builder& builder, const InterfaceComponent& component,
                     FunctionRef<Scalar(const InterfaceWord&, jit::Type)> readWord) {
    Scalars words;
    for (const InterfaceWord& word : wordsOf(component)) words.push_back(readWord(word, wordType(component)));
    return words.size() == 2 ? builder.reinterpret(words, component.type) : builder.convert(words[0], component.type);
}

Scalars componentWords(Builder& builder, const InterfaceComponent& component, Scalar value) {
    if (component.type.bits == 64) return builder.splitIntoWords(value);
    return {builder.convert(value, wordType(component), component.isSigned)};
}

}  // namespace frisket::ir
