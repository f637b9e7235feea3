"""The driver under test, known by its ICD manifest."""

import json
import os
from pathlib import Path

from conformance import UsageError
from conformance.suite import file_identity

FRISKET_MANIFEST = Path(__file__).resolve().parents[2] / "build" / "frisket_icd.json"


def environment_for(manifest: Path) -> dict[str, str]:
    # With its log on, Frisket's reason for refusing something becomes part of the failure's message.
    return {"FRISKET_LOG": "error", **os.environ,
            "VK_ICD_FILENAMES": str(manifest), "VK_DRIVER_FILES": str(manifest)}


def driver_identity(manifest: Path) -> str:
    """Changes when the driver is rebuilt or set up differently, since results from before no longer count."""
    if not manifest.exists():
        hint = "; run tools/build" if manifest == FRISKET_MANIFEST else ""
        raise UsageError(f"there is no driver manifest at {manifest}{hint}")
    try:
        library = manifest.parent / json.loads(manifest.read_bytes())["ICD"]["library_path"]
    except (ValueError, KeyError, TypeError, OSError) as error:
        raise UsageError(f"{manifest} is not an ICD manifest: a JSON file with ICD.library_path") from error
    settings = sorted(item for item in os.environ.items() if item[0].startswith("FRISKET_"))
    # A bare name is for the dynamic linker to find.
    return f"{file_identity(library) if library.exists() else library} {settings}"
