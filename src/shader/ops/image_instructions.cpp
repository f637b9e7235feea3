// Turns SPIR-V's image instructions into calls of texture routines. Size queries read the descriptor in place.
#include <algorithm>

#include "jit/builder/function.h"
#include "shader/ops/emitter.h"
#include "shader/spirv/opcodes.h"
#include "texture/image_code.h"
#include "texture/operation/texture_instruction.h"

namespace frisket {
namespace {

using namespace jit;

constexpr int kCubeFaces = 6;

struct OpcodeTraits {
    TextureOp op;
    bool hasReference = false;
    bool isProjective = false;
};

std::optional<OpcodeTraits> traitsOf(spv::Op opcode) {
    switch (opcode) {
        case spv::OpImageSparseSampleImplicitLod:
        case spv::OpImageSparseSampleExplicitLod:
        case spv::OpImageSampleImplicitLod:
        case spv::OpImageSampleExplicitLod: return {{TextureOp::Sample}};
        case spv::OpImageSparseSampleDrefImplicitLod:
        case spv::OpImageSparseSampleDrefExplicitLod:
        case spv::OpImageSampleDrefImplicitLod:
        case spv::OpImageSampleDrefExplicitLod: return {{.op = TextureOp::Sample, .hasReference = true}};
        case spv::OpImageSampleProjImplicitLod:
        case spv::OpImageSampleProjExplicitLod: return {{.op = TextureOp::Sample, .isProjective = true}};
        case spv::OpImageSampleProjDrefImplicitLod:
        case spv::OpImageSampleProjDrefExplicitLod:
            return {{.op = TextureOp::Sample, .hasReference = true, .isProjective = true}};
        case spv::OpImageSparseGather:
        case spv::OpImageGather: return {{TextureOp::Gather}};
        case spv::OpImageSparseDrefGather:
        case spv::OpImageDrefGather: return {{.op = TextureOp::Gather, .hasReference = true}};
        case spv::OpImageQueryLod: return {{TextureOp::QueryLod}};
        case spv::OpImageSparseFetch:
        case spv::OpImageSparseRead:
        case spv::OpImageFetch:
        case spv::OpImageRead: return {{TextureOp::Fetch}};
        case spv::OpImageWrite: return {{TextureOp::Write}};
        default: return std::nullopt;
    }
}

unsigned dimensionsOf(const ImageType& image) {
    if (image.dim == spv::Dim1D || image.dim == spv::DimBuffer) return 1;
    return image.dim == spv::Dim3D ? 3 : 2;
}

Value component(const Components& components, size_t index) {
    if (index >= components.size()) rejectShader("an operand of an image instruction has too few components");
    return components[index];
}

Value widened(Value value) {
    if (value.type().isFloat()) return convert(value, kF32);
    if (!value.type().isInteger()) rejectShader("an operand of an image instruction is not a number");
    return convert(value.asSigned(), kI32);
}

void setAll(TextureInstruction& call, Operand operand, const Components& values, size_t limit) {
    for (unsigned index = 0; index < std::min(values.size(), limit); ++index)
        call.set(operand, index, widened(values[index]));
}

void setCoordinates(TextureInstruction& call, const ImageType& image, const Components& coordinates) {
    // A cube is sampled along a direction, but its texels are named like those of an array of faces.
    const bool isCube = image.dim == spv::DimCube;
    const unsigned count = isCube && takesSampler(call.op) ? 3 : dimensionsOf(image);
    for (unsigned axis = 0; axis < count; ++axis)
        call.set(Operand::Coordinate, axis, widened(component(coordinates, axis)));
    const bool hasLayer = (image.arrayed && call.op != TextureOp::QueryLod) || (isCube && !takesSampler(call.op));
    if (hasLayer) call.set(Operand::Layer, 0, widened(component(coordinates, count)));
}

Value joined(Value low, Value high) { return convert(low, kU64) | (convert(high, kU64) << 32); }

// Texture routines deal in 32-bit words. The one channel of a 64-bit format travels as red and green.
Color joinHalves(const Color& words) {
    const Value none = zero(kU64.withLanes(words[0].lanes()));
    return {joined(words[0], words[1]), none, none, convert(words[3], kU64)};
}

Components splitInHalves(Value red) { return {convert(red, kU32), convert(red >> 32, kU32)}; }

class ImageAccess {
public:
    ImageAccess(Emitter& emitter, const Instruction& instruction, const OpcodeTraits& traits)
        : emitter_(emitter), instruction_(instruction), traits_(traits), handles_(nextOperand()) {
        const ShaderType& type = emitter.operandType(instruction, 0);
        if (type.kind != (takesSampler(traits.op) ? ShaderType::Kind::SampledImage : ShaderType::Kind::Image)) {
            rejectShader("the first operand of an image instruction has the wrong type");
        }
        call_.op = traits.op;
        call_.mask = broadcast(traits.op == TextureOp::Write ? emitter.storeMask() : emitter.mask(), emitter.lanes());
        call_.usedResults = 0;
        for (uint32_t index = 0; index < 4; ++index)
            call_.usedResults |= uint32_t{emitter.isResultUsed(index + (isSparse() ? 1 : 0))} << index;
        const Components coordinates = nextOperand();
        setCoordinates(call_, type.image, coordinates);
        readThirdOperand();
        if (next_ < instruction.operands.size()) readImageOperands(instruction.operand(next_++));
        if (traits.isProjective)
            project(widened(component(coordinates, dimensionsOf(type.image))), dimensionsOf(type.image));
        setTexel();
    }

