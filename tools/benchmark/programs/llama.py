"""llama.cpp, which scores a text with a small model. Unlike generated text, scores move little with rounding."""

import math
import statistics
import struct
from pathlib import Path

from ..gallery import Gallery
from ..jobs import JobError
from ..jobs.job import Agreement, Folders, Job
from .random_model import write_random_model

CHUNKS = 3
CHUNK_TOKENS = 128
LOGITS = "logits.bin"
MOST_DIVERGENCE_NATS = 0.005


def read_predictions(output: Path) -> list[list[float]]:
    """For each token that was scored, the logarithm of the probability of every token that could follow it."""
    data = (output / LOGITS).read_bytes()
    header = struct.Struct("<8s3i")
    _, chunk_tokens, vocabulary, chunks = header.unpack_from(data)
    # The text's tokens follow, and then the predictions: each a scale, an offset, and an even count of 16-bit steps.
    prediction = struct.Struct(f"<2f{vocabulary}H{2 * (vocabulary % 2)}x")
    return [[offset + scale * step for step in steps]
            for scale, offset, *steps in prediction.iter_unpack(data[header.size + 4 * chunks * chunk_tokens:])]


def divergence_nats(ours: list[float], theirs: list[float]) -> float:
    """Kullback-Leibler's, by which llama.cpp judges its own quantisations."""
    return sum(math.exp(their_log) * (their_log - our_log) for our_log, their_log in zip(ours, theirs))


class LlamaCpp(Job):
    """The perplexity of 3 chunks of 128 tokens, under a Llama of 25 million random 4-bit weights."""

    name = "llama-cpp"
    packages = ("llama.cpp-tools-extra", "libggml0-backend-vulkan")
    device_pattern = r"using device Vulkan0 \((.*)\) \("

    def prepare(self, inputs: Path) -> None:
        write_random_model(inputs / "model.gguf")
        (inputs / "text.txt").write_text(" ".join(f"{number} squared is {number**2}." for number in range(100)))

    def command(self, folders: Folders) -> list[str | Path]:
        return ["llama-perplexity", "--offline", "--model", folders.inputs / "model.gguf", "--file",
                folders.inputs / "text.txt", "--device", "Vulkan0", "--gpu-layers", "all", "--chunks", str(CHUNKS),
                "--ctx-size", str(CHUNK_TOKENS), "--batch-size", str(CHUNK_TOKENS), "--verbosity", "4",
                "--save-all-logits", folders.output / LOGITS]

    def variables(self) -> dict[str, str]:
        # llama.cpp takes a device of CPU type only when it is named.
        return {"GGML_VK_VISIBLE_DEVICES": "0"}

    def collect(self, log: str, output: Path) -> None:
        try:
            count = len(read_predictions(output))
        except (OSError, struct.error) as error:
            raise JobError(f"cannot read its logits: {error}") from error
        # It scores the second half of each chunk.
        if count != (expected := CHUNKS * (CHUNK_TOKENS // 2 - 1)):
            raise JobError(f"it scored {count} tokens, not {expected}")

    def compare(self, gallery: Gallery, ours: Path, theirs: Path) -> Agreement:
        nats = abs(statistics.fmean(map(divergence_nats, read_predictions(ours), read_predictions(theirs))))
        return Agreement(nats <= MOST_DIVERGENCE_NATS,
                         f"the predictions diverge by {nats:.4f} nats in the mean (at most {MOST_DIVERGENCE_NATS})",
                         nats / MOST_DIVERGENCE_NATS if math.isfinite(nats) else math.inf)
