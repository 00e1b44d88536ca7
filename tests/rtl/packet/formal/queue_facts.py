"""What is true inside the two output queues of `fast`. Each function returns the words held.

`no_row_is_read_while_written` is a rule of iCE40 block RAM, which then gives unknown bits.
"""

from amaranth import Cat, Mux
from role_models import count, is_run


def _credit_facts(monitor, counter, limit, places, out):
    spent, released = counter.register("counted_0")
    counted = limit - counter.register("places")
    monitor.require("places_agree", counted + spent == out + released)
    monitor.require("places_suffice", out <= places)


def _memories(queue):
    names = {name for _, name, *_ in queue.fragment.subfragments}
    return {name: queue / name for name in ("early", "late") if name in names}


def committed_word(queue):
    """The word that becomes whole in this cycle."""
    *early, late = _memories(queue).values()
    return Cat([memory.word_at(late.addresses()[0]) for memory in early], late.written()[1])


def commit_queue_facts(monitor, queue, flying):
    run, reading, o = queue.register("waiting"), queue.register("reading"), queue.component.o
    waiting, memories = monitor.named(count(run)), _memories(queue)
    monitor.require("waiting_is_a_run", is_run(run))
    credits = queue.component._credits
    out = monitor.named(waiting + count(flying))
    _credit_facts(monitor, queue / "credits", credits._round_trip, credits.places, out)

    lag = queue.component._lag
    commits = Cat(queue.register(f"commit_{cycle}") for cycle in range(lag))
    monitor.require("commits_follow_spends", commits == flying[-lag:])
    for name, memory in memories.items():
        ahead = waiting + count(commits) if name == "early" else waiting
        write, read = memory.addresses()
        monitor.require(f"{name}_addresses_agree", write == (reading + ahead)[: len(write)])
        monitor.require(f"{name}_no_row_is_read_while_written", write != read, when=run[0])

    stored, place = monitor.named(waiting + o.valid), monitor.ahead - o.valid
    address = monitor.named((reading + place)[: len(reading)])
    in_memory = Cat(memory.word_at(address) for memory in memories.values())
    word = monitor.joined(Mux(place < 0, o.payload, in_memory))
    in_queue = monitor.following & (monitor.ahead < stored)
    monitor.require("queue_holds_it", monitor.is_expected(word), when=in_queue)
    return stored


def buffer_facts(monitor, buffer, in_flight):
    filling, offering = buffer.register("filling"), buffer.register("offering")
    (even, in_even), (odd, in_odd) = (_bank_facts(monitor, buffer / n, n) for n in ("even", "odd"))
    stored = monitor.named(even + odd)
    in_turn = (even == (stored + ~offering) >> 1) & (filling == offering ^ stored[0])
    monitor.require("banks_take_turns", in_turn)
    limit, places = buffer.component._in_flight, buffer.component._places
    _credit_facts(monitor, buffer, limit, places, stored + in_flight)

    word = Mux(offering ^ monitor.ahead[0], in_odd, in_even)
    in_queue = monitor.following & (monitor.ahead < stored)
    monitor.require("queue_holds_it", monitor.is_expected(word), when=in_queue)
    return stored


def _bank_facts(monitor, bank, name):
    """Returns how many words the bank holds, and the one where the followed output would be."""
    o, counted, memory = bank.component.o, -bank.register("waiting"), bank / "queue"
    written, loaded, empty = map(bank.register, ("written", "loaded", "empty"))
    write, read = memory.addresses()
    waiting = monitor.named(counted + written - loaded)

    def require(fact, *claim, **when):
        monitor.require(f"{name}_{fact}", *claim, **when)

    require("count_is_sound", (counted >= loaded) & (waiting < 1 << len(read)))
    require("addresses_agree", write == (read + counted)[: len(read)])
    require("load_made_an_offer", o.valid, when=loaded)
    require("write_ended_its_turn", ~bank.component.turn, when=written)
    require("reads_when_empty", empty != o.valid, when=o.valid | (counted != 0))
    require("no_row_is_read_while_written", write != read, when=empty & (counted != 0))
    place = monitor.ahead[1:] - o.valid
    in_memory = memory.word_at((read + loaded + place)[: len(read)])
    return monitor.named(waiting + o.valid), Mux(place < 0, o.payload, in_memory)