    void emit() {
        const Color color = runWithAllOffsets();
        if (traits_.op == TextureOp::Write) return;
        const ShaderType* const texelType = findTexelType();
        if (texelType == nullptr || texelType->componentCount > color.size())
            rejectShader("the result of an image instruction has the wrong type");
        const Type element = componentType(*texelType);
        const bool isUniform = std::ranges::all_of(call_.operands, &Value::isScalar);
        const auto narrowed = [&](Value bits) { return isUniform ? extract(bits, firstTrue(call_.mask)) : bits; };
        const bool isWide = element.isInteger() && element.bits == 64;
        const Color channels = isWide ? joinHalves(color) : color;
        Components results;
        if (isSparse())
            results.push_back(convert(narrowed(residencyCode()), componentType(*instruction_.type->members[0].type)));
        for (size_t index = 0; index < texelType->componentCount; ++index)
            results.push_back(convert(bitcast(narrowed(channels[index]), element.withBits(isWide ? 64 : 32)), element));
        emitter_.define(std::move(results));
    }

private:
    Components nextOperand() { return emitter_.operand(instruction_, next_++); }

    bool isSparse() const { return isSparseImageOpcode(instruction_.opcode); }

    // A sparse instruction gives a structure: the residency code, then the texel.
    const ShaderType* findTexelType() const {
        const ShaderType* const type = instruction_.type;
        if (type == nullptr || !isSparse()) return type;
        const bool hasCode = type->members.size() == 2 && type->members[0].type->kind == ShaderType::Kind::Int;
        return hasCode ? type->members[1].type : nullptr;
    }

    // Zero if every texel that was read is bound, and otherwise 1.
    Value residencyCode() {
        if (!emitter_.isResultUsed(0)) return U32s(0);
        call_.asksResidency = true;
        call_.usedResults = 0xf;
        const Color codes = runWithAllOffsets();
        return convert((codes[0] | codes[1] | codes[2] | codes[3]) != 0, kU32);
    }

    void readThirdOperand() {
        if (traits_.hasReference) {
            setAll(call_, Operand::DepthReference, nextOperand(), 1);
        } else if (traits_.op == TextureOp::Gather) {
            const std::optional<uint64_t> gathered = emitter_.constant(instruction_.operand(next_++));
            if (!gathered || *gathered > 3)
                rejectShader("the component of OpImageGather is not a constant from 0 to 3");
            call_.gatherComponent = static_cast<uint32_t>(*gathered);
        } else if (traits_.op == TextureOp::Write) {
            signExtendsTexel_ = emitter_.operandType(instruction_, next_).scalar().isSigned;
            texel_ = nextOperand();
        }
    }

    // They follow in the order of their bits. Those of the memory model come last, and need nothing: every access goes
    // straight to coherent memory.
    void readImageOperands(uint32_t present) {
        if (present & spv::ImageOperandsBiasMask) setAll(call_, Operand::Bias, nextOperand(), 1);
        if (present & spv::ImageOperandsLodMask) setAll(call_, Operand::Lod, nextOperand(), 1);
        if (present & spv::ImageOperandsGradMask) {
            setAll(call_, Operand::DerivativeX, nextOperand(), 3);
            setAll(call_, Operand::DerivativeY, nextOperand(), 3);
        }
        if (present & spv::ImageOperandsConstOffsetMask) setAll(call_, Operand::Offset, nextOperand(), 3);
        if (present & spv::ImageOperandsOffsetMask) setAll(call_, Operand::Offset, nextOperand(), 3);
        if (present & spv::ImageOperandsConstOffsetsMask) gatherOffsets_ = nextOperand();
        if (present & spv::ImageOperandsSampleMask) setAll(call_, Operand::Sample, nextOperand(), 1);
        if (present & spv::ImageOperandsMinLodMask) setAll(call_, Operand::MinLod, nextOperand(), 1);
        if (present & spv::ImageOperandsSignExtendMask) signExtendsTexel_ = true;
        if (present & spv::ImageOperandsZeroExtendMask) signExtendsTexel_ = false;
    }

