"""Find options with which a core passes, or can at least be tested, by trying them."""

from collections.abc import Iterator
from contextlib import suppress
from heapq import heappop, heappush
from itertools import combinations, count, islice, product

from hashfab.golden.errors import HashfabError

from ._conventions import candidates
from ._options import Options
from ._plan import Failure, Plan
from ._subject import Subject
from .devices import UntestableError

_MOST_CHANGES_AT_ONCE = 3
_MOST_MIXES = 80
_MOST_STEPS = 4
_MOST_WIRINGS = 60
_MOST_DOUBTS = 1000
_MOST_FULL_TESTS = 4


def _mixes(failure: Failure) -> Iterator[Options]:
    """The options with one convention changed, then two, and so on."""
    choices = candidates(failure)
    for size in range(1, _MOST_CHANGES_AT_ONCE + 1):
        for chosen in combinations(choices, size):
            for mix in product(*chosen):
                merged = {name: value for changes in mix for name, value in changes.items()}
                with suppress(HashfabError):
                    yield failure.plan.options.changed(merged)


def _is_progress(before: Failure, after: Failure) -> bool:
    return not before.plan.is_promising or after.right > before.right or after.stage > before.stage


def after_failure(
    subject: Subject, failure: Failure, steps: int = _MOST_STEPS
) -> tuple[Options | None, bool]:
    """The options that take a core furthest, if any helps, and whether it passes with them."""
    testable = None
    for options in islice(_mixes(failure), _MOST_MIXES if steps else 0):
        with suppress(HashfabError):
            plan = subject.plan(options)
            if not plan.is_promising:
                if failure.is_untestable and testable is None and plan.responds:
                    testable = options
            elif not isinstance(plan.outcome, Failure):
                return options, True
            elif _is_progress(failure, plan.outcome):
                further, passes = after_failure(subject, plan.outcome, steps - 1)
                return further or options, passes
    return testable, False


def _wirings(subject: Subject, options: Options, error: UntestableError) -> Iterator[Plan]:
    """Each way to settle every doubt. Those that tie fewer inputs off test more, and come first."""
    order, queue = count(), list[tuple[int, int, Options]]()

    def add(options: Options, error: UntestableError) -> None:
        for changes in error.remedies:
            changed = options.changed(changes)
            heappush(queue, (len(changed.tie), next(order), changed))

    add(options, error)
    seen = [options]
    while queue and len(seen) < _MOST_DOUBTS:
        if (options := heappop(queue)[-1]) not in seen:
            seen.append(options)
            try:
                yield subject.plan(options, hasty=True)
            except UntestableError as doubt:
                add(options, doubt)
            except HashfabError:
                continue


def after_refusal(subject: Subject, options: Options, error: UntestableError) -> Options | None:
    """Options with which a design that could not be tested passes, or failing that, responds."""
    promising, responding = list[Plan](), list[Plan]()
    for plan in islice(_wirings(subject, options, error), _MOST_WIRINGS):
        with suppress(HashfabError):
            if plan.is_promising and not isinstance(plan.outcome, Failure):
                return plan.options
            if plan.is_promising:
                promising.append(plan)
                # Another wiring could only pass by tying off the handshake that is at fault.
                if plan.bench.has("m_axis_tready") or len(promising) == _MOST_FULL_TESTS:
                    break
            else:
                responding.append(plan)
    with suppress(HashfabError):
        others = sorted(responding, key=lambda plan: not plan.responds) if not promising else []
        plans, fallback = [*promising, *others][:_MOST_FULL_TESTS], None
        for plan in plans:
            outcome = subject.plan(plan.options).outcome
            better, passes = (
                after_failure(subject, outcome)
                if isinstance(outcome, Failure)
                else (plan.options, True)
            )
            if passes:
                return better
            fallback = fallback or (plan.options if plan.responds else better)
        return fallback
    return None
