"""Open models of the Scottish and UK economies.

`__init__.pyi` lists the public names. Each loads on first use, so that commands start quickly.
"""

from pathlib import Path

import lazy_loader

__version__ = "0.2.0"

# In a checkout the subpackages sit beside this folder, not inside it.
_ROOT = Path(__file__).parent.parent
if (_ROOT / "pyproject.toml").is_file() and not (Path(__file__).parent / "solver").is_dir():
    __path__.append(str(_ROOT))

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
