// Generates the operations that name one texel by integer coordinates.
#pragma once

#include "texture/image_code.h"
#include "texture/operation/texture_instruction.h"

namespace frisket {

Color emitFetch(const ImageCode& image, const TextureInstruction& instruction);
void emitWrite(const ImageCode& image, const TextureInstruction& instruction);
Color emitTexelAddress(const ImageCode& image, const TextureInstruction& instruction);

}  // namespace frisket
