"""How the source is layered, what the library exports, and how it installs."""

import json
import re
import tempfile
import unittest
from pathlib import Path

from programs import BUILD, SOURCE, run

# A folder may include those after it.
LAYERS = ["api", "exec", "wsi", "render", "inspect", "routine", "shader", "accel", "depthstencil", "state",
          "texture", "format", "jit", "base"]
# So may a room of one layer. "" stands for the files at the layer's top.
ROOMS = {
    "api": ["", "present", "properties", "indirect", "command", "pipeline", "pass", "descriptor", "resource",
            "device", "core"],
    "exec": ["", "sparse"],
    "render": ["", "observers", "geometry", "geometry/mesh", "geometry/tess_geometry", "geometry/vertices", "setup",
               "tile", "program", "bin", "description"],
    "routine": ["rays", ""],
    "shader": ["codegen", "program", "ops", "matrix", "lower", "ir", "spirv", "description"],
    "texture": ["operation", "filter", ""],
    "jit": ["", "cache", "quick", "snippet_maker", "snippets", "backend", "builder", "ir"],
    "base": ["jobs", "sparse", ""],
}
TYPE_DEFINITION = re.compile(r"^(?:class|struct|enum class) (?:alignas\(.*?\) )?(\w+)[^;\n]*\{", re.MULTILINE)


def includes():
    """Yields each file under src/ with its folder and a header that it includes."""
    for file in sorted((SOURCE / "src").glob("*/**/*")):
        if file.suffix in (".h", ".cpp", ".inc"):
            for header in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', file.read_text(), re.MULTILINE):
                yield file, file.relative_to(SOURCE / "src").parts[0], header


def room_of(path):
    """The folders between a path's layer and its file."""
    return "/".join(Path(path).parts[1:-1])


def library_of(manifest):
    return manifest.parent / json.loads(manifest.read_text())["ICD"]["library_path"]


class Layers(unittest.TestCase):
    def test_every_folder_has_a_place(self):
        folders = {path.parent.name for path in (SOURCE / "src").glob("*/CMakeLists.txt")}
        self.assertIn("base", folders)
        self.assertLessEqual(folders, set(LAYERS))

    def test_a_folder_includes_only_those_below_it(self):
        upward = [f"{file} includes {header}" for file, folder, header in includes()
                  if header.split("/")[0] in ("..", *LAYERS[:LAYERS.index(folder)])]
        self.assertEqual(upward, [])

    def test_every_room_has_a_place(self):
        found = {(folder, room_of(file.relative_to(SOURCE / "src"))) for file, folder, _ in includes()}
        self.assertEqual(found, {(layer, room) for layer in LAYERS for room in ROOMS.get(layer, [""])})

    def test_a_room_includes_only_those_below_it(self):
        upward = []
        for file, layer, header in includes():
            # A generated header is in no room.
            if layer in ROOMS and header.startswith(f"{layer}/") and (SOURCE / "src" / header).exists():
                rooms = ROOMS[layer]
                if rooms.index(room_of(header)) < rooms.index(room_of(file.relative_to(SOURCE / "src"))):
                    upward.append(f"{file} includes {header}")
        self.assertEqual(upward, [])

    def test_llvm_stays_inside_jit(self):
        self.assertEqual({folder for _, folder, header in includes() if header.startswith("llvm")}, {"jit"})

    def test_only_base_and_wsi_call_the_operating_system(self):
        system = re.compile(r"(sys|linux)/|(unistd|fcntl|dirent|dlfcn|link|poll|pthread|sched|signal|spawn)\.h|csignal")
        self.assertEqual({folder for _, folder, header in includes() if system.match(header)}, {"base", "wsi"})

    def test_no_two_types_share_a_name(self):
        """The linker would take the inline members of one for those of the other, and say nothing."""
        homes = {}
        for header in (SOURCE / "src").glob("*/**/*.h"):
            for namespace, body in re.findall(r"^namespace (\S+) \{$(.*?)^\}  // namespace", header.read_text(),
                                              re.MULTILINE | re.DOTALL):
                for name in TYPE_DEFINITION.findall(body):
                    homes.setdefault(f"{namespace}::{name}", set()).add(header)
        self.assertIn("frisket::Arena", homes)
        self.assertEqual([name for name, headers in homes.items() if len(headers) > 1], [])


class Library(unittest.TestCase):
    def test_exports_only_the_entry_points_of_the_loader(self):
        table, _ = run("nm", "--dynamic", "--defined-only", library_of(BUILD / "frisket_icd.json"))
        names = [line.split()[-1] for line in table.decode().splitlines()]
        self.assertIn("vk_icdGetInstanceProcAddr", names)
        self.assertEqual([name for name in names if not name.startswith("vk_icd")], [])

    def test_brings_no_shared_llvm_into_its_host(self):
        dependencies, _ = run("ldd", library_of(BUILD / "frisket_icd.json"))
        self.assertNotIn(b"libLLVM", dependencies)

    def test_loads_without_any_window_system(self):
        dependencies, _ = run("ldd", library_of(BUILD / "frisket_icd.json"))
        self.assertNotRegex(dependencies, rb"libxcb|libX11|libwayland")

    def test_installs_under_any_prefix_where_the_loader_looks(self):
        prefix = Path(self.enterContext(tempfile.TemporaryDirectory()), "a prefix")
        run("cmake", "--install", BUILD, "--prefix", prefix)
        (manifest,) = (prefix / "share" / "vulkan" / "icd.d").glob("*.json")
        self.assertIn(prefix.resolve(), library_of(manifest).resolve().parents)
        summary, _ = run("env", "-u", "VK_ICD_FILENAMES", "-u", "VK_DRIVER_FILES", "vulkaninfo", "--summary",
                         XDG_DATA_DIRS=prefix / "share")
        self.assertRegex(summary.decode(), r"deviceName += Frisket")
        moved = prefix.rename(prefix.with_name("moved"))
        summary, _ = run(moved / "bin" / "frisket-run", "vulkaninfo", "--summary", VK_DRIVER_FILES="/nowhere.json")
        self.assertEqual(re.findall(r"deviceName += (\w+)", summary.decode()), ["Frisket"])


if __name__ == "__main__":
    unittest.main()
