"""All the glue that a Python port needs. Run it with `pytest test_port.py`."""

from port import solve

from bmssp.oracle import assert_port


def test_against_the_oracle() -> None:
    assert_port(solve, numbers="exact")
