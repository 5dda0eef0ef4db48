"""Two sympy classes that make f and F evaluate exactly, and let `sympy.limit` see through them.

F is a root rounded up, and the root is a whole number whenever z is a value of f. No amount of
precision can decide the rounding there, so `inverse` prints the root but evaluates by counting.
"""

import copy
import math
from typing import Any

import sympy as sp

from .first_step import (
    first_step,
    has_reached,
    outside_the_formula,
    refuse_if_stalled,
    whole_pairs,
)
from .symbols import Expr, t

# Bound variables, so that substituting for t or z cannot reach them. The fixed index makes
# formulas equal after pickling.
STEP = sp.Dummy("t", dummy_index=1, integer=True)
PAIRS = sp.Dummy("z", dummy_index=2, positive=True)
UNDECIDED = "The limit depends on which piece holds. Give the other symbols values, or a parity."
JUMPS = "F jumps at each value of f, so its limit needs a number, and a side of that number."


class Sealed(sp.Lambda):
    """A function that `sympy.cse` takes whole. It would lift the bound variable out of a Lambda."""

    is_Atom = True

    def __new__(cls, signature: Any, body: Expr) -> Expr:
        return sp.Expr.__new__(cls, sp.Tuple(*signature), body)  # Lambda would swap in Id


class inverse(sp.Function):
    """The first whole step, from `start` on, at which one piece of f reaches `pairs`.

    The arguments are the piece, the formula for its inverse or `sympy.false`, `start` and `pairs`.
    The formula is a lone ceiling. Whatever is added to that stays outside this object, where
    sympy's printers can see that the whole is a sum and may need brackets.
    """

    is_commutative = True
    piece = property(lambda self: self.args[0])
    start = property(lambda self: self.args[2])
    pairs = property(lambda self: self.args[3])

    @classmethod
    def eval(cls, count: Expr, formula: Expr, start: Expr, pairs: Expr) -> Expr:
        if count.has(sp.nan, sp.zoo):
            raise outside_the_formula()
        if type(count) is sp.Lambda or type(formula) is sp.Lambda:  # from an old pickle
            return cls(_sealed(count), _sealed(formula), start, pairs)
        if formula is not sp.false and not formula.has(sp.ceiling):  # the user has replaced it
            return formula(pairs)
        if not (count.free_symbols or start.free_symbols or pairs.free_symbols):
            return _counted(count, start, pairs)
        if formula is sp.false:
            return None
        if pairs.is_positive and pairs.free_symbols and not formula(pairs).has(sp.ceiling):
            return formula(pairs)  # the root is known to be whole
        added, _ = formula(PAIRS).as_independent(PAIRS, as_Add=True)
        if added == 0:
            return None
        shifted = Sealed([STEP], count(STEP + added))
        return cls(shifted, Sealed([PAIRS], formula(PAIRS) - added), start - added, pairs) + added

    @property
    def formula(self) -> Expr:
        """The same in sympy's own functions, or None."""
        return None if self.args[1] is sp.false else self.args[1](self.pairs)

    @property
    def plain(self) -> Expr:
        """The formula if sympy can evaluate it and find its limits, or else this object."""
        formula = self.formula
        if formula is None or formula.has(sp.LambertW, sp.asinh, sp.acosh, sp.acos):
            return self
        return formula

    @property
    def _shown(self) -> Expr:
        """The formula as a lone ceiling, even where `pairs` would let sympy take it apart."""
        formula = self.formula
        if formula is None or isinstance(formula, sp.ceiling):
            return formula
        (root,) = self.args[1](PAIRS).args
        return sp.ceiling(root.xreplace({PAIRS: self.pairs}), evaluate=False)

    def _eval_is_extended_nonnegative(self) -> bool | None:
        return self.start.is_nonnegative or None

    def _eval_is_extended_positive(self) -> bool | None:
        return self.start.is_positive or None

    def _eval_is_integer(self) -> bool | None:
        return self.pairs.is_real or None

    def _eval_evalf(self, prec: int) -> None:
        return None

    def _eval_derivative(self, x: Expr) -> None:
        return None

    def _eval_rewrite(self, rule: Any, args: Any, **hints: Any) -> Expr:
        if self.formula is None or rule not in (sp.ceiling, sp.floor, sp.frac):
            return None
        return self.formula.rewrite(rule)

    def _eval_rewrite_as_tractable(self, *args: Expr, limitvar: Expr = None, **hints: Any) -> Expr:
        if limitvar is None:
            return self.plain
        turned = [each.subs(limitvar, 1 / limitvar) for each in args]
        constant = _constant_near(turned, limitvar, 1)
        return self.plain if constant is None else constant

    def _eval_as_leading_term(self, x: Expr, logx: Expr = None, cdir: int = 0) -> Expr:
        constant = _constant_near(self.args, x, cdir)
        if constant is not None:
            return constant
        leading = self.plain
        if leading is self:
            polynomial = self.piece(STEP).as_poly(STEP)
            if polynomial is None or self.piece.has(x) or self.start.has(x):
                raise NotImplementedError("This piece of F has a leading term only as z grows.")
            leading = sp.root(self.pairs / polynomial.LC(), polynomial.degree())
        return leading.as_leading_term(x, logx=logx, cdir=cdir)

    def _eval_nseries(self, x: Expr, n: int, logx: Expr, cdir: int = 0) -> Expr:
        constant = _constant_near(self.args, x, cdir)
        if constant is not None:
            return constant
        if self.plain is self:
            raise NotImplementedError("F is rounded to a whole step, so it has no series.")
        return self.plain.nseries(x, n=n, logx=logx, cdir=cdir)

    def _sympystr(self, printer: Any) -> Any:
        if self.formula is None:
            return printer._print(sp.Function("inverse")(self.piece(t), self.pairs))
        return printer._print(self._shown)

    # Source code gets the formula, since it must run without this package.
    _pretty = _mathml_content = _mathml_presentation = _sympystr
    _ccode = _cxxcode = _fcode = _glsl = _javascript = _julia = _maple = _mcode = _sympystr
    _octave = _rcode = _rust_code = _sympystr
    _cupycode = _jaxcode = _numexprcode = _tensorflowcode = _torchcode = _sympystr

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        if self.formula is None:
            parts = map(printer._print, (self.start, self.piece(t), self.pairs))
            text = r"\min\left\{{t \ge {} : {} \ge {}\right\}}".format(*parts)
            return text if exp is None else rf"\left({text}\right)^{{{exp}}}"
        if self.plain is self:  # write "1/3 sinh(...)", since these roots make towers of fractions
            printer = copy.copy(printer)
            printer._settings = printer._settings | {"long_frac_ratio": 2}
        return printer._print(self._shown, exp=exp)

    def _pythoncode(self, printer: Any) -> str:
        """Return the code that `sympy.lambdify` runs."""
        if printer._settings.get("fully_qualified_modules") and self.plain is not self:
            return self._sympystr(printer)  # for `sympy.pycode`
        scale, rest = self.piece(STEP).as_content_primitive()  # so that ints stay ints
        parameters = sorted(self.piece.free_symbols, key=str)
        names = ", ".join(map(printer._print, [STEP, *parameters]))
        given = ", ".join(map(printer._print, [scale.q, self.start, self.pairs, *parameters]))
        search = printer._module_format("cascadebook.theory.first_step.first_steps")
        return f"{search}(lambda {names}: {scale.p}*({printer._print(rest)}), {given})"

    _numpycode = _mpmathcode = _lambdacode = _pythoncode


