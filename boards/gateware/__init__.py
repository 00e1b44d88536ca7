"""The design that every board carries, the cores behind a UART, and the plan that builds it."""

from ._flow import TOP, Pins, Plan, plan_build
from ._uart import cycles_per_bit
from ._unit import SerialHashUnit

__all__ = ["TOP", "Pins", "Plan", "SerialHashUnit", "cycles_per_bit", "plan_build"]
