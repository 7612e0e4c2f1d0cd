"""The algorithm, routine by routine as the paper has it. Start with `recursion.py`."""