def _sealed(function: Expr) -> Expr:
    return Sealed(*function.args) if type(function) is sp.Lambda else function


def _counted(count: Expr, start: Expr, pairs: Expr) -> Expr:
    """Return the value of `inverse`, once it has no symbols left."""
    needed = whole_pairs(pairs)
    if needed == math.inf or not count(STEP).has(STEP):
        return sp.oo

    def reached(step: int) -> bool:
        refuse_if_stalled(step - start, needed)
        return bool(has_reached(count(step), needed))

    return sp.Integer(first_step(reached, int(math.ceil(start))))


def _constant_near(args: Any, x: Expr, cdir: int) -> Expr:
    """Return the value of `inverse` just beside x = 0, or None if it does not settle there."""
    piece, formula, start, pairs = args
    if piece.has(x) or start.has(x) or not pairs.has(x):
        return None
    goal = sp.limit(pairs, x, 0, _side(cdir))
    if goal is sp.oo:
        return None
    if not goal.is_number:
        raise NotImplementedError(JUMPS)
    below = inverse(piece, formula, start, goal)
    above = inverse(piece, formula, start, 1 - whole_pairs(-goal))
    if below == above:
        return below
    small = sp.Dummy(positive=True)
    beside = pairs.subs(x, -small if cdir == -1 else small)
    approach = (beside - goal).as_leading_term(small)
    if cdir == 0 or not (approach.is_positive or approach.is_negative):  # sympy may lose the side
        raise NotImplementedError(JUMPS)
    return above if approach.is_positive else below


class Piecewise(sp.Piecewise):
    """Sympy's own, which by itself fails in a limit at infinity."""

    def _eval_as_leading_term(self, x: Expr, logx: Expr = None, cdir: int = 0) -> Expr:
        pieces = pieces_near(self, x, 0, _side(cdir))
        first, *others = (each.as_leading_term(x, logx=logx, cdir=cdir) for each in pieces)
        if any(sp.limit(other / first, x, 0, _side(cdir)) != 1 for other in others):
            raise NotImplementedError(UNDECIDED)
        return first

    def _eval_rewrite_as_tractable(self, *args: Expr, limitvar: Expr = None, **hints: Any) -> Expr:
        first, *others = pieces_near(Piecewise(*args), limitvar, sp.oo)
        if others:
            raise NotImplementedError(UNDECIDED)
        return first


def _side(direction: int) -> str:
    return "-" if direction == -1 else "+"


def pieces_near(pieces: Expr, x: Expr, point: Expr, side: str = "+") -> list[Expr]:
    """Return the pieces that may hold as x nears a point: one, unless other symbols decide."""

    def settled(condition: Expr) -> Expr:
        if x not in condition.free_symbols or not hasattr(condition, "gts"):
            return condition
        fixed, moving = (condition.gts - condition.lts).as_independent(x, as_Add=True)
        gap = sp.limit(moving, x, point, side)
        if gap.is_finite:
            gap += fixed
        if gap.is_extended_positive:
            return sp.true
        return sp.false if gap.is_extended_negative else condition

    possible = []
    for piece, condition in pieces.args:
        holds = condition.replace(lambda part: part.is_Relational, settled)
        if holds is not sp.false:
            possible.append(piece)
        if holds is sp.true:
            return possible
    return [*possible, sp.nan]  # no piece need hold
