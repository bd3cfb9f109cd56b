"""Checks the rules of docs/architecture.md that the compiler does not: floors, SQL, and circles."""

import re
import sys
import tomllib
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

FLOORS = [
    "core",
    "exchange",
    "casework",
    "store report post terrain",
    "register",
    "office",
    "cli daemon web",
]
Module = tuple[str, ...]


def floor(crate: str) -> int:
    return next(number for number, names in enumerate(FLOORS) if crate in names.split())


def code(file: Path) -> str:
    """Without comments, visibilities and the tests at its end."""
    return re.sub(
        r"//.*|\(in [\w:]+\)", "", re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", file.read_text())[0]
    )


def paths(text: str) -> Iterator[Module]:
    """Every path in the text, with `a::{b, c}` spelled out."""
    while group := re.search(r"((?:\w+::)+)\{([^{}]*)\}", text):
        members = [group[1] + member.strip() for member in group[2].split(",") if member.strip()]
        text = text[: group.start()] + ", ".join(members) + text[group.end() :]
    return (tuple(path.split("::")) for path in re.findall(r"\w+(?:::\w+)+", text))


class Crate:
    def __init__(self, source: Path) -> None:
        files = [file for file in source.rglob("*.rs") if not file.stem.startswith("test")]
        parts = {file: file.relative_to(source).with_suffix("").parts for file in files}
        self.code = {
            p[:-1] if p[-1] in ("lib", "mod") else p: code(file) for file, p in parts.items()
        }

    def home(self, module: Module, path: Module) -> Module | None:
        """The file that defines what a path names, behind any re-export."""
        if path[0] not in ("crate", "super", "self") and (*module, path[0]) not in self.code:
            return None
        for name in path:
            if name in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[name]
            elif (*module, name) in self.code:
                module = (*module, name)
            else:
                uses = " ".join(re.findall(r"\buse [^;]*;", self.code[module]))
                origin = next((one for one in paths(uses) if one[-1] == name), None)
                return self.home(module, origin) if origin else module
        return module

    def imports(self, module: Module) -> set[Module]:
        text = re.sub(r"\bpub(\(\w+\))? use [^;]*;", "", self.code[module])
        homes = (self.home(module, path) for path in paths(text))
        return {home for home in homes if home is not None and home != module}


def faults(folder: Path) -> Iterator[str]:
    for name in tomllib.loads((folder / "Cargo.toml").read_text())["dependencies"]:
        if name.startswith("fwacoord-") and floor(name.removeprefix("fwacoord-")) >= floor(
            folder.name
        ):
            yield f"uses {name}, which is not below it"
        if name == "rusqlite" and folder.name != "store":
            yield "uses SQLite"
    crate = Crate(folder / "src")
    graph = {module: crate.imports(module) for module in crate.code}
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            circle = error.args[1][::-1]
            yield "has a circle: " + " > ".join("::".join(module) or "lib" for module in circle)
            graph[circle[0]].remove(circle[1])


found = [
    f"{folder.name} {fault}"
    for folder in sorted(Path("crates").iterdir())
    for fault in faults(folder)
]
print(
    "\n".join(found)
    or "The crates keep to their floors, and no files import each other in a circle."
)
sys.exit(bool(found))
