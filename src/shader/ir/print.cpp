#define SPV_ENABLE_UTILITY_CODE  // For spv::BuiltInToString.
#include "shader/ir/print.h"

#include <bit>
#include <cinttypes>
#include <span>

#include "base/error.h"
#include "shader/spirv/grammar.h"
#include "shader/spirv/module.h"
#include "shader/spirv/opcodes.h"

namespace frisket::ir {
namespace {

const char* opName(Op op) {
    switch (op) {
        case Op::Value: return "Value";
        case Op::Image: return "Image";
        case Op::TexelPointer: return "TexelPointer";
        case Op::Select: return "Select";
        case Op::MultiplyAdd: return "MultiplyAdd";
        case Op::Convert: return "Convert";
        case Op::Reinterpret: return "Reinterpret";
        case Op::SamePointer: return "SamePointer";
        case Op::StepAddress: return "StepAddress";
        case Op::Input: return "Input";
        case Op::BuiltIn: return "BuiltIn";
        case Op::Interpolate: return "Interpolate";
        case Op::ReadAttachment: return "ReadAttachment";
        case Op::IsHelper: return "IsHelper";
        case Op::Output: return "Output";
        case Op::EmitVertex: return "EmitVertex";
        case Op::EndPrimitive: return "EndPrimitive";
        case Op::Discard: return "Discard";
        case Op::RayCall: return "RayCall";
        case Op::ShaderRecord: return "ShaderRecord";
        case Op::ImageDescriptor: return "ImageDescriptor";
        case Op::SamplerDescriptor: return "SamplerDescriptor";
        case Op::Structure: return "Structure";
        case Op::Buffer: return "Buffer";
        case Op::PushConstants: return "PushConstants";
        case Op::SharedMemory: return "SharedMemory";
        case Op::TaskPayload: return "TaskPayload";
        case Op::Table: return "Table";
        case Op::Load: return "Load";
        case Op::Store: return "Store";
        case Op::Atomic: return "Atomic";
        case Op::Fence: return "Fence";
        case Op::LoadMatrix: return "LoadMatrix";
        case Op::StoreMatrix: return "StoreMatrix";
        case Op::LoadArray: return "LoadArray";
        case Op::StoreArray: return "StoreArray";
        case Op::ClearArray: return "ClearArray";
    }
    return "?";
}

const char* spaceName(Space space) {
    switch (space) {
        case Space::Uniform: return "uniform";
        case Space::Storage: return "storage";
        case Space::Physical: return "physical";
        case Space::Constant: return "constant";
        case Space::Shared: return "shared";
        case Space::Texel: return "texel";
    }
    return "?";
}

std::string typeName(jit::Type type) {
    if (type.isBool()) return "bool";
    if (type.kind == jit::Kind::Pointer) return "ptr";
    return formatText("%c%u", type.isFloat() ? 'f' : 'i', type.bits);
}

std::string blockName(BlockIndex block) { return formatText("b%u", block); }

void appendItem(std::string& list, const std::string& item) { list += (list.empty() ? "" : ", ") + item; }

std::string joinItems(const auto& items, const auto& textOf) {
    std::string list;
    for (const auto& item : items) appendItem(list, textOf(item));
    return list;
}

// With enough digits to tell it from its neighbours, and never looking like an integer.
std::string floatText(double value, int digits) {
    const std::string text = formatText("%.*g", digits, value);
    return text.find_first_not_of("-0123456789") == std::string::npos ? text + ".0" : text;
}

std::string constantText(jit::Type type, uint64_t bits) {
    if (type.isBool()) return bits != 0 ? "true" : "false";
    if (type == jit::kF32) return floatText(std::bit_cast<float>(static_cast<uint32_t>(bits)), 9);
    if (type == jit::kF64) return floatText(std::bit_cast<double>(bits), 17);
    if (type.isInteger()) return std::to_string(signExtend(bits, type.bits));
    return typeName(type) + formatText("(0x%" PRIx64 ")", bits);
}

std::string slotText(const InterfaceSlot& slot) {
    return formatText("location %u component %u%s%s", slot.location, slot.component, slot.index != 0 ? " index 1" : "",
                      slot.perPatch ? " patch" : "");
}

std::string builtInText(spv::BuiltIn builtIn, uint32_t element) {
    return formatText("%s[%u]", spv::BuiltInToString(builtIn), element);
}

// The node's named fields, as far as its op has any.
std::string fieldsText(const Node& node) {
    switch (node.op) {
        case Op::MultiplyAdd:
            return formatText("%cproduct %caddend", node.negatesProduct ? '-' : '+', node.negatesAddend ? '-' : '+');
        case Op::Convert: return node.isUnsigned ? "unsigned" : "";
        case Op::StepAddress: return formatText("stride %u", node.strideBytes);
        case Op::Input:
        case Op::Interpolate: return slotText(node.slot);
        case Op::BuiltIn: return builtInText(node.builtIn, node.element);
        case Op::ReadAttachment: return formatText("attachment %u", node.attachment);
        case Op::EmitVertex:
        case Op::EndPrimitive: return formatText("stream %u", node.stream);
        case Op::ImageDescriptor:
        case Op::SamplerDescriptor:
        case Op::Structure:
        case Op::Buffer:
            if (node.mapping != kNone) return formatText("mapping %u binding %u", node.mapping, node.binding);
            return formatText("set %u binding %u", node.set, node.binding);
        case Op::SharedMemory: return formatText("offset %u", node.sharedOffsetBytes);
        case Op::RayCall: return node.array != kNone ? formatText("array %u", node.array) : "";
        case Op::Table: return formatText("table %u", node.table);
        case Op::LoadMatrix:
        case Op::StoreMatrix:
            return std::string(spaceName(node.space)) + (node.isColumnMajor ? " by columns" : " by rows");
        case Op::Load:
        case Op::Store:
        case Op::Atomic: return std::string(spaceName(node.space)) + (node.isConditional ? " conditional" : "");
        default: return accessesArray(node) ? formatText("array %u", node.array) : "";
    }
}

class Printer {
public:
    explicit Printer(const Body& body) : body_(body) {}

