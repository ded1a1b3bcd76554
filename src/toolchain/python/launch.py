"""Runs FOLDER/ENTRY as `python3 ENTRY` or `python3 -m` would, in an interpreter started with -S.

Without -S, every `.pth` file of every installed package runs first, which can take several times
as long as the interpreter's own start. Installed packages can still be imported.
"""

import os
import site
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec

folder, entry = sys.argv[1:3]
path = os.path.join(folder, entry)
sys.argv[:3] = [path]
sys.path[0] = os.path.dirname(path)
sys.path += site.getsitepackages()
if "/" in entry:
    # An IDE lets `src/main.py` say `import src.helper`.
    sys.path.append(os.path.dirname(sys.path[0]))
site.setquit()
site.sethelper()
site.setcopyright()

# This file's frame is left out of a traceback.
sys.excepthook = lambda kind, error, trace: sys.__excepthook__(
    kind, error.with_traceback(trace and trace.tb_next), None
)
main = sys.modules["__main__"] = type(sys)("__main__")
main.__file__ = path
with open(path, "rb") as file:
    code = compile(file.read(), entry, "exec")


class Package:
    """Finds the submission as the package `_submission`, so that relative imports work."""

    @staticmethod
    def find_spec(name: str, *_: object) -> "ModuleSpec | None":
        if name != "_submission":
            return None
        from importlib.machinery import ModuleSpec, SourceFileLoader

        start = os.path.join(top, "__init__.py")
        loader = SourceFileLoader(name, start) if os.path.exists(start) else None
        spec = ModuleSpec(name, loader)
        spec.submodule_search_locations = [top]
        return spec


def uses_processes() -> bool:
    for parent, _, names in os.walk(folder):
        for name in names:
            if name.endswith(".py"):
                with open(os.path.join(parent, name), "rb") as file:
                    text = file.read()
                if b"multiprocessing" in text or b"ProcessPool" in text:
                    return True
    return False


top = os.path.dirname(path)
parts: "list[str]" = []
while top != folder and "." not in os.path.basename(top):
    top, part = os.path.split(top)
    parts.insert(0, part)
    sys.path.append(top)
main.__package__ = ".".join(["_submission", *parts])
sys.meta_path.append(Package)

# From 3.14 on, process pools go through a socket unless told to fork, and a run may have none.
if sys.version_info >= (3, 14) and sys.platform == "linux" and uses_processes():
    import multiprocessing

    context = vars(multiprocessing.context)["_default_context"]
    context._default_context = context.get_context("fork")

exec(code, vars(main))  # noqa: S102