    void setTexel() {
        const bool isWide = !texel_.empty() && texel_[0].type().isInteger() && texel_[0].type().bits == 64;
        if (isWide) texel_ = splitInHalves(texel_[0].asUnsigned());
        for (Value& channel : texel_) {
            if (channel.type().isInteger() && !signExtendsTexel_) channel = convert(channel.asUnsigned(), kU32);
        }
        setAll(call_, Operand::Texel, texel_, 4);
    }

    void project(F32s q, unsigned dimensions) {
        for (unsigned axis = 0; axis < dimensions; ++axis)
            call_.set(Operand::Coordinate, axis, call_.real(Operand::Coordinate, axis) / q);
        if (traits_.hasReference) call_.set(Operand::DepthReference, 0, call_.real(Operand::DepthReference) / q);
    }

    Color run() const {
        return emitTextureCall(call_, component(handles_, 0),
                               takesSampler(call_.op) ? component(handles_, 1) : Value());
    }

    Color runWithAllOffsets() { return gatherOffsets_.empty() ? run() : gatherFromFourOffsets(); }

    // Each result is texel (i0, j0) of its own footprint, which a gather gives last.
    Color gatherFromFourOffsets() {
        Color color;
        for (size_t index = 0; index < color.size(); ++index) {
            setAll(call_, Operand::Offset,
                   {component(gatherOffsets_, 2 * index), component(gatherOffsets_, 2 * index + 1)}, 2);
            color[index] = run()[3];
        }
        return color;
    }

    Emitter& emitter_;
    const Instruction& instruction_;
    OpcodeTraits traits_;
    size_t next_ = 0;
    Components handles_;
    Components texel_;
    Components gatherOffsets_;
    bool signExtendsTexel_ = false;
    TextureInstruction call_;
};

// A null descriptor has no texels at any level.
Components querySize(const ImageType& image, Pointer descriptor, I32s level) {
    const VkImageViewType type = image.dim == spv::Dim3D ? VK_IMAGE_VIEW_TYPE_3D : VK_IMAGE_VIEW_TYPE_2D_ARRAY;
    const ImageCode code(ImageKey{.viewType = static_cast<uint32_t>(type)}, descriptor);
    Components sizes;
    for (unsigned axis = 0; axis < dimensionsOf(image); ++axis) {
        sizes.push_back(max(code.baseSize(axis) >> level, min(code.baseSize(axis), 1)));
    }
    if (image.arrayed) sizes.push_back(code.layerCount() / (image.dim == spv::DimCube ? kCubeFaces : 1));
    return sizes;
}

Components query(Emitter& emitter, const Instruction& instruction) {
    const ShaderType& type = emitter.operandType(instruction, 0);
    if (type.kind != ShaderType::Kind::Image) rejectShader("the operand of an image query is not an image");
    const Pointer descriptor = component(emitter.operand(instruction, 0), 0);
    switch (instruction.opcode) {
        case spv::OpImageQueryLevels: return {JIT_FIELD(descriptor, ImageDescriptor, levelCount)};
        case spv::OpImageQuerySamples: return {JIT_FIELD(descriptor, ImageDescriptor, sampleCount)};
        case spv::OpImageQuerySize: return querySize(type.image, descriptor, 0);
        default: return querySize(type.image, descriptor, widened(component(emitter.operand(instruction, 1), 0)));
    }
}

bool isQuery(spv::Op opcode) {
    return opcode == spv::OpImageQuerySize || opcode == spv::OpImageQuerySizeLod || opcode == spv::OpImageQueryLevels ||
           opcode == spv::OpImageQuerySamples;
}

}  // namespace

bool emitImageInstruction(Emitter& emitter, const Instruction& instruction) {
    if (isQuery(instruction.opcode)) {
        Components results = query(emitter, instruction);
        for (Value& result : results) result = convert(result, componentType(*instruction.type));
        emitter.define(std::move(results));
        return true;
    }
    const std::optional<OpcodeTraits> traits = traitsOf(instruction.opcode);
    if (traits) ImageAccess(emitter, instruction, *traits).emit();
    return traits.has_value();
}

TexelPointers emitTexelPointers(Emitter& emitter, const ShaderType& imageType, Value imageDescriptor,
                                const Components& coordinate, Value sample) {
    TextureInstruction call{.op = TextureOp::Address, .mask = broadcast(emitter.mask(), emitter.lanes())};
    setCoordinates(call, imageType.image, coordinate);
    if (imageType.image.multisampled) call.set(Operand::Sample, 0, widened(sample));
    const Color address = emitTextureCall(call, imageDescriptor, Value());
    return {bitcast(joined(address[0], address[1]), kPointer), address[2] != 0};
}

}  // namespace frisket
