"""Loads the plugin: `PYTHONPATH=DIR paraview --script=DIR/load_plugin.py`, or `import load_plugin`."""

import inspect
from importlib.util import find_spec

from paraview import simple

# ParaView's window does not tell a script where its file is.
plugin = find_spec("hugoniot_plugin")
if plugin is None:
    raise ImportError("hugoniot_plugin.py is not on Python's path; put its directory in PYTHONPATH")
# ParaView 5.11 reads plugins with a function that Python 3.11 removed.
vars(inspect).setdefault("getargspec", inspect.getfullargspec)
simple.LoadPlugin(plugin.origin, ns=vars(simple))
