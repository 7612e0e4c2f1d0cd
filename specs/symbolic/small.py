"""For `crosshair check --extra_plugin`: the arguments of `arguments.py`."""

from specs.symbolic.arguments import register

register()
