"""Loads the plugin: `paraview --script=load_plugin.py`, or `import load_plugin` in ParaView's Python."""

import inspect
from pathlib import Path

from paraview import simple

# ParaView 5.11 reads plugins with a function that Python 3.11 removed.
vars(inspect).setdefault("getargspec", inspect.getfullargspec)
simple.LoadPlugin(str(Path(__file__).resolve().with_name("hugoniot_plugin.py")), ns=vars(simple))