    std::string bodyText() const {
        std::string text = declarationsText();
        for (BlockIndex index = 0; index < body_.blocks.size(); ++index) {
            const Block& block = body_.blocks[index];
            text += headingText(index) + "\n";
            for (const Phi& phi : block.phis) text += "    " + phiText(block, phi) + "\n";
            for (const Node& node : block.nodes) text += "    " + nodeText(node) + "\n";
            text += "    " + exitText(block) + "\n";
        }
        return text;
    }

    std::string nodeText(const Node& node) const {
        std::string text;
        for (uint32_t i = 0; i < node.resultCount; ++i) appendItem(text, definition(node.firstResult + i));
        if (!text.empty()) text += " = ";
        text += node.instruction != nullptr ? nameOf(node.instruction->opcode) : opName(node.op);
        text += "(" + (node.operands.empty() ? uses(node.inputs) : operandsText(node)) + ")";
        if (const std::string fields = fieldsText(node); !fields.empty()) text += " " + fields;
        if (!node.offsets.empty())
            text += " at " + joinItems(node.offsets, [](uint32_t offset) { return formatText("+%u", offset); });
        return text;
    }

private:
    std::string use(Scalar scalar) const {
        const bool isConstant = scalar < body_.scalars.size() && body_.scalars[scalar].isConstant;
        return isConstant ? constantText(body_.scalars[scalar].type, body_.scalars[scalar].bits)
                          : formatText("v%u", scalar);
    }
    std::string uses(std::span<const Scalar> scalars) const {
        return joinItems(scalars, [&](Scalar scalar) { return use(scalar); });
    }
    std::string definition(Scalar scalar) const {
        return formatText("v%u:", scalar) +
               (scalar < body_.scalars.size() ? typeName(body_.scalars[scalar].type) : "?");
    }

