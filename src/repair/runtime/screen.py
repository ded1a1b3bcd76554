"""Runs many tries from one interpreter, each in a fork, on a copy of the program.

The plan and the answers are described in batch.rs.
"""

import binascii
import gc
import os
import signal
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any, NoReturn

COPY = os.path.abspath("matchgrade.copy")
STDIN, STDOUT, SITES = (os.path.join(COPY, name) for name in ("mg.in", "mg.out", "mg.sites"))
# For a step that takes long by itself, such as a huge power.
SECONDS = 0.25
first_sites: "dict[str, int]" = {}


def write(path: str, content: bytes) -> None:
    os.makedirs(os.path.dirname(os.path.abspath(path)), exist_ok=True)
    with open(path, "wb") as file:
        file.write(content)


def read(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(1 << 20)
    except OSError:
        return b""


def run(main: str, args: "list[str]", fuel: int, is_watched: bool) -> "NoReturn":
    seen: set[tuple[str, int]] = set()

    def finish(code: int) -> "NoReturn":
        if is_watched:
            paths = ((os.path.normpath(os.path.join(COPY, name)), line) for name, line in seen)
            sites = (first_sites[path] + line for path, line in paths if path in first_sites)
            write(SITES, "".join(f" {site}" for site in sites).encode())
        os._exit(code)

    def step(frame: "FrameType", _event: str, _value: object) -> "Any":
        nonlocal fuel
        fuel -= 1
        if is_watched:
            seen.add((frame.f_code.co_filename, frame.f_lineno))
        if fuel < 0:
            finish(113)
        return step

    def enter(frame: "FrameType", _event: str, _value: object) -> "Any":
        return step if os.path.join(COPY, frame.f_code.co_filename) in first_sites else None

    os.dup2(os.open(STDIN, os.O_RDONLY), 0)
    os.dup2(os.open(STDOUT, os.O_WRONLY | os.O_TRUNC), 1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    signal.setitimer(signal.ITIMER_PROF, SECONDS + fuel / 1e6)
    module = sys.modules["__main__"] = type(sys)("__main__")
    module.__file__ = main
    sys.argv[:] = [main, *args]
    code = 1
    try:
        program = compile(read(main), main, "exec")
        sys.settrace(enter)
        if "threading" in sys.modules:
            sys.modules["threading"].settrace(enter)
        try:
            exec(program, vars(module))  # noqa: S102
        except SystemExit as end:
            if end.code:
                raise
        if "threading" in sys.modules:
            sys.modules["threading"]._shutdown()
        if not sys.stdout.closed:
            sys.stdout.flush()
        code = 0
    finally:
        finish(code)


def import_once(source: bytes) -> None:
    """Spares each fork the import of the library's modules that `source` names."""
    for words in map(bytes.split, source.splitlines()):
        name = words[1].decode(errors="replace").strip(",") if len(words) > 1 else ""
        if name in getattr(sys, "stdlib_module_names", ()) and words[0] in (b"import", b"from"):
            try:
                __import__(name)
            except ImportError:
                pass


def follow(plan: bytes, home: str) -> None:
    main, output = "", STDOUT
    args: list[str] = []
    edits: dict[bytes, tuple[str, int, int, bytes]] = {}
    originals: dict[str, bytes] = {}
    decode = binascii.a2b_base64
    for line in plan.splitlines():
        kind, *fields = line.split(b" ")
        name = "" if kind in (b"try", b"input") else os.fsdecode(decode(fields[0]))
        path = os.path.join(COPY, name)
        if kind == b"source":
            originals[path] = decode(fields[1])
            write(path, originals[path])
            import_once(originals[path])
        elif kind == b"sites":
            first_sites[path] = int(fields[1])
        elif kind == b"main":
            main = path
            sys.path[:] = [os.path.dirname(main), *(it for it in sys.path if it != home), COPY]
        elif kind == b"edit":
            edits[fields[1]] = (path, int(fields[2]), int(fields[3]), decode(fields[4]))
        elif kind == b"input":
            write(STDIN, decode(fields[0]))
            write(STDOUT, b"")
            args, output = [], STDOUT
        elif kind == b"arg":
            args.append(name)
        elif kind == b"file":
            write(name, decode(fields[1]))
        elif kind == b"output":
            output = name
        elif kind == b"try":
            path, start, end, text = edits.get(fields[0], (main, 0, 0, b""))
            write(path, originals[path][:start] + text + originals[path][end:])
            is_watched = fields[3] == b"1"
            for stale in [SITES] * is_watched + [output] * (output != STDOUT):
                write(stale, b"")
            if os.fork() == 0:
                run(main, args, int(fields[2]), is_watched)
            status = os.wait()[1]
            code = os.WEXITSTATUS(status) if os.WIFEXITED(status) else 1
            printed = binascii.b2a_base64(b"" if code else read(output), newline=False)
            os.write(1, b"%d %s%s\n" % (code, printed, read(SITES) if is_watched else b""))
            if len(first_sites) > 1 or path != main:
                write(path, originals[path])


gc.disable()
with open(0, "rb", closefd=False) as given:
    follow(given.read(), os.path.dirname(__file__))
