"""Whole numbers, and `all` and `any`."""

import ast

import z3

from specs.proof import logic
from specs.proof.generator.state import Context, Unmodelled
from specs.proof.generator.values import Bool, Comprehension, Scalar, Value, models
from specs.proof.logic import Formula, Term

# A product with one of these has it first, so that the axioms find the products that share it.
_COMMON_FACTORS = (logic.k, logic.t, logic.max_degree)
# Each use says what these are at its own arguments.
_bit_length = z3.Function("bit_length", logic.INT, logic.INT)
_floor_quotient = z3.Function("quotient", logic.INT, logic.INT, logic.INT)


def product(a: Term, b: Term) -> Term:
    """a·b."""
    if z3.is_int_value(a) or z3.is_int_value(b):
        return a * b
    swap = any(b.eq(x) for x in _COMMON_FACTORS) and not any(a.eq(x) for x in _COMMON_FACTORS)
    return logic.times(b, a) if swap else logic.times(a, b)


class Int(Scalar):
    """An int, which in Python has no limit."""

    sort = logic.INT

    def truth(self, at: Context) -> Formula:
        return self.term != 0

    def less(self, at: Context, other: Value, *, strictly: bool) -> Formula:
        if not isinstance(other, Int):  # Python asks the other, and numbers are totally ordered.
            return z3.Not(other.less(at, self, strictly=not strictly))
        right = other.term
        return self.term < right if strictly else self.term <= right

    def operate(self, at: Context, operator: ast.operator, other: Value) -> Value:
        a, b = self.term, self.term_of(at, other)
        match operator:
            case ast.Add():
                return Int(a + b)
            case ast.Sub():
                return Int(a - b)
            case ast.Mult():
                return Int(product(a, b))
            case ast.FloorDiv():
                return Int(_quotient(at, a, b))
            case ast.Pow() if a.eq(z3.IntVal(2)):
                return Int(_power(at, b))
            case ast.Pow() if b.eq(z3.IntVal(3)):
                return Int(product(a, product(a, a)))
            case ast.LShift():
                return Int(_power(at, b) if a.eq(z3.IntVal(1)) else product(a, _power(at, b)))
        raise self._refuse(type(operator).__name__)

    operate_in_place = operate

    def method_bit_length(self, at: Context) -> Value:
        bits, size = _bit_length(self.term), z3.If(self.term < 0, -self.term, self.term)
        at.define(bits >= 0, size < logic.two_to(bits))
        at.define(z3.Implies(bits > 0, logic.two_to(bits - 1) <= size))
        return Int(bits)


def _power(at: Context, exponent: Term) -> Term:
    at.require(exponent >= 0, "the exponent is not negative")
    return logic.two_to(exponent)


def _quotient(at: Context, a: Term, b: Term) -> Term:
    if z3.is_int_value(b) and b.as_long() > 0:
        return a / b
    at.require(b > 0, "the divisor is above 0")
    quotient = _floor_quotient(a, b)
    multiple = logic.times(b, quotient)
    at.define(z3.Implies(b > 0, z3.And(multiple <= a, a < multiple + b)))
    return quotient


@models(len)
def _len(at: Context, value: Value) -> Value:
    return Int(value.size(at))


@models(bool)
def _bool(at: Context, value: Value) -> Value:
    return Bool(value.truth(at))


@models(min)
def _lesser(at: Context, a: Value, b: Value) -> Value:
    return b.choose(at, b.less(at, a, strictly=True), a)


@models(max)
def _greater(at: Context, a: Value, b: Value) -> Value:
    return b.choose(at, a.less(at, b, strictly=True), a)


def _tests(at: Context, tests: Value) -> Comprehension:
    if not isinstance(tests, Comprehension):
        raise Unmodelled("`all` and `any` are modelled for a comprehension")
    return tests


@models(all)
def _all(at: Context, tests: Value) -> Value:
    members = _tests(at, tests).members
    return Bool(logic.all_of(*(m.universally(at, Bool.term_of(at, m.value)) for m in members)))


@models(any)
def _any(at: Context, tests: Value) -> Value:
    cases = [
        (m, logic.all_of(m.condition, Bool.term_of(at, m.value))) for m in _tests(at, tests).members
    ]
    return Bool(logic.any_of(*(logic.exists(m.variables, body) for m, body in cases)))
