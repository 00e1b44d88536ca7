"""Matrices over GF(2), and how they become layers of shared XOR gates."""

from ._gf2 import Matrix, Span, apply, identity, invert, multiply, ones, transpose, weight
from ._network import XorNetwork, xor_expression
from ._plan import LUT_INPUTS, count_luts, fewest_layers, plan, usual_layers

__all__ = [
    "LUT_INPUTS",
    "Matrix",
    "Span",
    "XorNetwork",
    "apply",
    "count_luts",
    "fewest_layers",
    "identity",
    "invert",
    "multiply",
    "ones",
    "plan",
    "transpose",
    "usual_layers",
    "weight",
    "xor_expression",
]
