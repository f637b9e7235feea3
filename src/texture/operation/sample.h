// Generates the operations that go through a sampler.
#pragma once

#include "texture/image_code.h"
#include "texture/operation/texture_instruction.h"

namespace frisket {

Color emitSample(const ImageCode& image, const SamplerCode& sampler, const TextureInstruction& instruction);
Color emitGather(const ImageCode& image, const SamplerCode& sampler, const TextureInstruction& instruction);
Color emitQueryLod(const ImageCode& image, const SamplerCode& sampler, const TextureInstruction& instruction);

}  // namespace frisket
