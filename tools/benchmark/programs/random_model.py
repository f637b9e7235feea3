"""Writes a small Llama with random quantised weights, as a GGUF file of version 3. It is the same on every run."""

import math
import random
import struct
from dataclasses import dataclass
from pathlib import Path

LAYERS = 8
WIDTH = 512
FEED_FORWARD_WIDTH = 1536
HEADS = 8
KEY_VALUE_HEADS = 4
# Three special tokens, and one for each byte: so a text has as many tokens as bytes. Unused ones pad the vocabulary to
# a round size, as in real models. Without them, lavapipe 26.2 gives wrong logits for the last three tokens.
TOKENS = ["<unk>", "<s>", "</s>", *(f"<0x{byte:02X}>" for byte in range(256)), *(f"<pad{n}>" for n in range(253))]
TOKEN_TYPES = [2, 3, 3, *[6] * 256, *[5] * 253]  # Unknown, control, byte and unused.

ALIGNMENT_BYTES = 32
BLOCK_WEIGHTS = 32
# GGUF's numbers for the types of tensors, and of metadata.
F32, Q4_0, Q8_0 = 0, 2, 8
UINT32, INT32, FLOAT32, STRING, ARRAY = 4, 5, 6, 8, 9


@dataclass(frozen=True)
class Tensor:
    name: str
    shape: tuple[int, ...]  # A row's length comes first.
    type: int
    data: bytes


def _norm(name: str) -> Tensor:
    return Tensor(name, (WIDTH,), F32, struct.pack("<f", 1) * WIDTH)


def _matrix(name: str, inputs: int, outputs: int, tensor_type: int = Q4_0, gain: float = 1) -> Tensor:
    """A block is a half-float scale and 32 integers. Outputs come out `gain` times as large as the inputs."""
    bits = 4 if tensor_type == Q4_0 else 8
    scale = gain / math.sqrt(inputs) / (2**bits / math.sqrt(12))
    # The integers' mean is not quite zero. Scales of both signs keep that from adding up.
    scales = [struct.pack("<e", scale), struct.pack("<e", -scale)]
    chance = random.Random(name)
    return Tensor(name, (inputs, outputs), tensor_type,
                  b"".join(scales[chance.getrandbits(1)] + chance.randbytes(BLOCK_WEIGHTS * bits // 8)
                           for _ in range(inputs * outputs // BLOCK_WEIGHTS)))


def _tensors() -> list[Tensor]:
    key_width = WIDTH // HEADS * KEY_VALUE_HEADS
    matrices = {"attn_q": (WIDTH, WIDTH), "attn_k": (WIDTH, key_width), "attn_v": (WIDTH, key_width),
                "attn_output": (WIDTH, WIDTH), "ffn_gate": (WIDTH, FEED_FORWARD_WIDTH),
                "ffn_up": (WIDTH, FEED_FORWARD_WIDTH), "ffn_down": (FEED_FORWARD_WIDTH, WIDTH)}
    # Logits that lie far apart make the predictions sensitive to a mistake in any layer.
    tensors = [_matrix("token_embd.weight", WIDTH, len(TOKENS), Q8_0, gain=math.sqrt(WIDTH)),
               _norm("output_norm.weight"), _matrix("output.weight", WIDTH, len(TOKENS), Q8_0, gain=3)]
    for layer in range(LAYERS):
        tensors += [_norm(f"blk.{layer}.{name}.weight") for name in ("attn_norm", "ffn_norm")]
        tensors += [_matrix(f"blk.{layer}.{name}.weight", *shape) for name, shape in matrices.items()]
    return tensors


def _string(text: str) -> bytes:
    return struct.pack("<Q", len(text.encode())) + text.encode()


def _array(element_type: int, elements: list[bytes]) -> bytes:
    return struct.pack("<IIQ", ARRAY, element_type, len(elements)) + b"".join(elements)


def _metadata() -> dict[str, bytes]:
    """Each value starts with its type."""
    counts = {"context_length": 2048, "embedding_length": WIDTH, "feed_forward_length": FEED_FORWARD_WIDTH,
              "block_count": LAYERS, "attention.head_count": HEADS, "attention.head_count_kv": KEY_VALUE_HEADS}
    llama = struct.pack("<I", STRING) + _string("llama")
    return {"general.architecture": llama,
            **{f"llama.{name}": struct.pack("<II", UINT32, count) for name, count in counts.items()},
            "llama.attention.layer_norm_rms_epsilon": struct.pack("<If", FLOAT32, 1e-5),
            "tokenizer.ggml.model": llama,
            "tokenizer.ggml.tokens": _array(STRING, [_string(token) for token in TOKENS]),
            "tokenizer.ggml.token_type": _array(INT32, [struct.pack("<i", kind) for kind in TOKEN_TYPES])}


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % ALIGNMENT_BYTES)


def write_random_model(path: Path) -> None:
    tensors, metadata = _tensors(), _metadata()
    header = b"GGUF" + struct.pack("<IQQ", 3, len(tensors), len(metadata))
    header += b"".join(_string(key) + value for key, value in metadata.items())
    offset_bytes = 0
    for tensor in tensors:
        rank = len(tensor.shape)
        header += _string(tensor.name) + struct.pack(f"<I{rank}QIQ", rank, *tensor.shape, tensor.type, offset_bytes)
        offset_bytes += len(_padded(tensor.data))
    path.write_bytes(b"".join(map(_padded, [header, *(tensor.data for tensor in tensors)])))
