#include "shader/declarations.h"

#include <algorithm>
#include <spirv_parser.hpp>

#include "base/error.h"

namespace frisket {
namespace {

using Kind = ShaderType::Kind;
using spirv_cross::SPIRType;

constexpr uint32_t kMaxMembers = 16383;  // SPIR-V's universal limits.
constexpr uint32_t kMaxNesting = 255;

void checkMember(uint32_t member) {
    if (member >= kMaxMembers) rejectShader(formatText("member %u is decorated, but no structure has it", member));
}

// Checks every word that SPIRV-Cross will use as an index. False for an instruction that it is not to see.
bool checkDeclaration(const Binary& binary, const RawInstruction& instruction) {
    const auto checkIds = [&](size_t first, size_t step) {
        for (size_t i = first; i < instruction.operands.size(); i += step) binary.checked(instruction.operands[i]);
    };
    const auto checkFirstIdOf = [&](size_t operandCount) {
        instruction.operand(operandCount - 1);
        binary.checked(instruction.operand(0));
    };
    switch (instruction.opcode) {
        case spv::OpDecorationGroup:
        case spv::OpTypeVoid:
        case spv::OpTypeBool:
        case spv::OpTypeSampler: break;
        case spv::OpTypeFloat: instruction.operand(0); break;
        case spv::OpTypeInt: instruction.operand(1); break;
        case spv::OpTypeRuntimeArray:
        case spv::OpTypeSampledImage: checkFirstIdOf(1); break;
        case spv::OpDecorate:
        case spv::OpTypeVector:
        case spv::OpTypeMatrix:
        case spv::OpTypeArray:
        case spv::OpTypeForwardPointer: checkFirstIdOf(2); break;
        case spv::OpTypeImage: checkFirstIdOf(7); break;
        case spv::OpTypePointer: binary.checked(instruction.operand(1)); break;
        case spv::OpTypeStruct: checkIds(0, 1); break;
        case spv::OpMemberDecorate:
            checkFirstIdOf(3);
            checkMember(instruction.operand(1));
            break;
        case spv::OpGroupDecorate:
            checkFirstIdOf(1);
            checkIds(1, 1);
            break;
        case spv::OpGroupMemberDecorate:
            checkFirstIdOf(1);
            checkIds(1, 2);
            for (size_t i = 1; i < instruction.operands.size(); i += 2) checkMember(instruction.operand(i + 1));
            break;
        default: return false;
    }
    return true;
}

std::vector<uint32_t> selectDeclarations(const Binary& binary, const RawInstruction& entryPoint) {
    std::vector<uint32_t> words(binary.header.begin(), binary.header.end());
    words.insert(words.end(), entryPoint.words.begin(), entryPoint.words.end());
    std::vector<bool> isConstant(binary.idBound);
    std::vector<bool> isDeclared(binary.idBound);
    for (const RawInstruction& instruction : binary.instructions) {
        if (instruction.opcode == spv::OpFunction) break;
        isDeclared[instruction.result] = true;
        if (instruction.opcode == spv::OpTypeForwardPointer &&
            (isDeclared[binary.checked(instruction.operand(0))] || instruction.operand(1) == spv::StorageClassMax)) {
            rejectShader(formatText("%%%u cannot be announced as a pointer", instruction.operand(0)));
        }
        if (Declarations::declaresConstant(instruction.opcode)) {
            isConstant[instruction.result] = true;
            words.insert(words.end(), {3 << spv::WordCountShift | spv::OpUndef, instruction.type, instruction.result});
        } else if (checkDeclaration(binary, instruction)) {
            if (instruction.opcode == spv::OpTypeArray && !isConstant[binary.checked(instruction.operand(1))]) {
                rejectShader(formatText("the length of array %%%u is no constant", instruction.result));
            }
            words.insert(words.end(), instruction.words.begin(), instruction.words.end());
        }
    }
    return words;
}

void copyDecorations(const spirv_cross::ParsedIR& parsed, Decorations& decorations) {
    for (const auto& entry : parsed.meta) {
        const Id id = entry.first;
        const spirv_cross::Meta& meta = entry.second;
        meta.decoration.decoration_flags.for_each_bit([&](uint32_t bit) {
            const auto decoration = static_cast<spv::Decoration>(bit);
            decorations.add(id, Decorations::kNoMember, decoration, parsed.get_decoration(id, decoration));
        });
        for (uint32_t member = 0; member < meta.members.size(); ++member) {
            meta.members[member].decoration_flags.for_each_bit([&](uint32_t bit) {
                const auto decoration = static_cast<spv::Decoration>(bit);
                decorations.add(id, member, decoration,
                                decoration == spv::DecorationMatrixStride
                                    ? meta.members[member].matrix_stride
                                    : parsed.get_member_decoration(id, member, decoration));
            });
        }
    }
}

uint32_t countable(uint64_t count) { return static_cast<uint32_t>(std::min<uint64_t>(count, kUncountable)); }

void makeScalar(ShaderType& type, Kind kind, uint32_t bits) {
    type.kind = kind;
    type.bits = bits;
    type.componentCount = 1;
}

void makeSequence(ShaderType& type, Kind kind, const ShaderType& element, uint64_t length) {
    const bool isArray = kind == Kind::Array || kind == Kind::RuntimeArray;
    const bool fits = kind == Kind::Vector ? element.isScalar() : element.kind == Kind::Vector;
    if (!isArray && (!fits || length < 2 || length > 4)) rejectShader(formatText("type %%%u is malformed", type.id));
    type.kind = kind;
    type.element = &element;
    type.length = countable(length);
    type.componentCount = countable(uint64_t{type.length} * element.componentCount);
    type.nesting = element.nesting + 1;
    if (!isArray) {
        type.bits = element.bits;
        type.isSigned = element.isSigned;
    }
}

// A physical pointer is an address. Any other is a base, an offset and a limit, where it has to be a value at all.
void makePointer(ShaderType& type, spv::StorageClass storageClass) {
    type.kind = Kind::Pointer;
    type.storageClass = storageClass;
    type.componentCount = storageClass == spv::StorageClassPhysicalStorageBuffer ? 1 : 3;
}

}  // namespace

Declarations::Declarations(const Binary& binary, const RawInstruction& entryPoint, Module& module)
    : module_(module), parser_(std::make_unique<spirv_cross::Parser>(selectDeclarations(binary, entryPoint))) {
    try {
        parser_->parse();
    } catch (const spirv_cross::CompilerError& error) {
        rejectShader(formatText("a declaration is invalid: %s", error.what()));
    }
    const spirv_cross::ParsedIR& parsed = parser_->get_parsed_ir();
    for (const Id id : parsed.entry_points.at(parsed.default_entry_point).interface_variables) {
        module.interface.push_back(binary.checked(id));
    }
    copyDecorations(parsed, module.decorations);
}

Declarations::~Declarations() = default;

bool Declarations::declaresType(spv::Op opcode) {
    return (opcode >= spv::OpTypeVoid && opcode <= spv::OpTypeStruct) || opcode == spv::OpTypePointer ||
           opcode == spv::OpTypeForwardPointer;
}

bool Declarations::declaresConstant(spv::Op opcode) {
    return (opcode >= spv::OpConstantTrue && opcode <= spv::OpSpecConstantOp) || opcode == spv::OpUndef;
}

void Declarations::addType(const RawInstruction& instruction) {
    if (instruction.opcode == spv::OpTypeForwardPointer) {
        // Structures may hold the pointer before its pointee is declared. Until then it points at nothing.
        static const ShaderType kNothing;
        const auto [entry, isNew] = module_.types.try_emplace(instruction.operand(0));
        if (!isNew) return;
        entry->second = {.id = entry->first, .element = &kNothing};
        makePointer(entry->second, static_cast<spv::StorageClass>(instruction.operand(1)));
        return;
    }
    ShaderType type{.id = instruction.result};
    type.strideBytes = module_.decorations.find(type.id, spv::DecorationArrayStride).value_or(0);
    describe(instruction.opcode, type);
    if (type.nesting > kMaxNesting) rejectShader(formatText("type %%%u is nested too deeply", type.id));
    const auto announced = module_.types.find(type.id);
    if (announced != module_.types.end() && announced->second.storageClass != type.storageClass) {
        rejectShader(formatText("type %%%u is not the pointer that it was announced as", type.id));
    }
    module_.types[type.id] = std::move(type);
}

void Declarations::describe(spv::Op opcode, ShaderType& type) const {
    const spirv_cross::Variant& variant = parser_->get_parsed_ir().ids[type.id];
    if (variant.get_type() != spirv_cross::TypeType) rejectShader(formatText("type %%%u is misplaced", type.id));
    const SPIRType& parsed = variant.get<SPIRType>();
    const auto parent = [&]() -> const ShaderType& { return module_.type(parsed.parent_type); };
    switch (opcode) {
        case spv::OpTypeBool: return makeScalar(type, Kind::Bool, 1);
        case spv::OpTypeFloat: return makeScalar(type, Kind::Float, parsed.width);
        case spv::OpTypeInt:
            type.isSigned = parsed.basetype == spirv_cross::to_signed_basetype(parsed.width);
            return makeScalar(type, Kind::Int, parsed.width);
        case spv::OpTypeVector: return makeSequence(type, Kind::Vector, parent(), parsed.vecsize);
        case spv::OpTypeMatrix: return makeSequence(type, Kind::Matrix, parent(), parsed.columns);
        case spv::OpTypeRuntimeArray: return makeSequence(type, Kind::RuntimeArray, parent(), kUncountable);
        case spv::OpTypeArray: {
            const Constant& length = module_.constant(parsed.array.back());
            if (length.type->kind != Kind::Int) rejectShader(formatText("array %%%u has no length", type.id));
            return makeSequence(type, Kind::Array, parent(), std::max<uint64_t>(length.bits[0], 1));
        }
        case spv::OpTypeStruct: return addMembers(type);
        case spv::OpTypePointer: type.element = &parent(); return makePointer(type, parsed.storage);
        case spv::OpTypeSampler:
            type.kind = Kind::Sampler;
            type.componentCount = 1;
            return;
        case spv::OpTypeImage:
        case spv::OpTypeSampledImage:
            if (parsed.image.type == 0) rejectShader(formatText("type %%%u has no image", type.id));
            type.kind = opcode == spv::OpTypeImage ? Kind::Image : Kind::SampledImage;
            type.componentCount = opcode == spv::OpTypeImage ? 1 : 2;
            type.element = &module_.type(parsed.image.type);
            type.image = {parsed.image.dim, parsed.image.arrayed, parsed.image.ms};
            return;
        case spv::OpTypeVoid: return;
        default: rejectShader(formatText("type %%%u has the unsupported opcode %u", type.id, opcode));
    }
}

void Declarations::addMembers(ShaderType& type) const {
    type.kind = Kind::Struct;
    for (const Id id : parser_->get_parsed_ir().ids[type.id].get<SPIRType>().member_types) {
        const auto find = [&](spv::Decoration decoration) {
            return module_.decorations.find(type.id, decoration, static_cast<uint32_t>(type.members.size()));
        };
        const ShaderType& member = module_.type(id);
        type.members.push_back({&member, type.componentCount, find(spv::DecorationOffset).value_or(0),
                                find(spv::DecorationMatrixStride).value_or(0),
                                find(spv::DecorationRowMajor).has_value()});
        type.componentCount = countable(uint64_t{type.componentCount} + member.componentCount);
        type.nesting = std::max(type.nesting, member.nesting + 1);
    }
}

}  // namespace frisket
