"""A fact on products; and two on powers of 2, each by induction on b."""

from specs.proof.cost.argument import Argument
from specs.proof.models.numbers import Int
from specs.proof.plan import lemma


@lemma
def scaled(factor: int, less: int, more: int) -> bool:
    """The solver is quick to add inequalities, but has to be told which to multiply."""
    return (less != more or factor * less == factor * more) and (
        not (factor >= 0 and less <= more) or factor * less <= factor * more
    )


def powers_add(a: int, b: int) -> bool:
    """2^(a + b) = 2^a·2^b."""
    return a < 0 or b < 0 or 2 ** (a + b) == 2**a * 2**b


def power_is_greater(b: int) -> bool:
    """b < 2^b."""
    return b < 0 or b < 2**b


POWERS = Argument("from b - 1 to b", a=Int, b=Int)


@POWERS.known
def both_hold_before(a: int, b: int) -> bool:
    return powers_add(a, b - 1) and power_is_greater(b - 1)


@POWERS.then
def the_last_doubling(a: int, b: int) -> bool:
    return scaled(2**a, 2**b, 2 * 2 ** (b - 1)) and scaled(2**a, 2**b, 1)


POWERS.then(powers_add)
POWERS.then(power_is_greater)
