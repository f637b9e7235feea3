// Writes a program's tree as GLSL.
#include <span>

#include "random_shaders/program.h"

namespace frisket::test::random_shaders {
namespace {

using std::string;
using std::to_string;
using Storage = Variable::Storage;

// Each @ stands for the next operand.
const std::map<Op, string> kSpellings{{Op::Select, "(@ ? @ : @)"},   {Op::Negate, "(-@)"},
                                      {Op::Complement, "(~@)"},      {Op::Not, "(!@)"},
                                      {Op::Abs, "abs(@)"},           {Op::BitCount, "bitCount(@)"},
                                      {Op::FindMsb, "findMSB(@)"},   {Op::Add, "(@ + @)"},
                                      {Op::Subtract, "(@ - @)"},     {Op::Multiply, "(@ * @)"},
                                      {Op::Divide, "(@ / @)"},       {Op::Remainder, "(@ % @)"},
                                      {Op::And, "(@ & @)"},          {Op::Or, "(@ | @)"},
                                      {Op::Xor, "(@ ^ @)"},          {Op::ShiftLeft, "(@ << @)"},
                                      {Op::ShiftRight, "(@ >> @)"},  {Op::Min, "min(@, @)"},
                                      {Op::Max, "max(@, @)"},        {Op::Less, "(@ < @)"},
                                      {Op::LessOrEqual, "(@ <= @)"}, {Op::Greater, "(@ > @)"},
                                      {Op::Equal, "(@ == @)"},       {Op::NotEqual, "(@ != @)"},
                                      {Op::LogicalAnd, "(@ && @)"},  {Op::LogicalOr, "(@ || @)"}};

// Takes its components from the front of `rest`.
string literal(const Type& type, std::span<const uint64_t>& rest) {
    if (type.parts.empty()) {
        const uint64_t number = rest.front();
        rest = rest.subspan(1);
        if (type.name == "uint") return to_string(number) + "u";
        const bool isSmall = type.isSigned && int64_t(number) == int16_t(number);
        return type.name + "(" + (isSmall ? to_string(int64_t(number)) : to_string(number) + "ul") + ")";
    }
    string parts;
    for (const Type* part : type.parts) parts += (parts.empty() ? "" : ", ") + literal(*part, rest);
    return type.name + "(" + parts + ")";
}

string write(const Expression& expression);

string list(const std::vector<Expression>& expressions) {
    string text;
    for (const Expression& expression : expressions) text += (text.empty() ? "" : ", ") + write(expression);
    return "(" + text + ")";
}

string write(const Expression& expression) {
    const std::vector<Expression>& operands = expression.operands;
    switch (expression.op) {
        case Op::Constant: {
            std::span<const uint64_t> components = expression.constant;
            return literal(*expression.type, components);
        }
        case Op::Variable: return expression.variable->name;
        case Op::Part:
            if (operands[0].type->kind == Type::Kind::Struct)
                return write(operands[0]) + ".m" + to_string(operands[1].constant[0]);
            return write(operands[0]) + "[" + write(operands[1]) + "]";
        case Op::Construct: return expression.type->name + list(operands);
        default:
            string text;
            auto operand = operands.begin();
            for (const char letter : kSpellings.at(expression.op))
                text += letter == '@' ? write(*operand++) : string(1, letter);
            return text;
    }
}

string declaration(const Variable& variable) { return variable.type->name + " " + variable.name; }

string write(const Block& block, const string& indent);

string write(const Statement& statement, const string& indent) {
    using enum Statement::Kind;
    const auto operand = [&](size_t index) { return write(statement.operands[index]); };
    const auto block = [&](size_t index) { return write(statement.blocks[index], indent); };
    const string counter = statement.variable ? statement.variable->name : "";
    switch (statement.kind) {
        case Declare: return declaration(*statement.variable) + " = " + operand(0) + ";";
        case Assign: return operand(0) + " = " + operand(1) + ";";
        case AtomicAdd: return "atomicAdd" + list(statement.operands) + ";";
        case Call:
            return declaration(*statement.variable) + " = " + statement.callee->name + list(statement.operands) + ";";
        case If:
            return "if (" + operand(0) + ") " + block(0) + (statement.blocks[1].empty() ? "" : " else " + block(1));
        case For: return "for (uint " + counter + " = 0u; " + operand(0) + "; ++" + counter + ") " + block(0);
        case DoWhile:
            return "uint " + counter + " = 0u; do " + block(0) + " while (++" + counter + ", " + operand(0) + ");";
        case Switch: {
            string text = "switch (" + operand(0) + ") {\n";
            for (size_t i = 0; i < statement.labels.size(); ++i) {
                const int label = statement.labels[i];
                text += indent + (label == Statement::kDefaultLabel ? "default" : "case " + to_string(label) + "u");
                text += ": " + block(i) + "\n";
            }
            return text + indent + "}";
        }
        case Break: return "break;";
        case Continue: return "continue;";
        case Return: return statement.operands.empty() ? "return;" : "return " + operand(0) + ";";
        case Discard: return "discard;";
        case Barrier: return "barrier();";
    }
    return {};
}

string write(const Block& block, const string& indent) {
    const string inner = indent + "    ";
    string text = "{\n";
    for (const Statement& statement : block) text += inner + write(statement, inner) + "\n";
    return text + indent + "}";
}

string write(const Function& function) {
    string parameters;
    for (const Variable* parameter : function.parameters)
        parameters += (parameters.empty() ? "inout " : ", ") + declaration(*parameter);
    return (function.result ? function.result->name : "void") + " " + function.name + "(" + parameters + ") " +
           write(function.body, "") + "\n";
}

string declarations(const Program& program, Storage storage, const string& prefix) {
    string text;
    for (const Variable& variable : program.variables) {
        if (variable.storage == storage && &variable != program.id) text += prefix + declaration(variable) + ";\n";
    }
    return text;
}

string definitionOfId(const Program& program) {
    const string width = to_string(kGridWidth);
    switch (program.stage) {
        case Program::Stage::Compute:
            return "layout(local_size_x = " + to_string(program.workgroupWidth) +
                   ", local_size_y = " + to_string(program.workgroupHeight) +
                   ") in;\nuint id = gl_GlobalInvocationID.y * " + width + " + gl_GlobalInvocationID.x;\n";
        case Program::Stage::Vertex: return "uint id = gl_VertexIndex;\n";
        default:  // The helper invocations below the last row must stay inside the arrays too.
            return "uint id = min(uint(gl_FragCoord.y), " + to_string(kGridHeight - 1) + ") * " + width +
                   " + uint(gl_FragCoord.x);\n";
    }
}

}  // namespace

string writeGlsl(const Program& program) {
    string text = "#version 460\n";
    for (const char* extension : {"explicit_arithmetic_types", "8bit_storage", "16bit_storage", "atomic_int64"})
        text += "#extension GL_EXT_shader_" + string(extension) + " : require\n";
    for (const Type& type : program.types) {
        if (type.kind != Type::Kind::Struct) continue;
        text += "struct " + type.name + " {";
        for (size_t i = 0; i < type.parts.size(); ++i) text += " " + type.parts[i]->name + " m" + to_string(i) + ";";
        text += " };\n";
    }
    text += "layout(binding = 0, std430) " + string(program.inputsAreReadOnly ? "readonly " : "") + "buffer Inputs {\n";
    text += declarations(program, Storage::Input, "    ") + "};\n";
    text += "layout(binding = 1, std430) buffer Outputs {\n" + declarations(program, Storage::Output, "    ") + "};\n";
    text += declarations(program, Storage::Shared, "shared ") + declarations(program, Storage::Private, "");
    text += definitionOfId(program);
    for (const Function& function : program.functions) text += write(function);
    return text;
}

}  // namespace frisket::test::random_shaders
