"""Reads ITU's Annex 2B test files. usage: annex2b_samples.py FWACOORD FOLDER"""

import json
import re
import subprocess
import sys
from pathlib import Path

SOUND_FILES = 53
FAULTY = {
    "KEN 3_5 to 43 Annex11.txt": "the record has 48 fields",
    "KEN 3_4.txt": "announces 4 records, but the file holds 2",
}
# Read, but with a finding for an officer, so that `check` exits with 1.
DOUBTFUL = {"ETH 9-10.txt": "3273 lacks its decimal point"}


def fault(binary: str, file: Path) -> str | None:
    def run(*arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([binary, *arguments], capture_output=True, text=True, check=False)

    converted = run("convert", str(file), "--to", "json")
    if file.name in FAULTY:
        is_named = converted.returncode == 2 and FAULTY[file.name] in converted.stderr
        return None if is_named else f"its fault is not named: {converted.stderr}"
    if converted.returncode != 0:
        return converted.stderr
    records = len(re.findall(r"(?im)^P?[TR]X;", file.read_text(encoding="cp437")))
    if len(json.loads(converted.stdout)["assignments"]) != records:
        return f"not all of its {records} records were read"
    checked = run("check", str(file))
    doubt = DOUBTFUL.get(file.name, "")
    is_right = checked.returncode == (1 if doubt else 0) and doubt in checked.stderr
    return None if is_right else f"check says {checked.stdout}{checked.stderr}"


def main(binary: str, folder: str) -> None:
    # Two have no ending; the licence has one of its own.
    found = Path(folder).rglob("*")
    files = sorted(file for file in found if file.is_file() and file.suffix in (".txt", ""))
    faults = [f"{file}: {cause}" for file in files if (cause := fault(binary, file))]
    print(*faults, f"{len(files) - len(faults)} of {len(files)} Annex 2B files agree", sep="\n")
    sys.exit(1 if faults or len(files) != SOUND_FILES + len(FAULTY) else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
