"""windows_names.py FILE...: refuses names that windows.h, which ITK includes, defines as macros."""

import re
import sys
from pathlib import Path

MACROS = """near far pascal cdecl IN OUT OPTIONAL CONST VOID ERROR DELETE ABSOLUTE RELATIVE TRANSPARENT OPAQUE IGNORE
    DIFFERENCE DOMAIN OVERFLOW UNDERFLOW Yield CopyFile CreateFile CreateDirectory DeleteFile MoveFile ReplaceFile
    DrawText DrawState LoadImage CopyImage GetObject GetMessage SendMessage FormatMessage GetCurrentTime GetClassName
    GetProp SetProp StartDoc CreateWindow FindWindow CreateEvent ZeroMemory CopyMemory FillMemory MoveMemory"""
NOT_CODE = re.compile(r"""/\*.*?\*/|//[^\n]*|R"\(.*?\)"|'(?:\\.|[^'\\\n])'|"(?:\\.|[^"\\\n])*\"""", re.DOTALL)
NAMES = re.compile(r"\b(" + "|".join(MACROS.split()) + r")\b")


def findings(path: Path) -> list[str]:
    code = NOT_CODE.sub(lambda match: "\n" * match[0].count("\n"), path.read_text())
    return [
        f"{path}:{number}: {name} is a macro on Windows. Choose another name."
        for number, line in enumerate(code.splitlines(), 1)
        for name in sorted(set(NAMES.findall(line)))
    ]


if __name__ == "__main__":
    sys.exit("\n".join(finding for path in sys.argv[1:] for finding in findings(Path(path))) or None)