    // In the instruction's order. A composite is in braces, and a literal word, such as a mask, follows a #.
    std::string operandsText(const Node& node) const {
        std::string list;
        size_t word = 0;
        const auto appendLiterals = [&] {
            if (node.instruction == nullptr) return;
            const Instruction& instruction = *node.instruction;
            for (; word < instruction.operands.size() && isLiteralOperand(instruction.opcode, word); ++word)
                appendItem(list, formatText("#%u", instruction.operands[word]));
        };
        for (const Operand& operand : node.operands) {
            appendLiterals();
            const size_t first = std::min<size_t>(operand.firstInput, node.inputs.size());
            const size_t count = std::min<size_t>(operand.type->componentCount, node.inputs.size() - first);
            const std::string components = uses(std::span(node.inputs).subspan(first, count));
            appendItem(list, count == 1 ? components : "{" + components + "}");
            ++word;
        }
        appendLiterals();
        return list;
    }

    std::string declarationsText() const {
        std::string text;
        for (size_t i = 0; i < body_.outputs.size(); ++i) {
            const InterfaceWord& word = body_.outputs[i];
            text += formatText("output %zu: ", i) +
                    (word.builtIn == spv::BuiltInMax ? slotText(word.slot) : builtInText(word.builtIn, word.element)) +
                    "\n";
        }
        for (size_t i = 0; i < body_.arrays.size(); ++i) {
            const Array& array = body_.arrays[i];
            text += formatText("array %zu: %u components of %u bytes%s\n", i, array.componentCount, array.cellBytes,
                               array.isPatchOutput ? ", a patch's outputs" : "");
        }
        for (size_t i = 0; i < body_.tables.size(); ++i)
            text += formatText("table %zu: %zu bytes\n", i, body_.tables[i].size());
        if (body_.sharedBytes != 0) text += formatText("shared memory: %u bytes\n", body_.sharedBytes);
        return text;
    }

    std::string headingText(BlockIndex index) const {
        const Block& block = body_.blocks[index];
        std::string text = blockName(index) + ":";
        if (!block.predecessors.empty()) text += " from " + joinItems(block.predecessors, blockName);
        if (block.loop < body_.loops.size())
            text +=
                formatText("; in the loop b%u to b%u", body_.loops[block.loop].header, body_.loops[block.loop].latch);
        return text;
    }

    std::string phiText(const Block& block, const Phi& phi) const {
        std::string list;
        for (size_t i = 0; i < phi.incoming.size(); ++i)
            appendItem(list, (i < block.predecessors.size() ? blockName(block.predecessors[i]) : "?") + ": " +
                                 use(phi.incoming[i]));
        return definition(phi.result) + " = phi(" + list + ")";
    }

    std::string exitText(const Block& block) const {
        if (block.successors.empty()) return "end";
        if (block.selector == kNone)
            return (block.endsInBarrier ? "barrier, then " : "jump ") + joinItems(block.successors, blockName);
        const bool isBool = block.selector < body_.scalars.size() && body_.scalars[block.selector].type.isBool();
        if (isBool && block.successors.size() == 2)
            return "if " + use(block.selector) +
                   formatText(" then b%u else b%u", block.successors[0], block.successors[1]);
        std::string list;
        for (const Case& choice : block.cases) {
            appendItem(
                list,
                std::to_string(choice.value) + ": " +
                    (choice.successor < block.successors.size() ? blockName(block.successors[choice.successor]) : "?"));
        }
        appendItem(list, "default: " + blockName(block.successors[0]));
        return "switch " + use(block.selector) + " (" + list + ")";
    }

    const Body& body_;
};

}  // namespace

std::string print(const Body& body) { return Printer(body).bodyText(); }

std::string print(const Body& body, const Node& node) { return Printer(body).nodeText(node); }

}  // namespace frisket::ir
