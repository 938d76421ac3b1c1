"""The script that a worker process starts with. It finds the modules that its parent found, and then serves.

Our packages are loaded from where they are, since their names are common and their folder may be site-packages,
which must not come before the standard library.
"""

import os
import sys
import sysconfig
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location


def _is_standard(folder: str) -> bool:
    home = sysconfig.get_path("stdlib")
    return folder in (home, os.path.join(home, "lib-dynload"), os.path.join(sys.base_prefix, "DLLs"))


def _start() -> None:
    module, function, packages, *path = sys.argv[1:]
    sys.path[:] = dict.fromkeys([*filter(_is_standard, sys.path), *path, *sys.path])
    root = os.path.abspath(os.path.join(__file__, "..", "..", ".."))
    for name in packages.split():
        specification = spec_from_file_location(name, os.path.join(root, name, "__init__.py"))
        assert specification
        assert specification.loader
        sys.modules[name] = module_from_spec(specification)
        specification.loader.exec_module(sys.modules[name])
    import_module("verify.portfolio.workers").serve(module, function)


if __name__ == "__main__":
    _start()
