"""Runs FOLDER/ENTRY as `python3 ENTRY` or `python3 -m` would, in an interpreter started with -S.

Without -S, every `.pth` file of every installed package runs first, which can take several times
as long as the interpreter's own start. Installed packages can still be imported. Importing `os` or
`site` here, or calling `compile`, would each add a tenth to a short run.
"""

import _sitebuiltins
import marshal
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec

folder, entry, compiled, packages = sys.argv[1:5]
slash = "\\" if sys.platform == "win32" else "/"
*folders, _ = entry.split("/")
top = slash.join([folder, *folders])
path = slash.join([folder, *entry.split("/")])
sys.argv[:5] = [path]
sys.path[0] = top
sys.path += packages.splitlines()
if folders:
    # An IDE lets `src/main.py` say `import src.helper`.
    sys.path.append(top.rpartition(slash)[0])
vars(sys.modules["builtins"]).update(
    {name: _sitebuiltins.Quitter(name, "Ctrl-D") for name in ("exit", "quit")},
    **{name: _sitebuiltins._Printer(name, "") for name in ("copyright", "credits", "license")},
    help=_sitebuiltins._Helper(),
)
if sys.platform == "win32":
    # No CR is added or dropped, as on Linux.
    sys.stdin.reconfigure(newline="\n")
    sys.stdout.reconfigure(newline="\n")

# This file's frame is left out of a traceback.
sys.excepthook = lambda kind, error, trace: sys.__excepthook__(
    kind, error.with_traceback(trace and trace.tb_next), None
)
main = sys.modules["__main__"] = type(sys)("__main__")
main.__file__ = path
with open(folder + slash + compiled, "rb") as file:
    code = marshal.loads(file.read())


class Package:
    """Finds the submission as the package `_submission`, so that relative imports work."""

    @staticmethod
    def find_spec(name: str, *_: object) -> "ModuleSpec | None":
        if name != "_submission":
            return None
        import os
        from importlib.machinery import ModuleSpec, SourceFileLoader

        start = os.path.join(top, "__init__.py")
        loader = SourceFileLoader(name, start) if os.path.exists(start) else None
        spec = ModuleSpec(name, loader)
        spec.submodule_search_locations = [top]
        return spec


def uses_processes() -> bool:
    import os

    for parent, _, names in os.walk(folder):
        for name in names:
            if name.endswith(".py"):
                with open(os.path.join(parent, name), "rb") as file:
                    text = file.read()
                if b"multiprocessing" in text or b"ProcessPool" in text:
                    return True
    return False


parts: "list[str]" = []
while folders and "." not in folders[-1]:
    parts.insert(0, folders.pop())
    top = slash.join([folder, *folders])
    sys.path.append(top)
main.__package__ = ".".join(["_submission", *parts])
sys.meta_path.append(Package)

# From 3.14 on, process pools go through a socket unless told to fork, and a run may have none.
if sys.version_info >= (3, 14) and sys.platform == "linux" and uses_processes():
    import multiprocessing

    context = vars(multiprocessing.context)["_default_context"]
    context._default_context = context.get_context("fork")

exec(code, vars(main))  # noqa: S102
