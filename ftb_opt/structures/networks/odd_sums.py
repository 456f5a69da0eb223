"""The search modulo 2 behind zero-half rows: which rows to add up."""

import numpy as np

from ftb_opt.problem.rows import EPSILON
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled import floats, helper, ints, kernel

MAX_WEIGHT = 0.96
_WORD = 60
_MAX_SUMS = 2000
_ROW_LOSS, _UNUSED_LOSS, _USED_LOSS = 1, 10, 40
"""How much a sum is taken to lose by one more row, and by an odd column near 0 or near 1."""


@helper
def _lowest_bit(word: int, bit_at: Ints) -> int:
    return bit_at[(word & -word) % 67]  # The powers of two differ modulo 67.


@kernel
def odd_sums(
    starts: Ints,
    elements: Ints,
    coefficients: Ints,
    rhs: Ints,
    slacks: Floats,
    order: Ints,
    x: Floats,
    fractional: Ints,
) -> tuple[Ints, Ints]:
    """Sets of rows whose halved sum x violates.

    The violation is (1 - weight) / 2, where the weight adds the rows' slacks and, for each fractional column
    left odd, its distance to the nearer bound. Keep a lightest basis modulo 2, of bounds at first and then of
    rows, and look at the circuit that each row closes in it.
    """
    count = len(fractional)
    words = count // _WORD + 1
    bit_at, slot_of = ints(67), ints(len(x), -1)
    for bit in range(_WORD):
        bit_at[(1 << bit) % 67] = bit
    in_basis = ints(count * words)  # Each fractional column's unit vector, as a set of slots.
    holder, weight, odd = ints(count, -1), floats(count), ints(count)
    for slot in range(count):
        value = x[fractional[slot]]
        slot_of[fractional[slot]], weight[slot], odd[slot] = slot, min(value, 1 - value), int(value > 0.5)
        in_basis[slot * words + slot // _WORD] = 1 << slot % _WORD
    circuit, found, sum_starts, members = ints(words), {0}, [0], [0][:0]
    for step in range(2 * len(order) + count):
        for word in range(words):
            circuit[word] = 0
        if len(order) <= step < len(order) + count:  # The bounds that rows displaced get a turn of their own.
            row, slot = -1, step - len(order)
            own_weight, own_odd = (min(x[fractional[slot]], 1 - x[fractional[slot]]), int(x[fractional[slot]] > 0.5))
            for word in range(words):
                circuit[word] = in_basis[slot * words + word]
        else:
            row = order[step if step < len(order) else step - len(order) - count]
            own_weight, own_odd = slacks[row], rhs[row] & 1
            for at in range(starts[row], starts[row + 1]):
                if coefficients[at] & 1:
                    slot = slot_of[elements[at]]
                    if slot >= 0:
                        for word in range(words):
                            circuit[word] ^= in_basis[slot * words + word]
                    elif x[elements[at]] > 0.5:
                        own_odd ^= 1
        total, parity, heaviest, name, begin = own_weight, own_odd, -1, 0, len(members)
        if row >= 0:
            members.append(row)
        for word in range(words):
            bits = circuit[word]
            while bits:
                slot = word * _WORD + _lowest_bit(bits, bit_at)
                bits &= bits - 1
                total, parity = total + weight[slot], parity ^ odd[slot]
                if holder[slot] >= 0:
                    members.append(holder[slot])
                if heaviest < 0 or weight[slot] > weight[heaviest]:
                    heaviest = slot
        for member in members[begin:]:
            name ^= (member + 1) * 2654435761 % 2147483647 * (member + 7919)
        if parity and total < MAX_WEIGHT and name not in found and len(sum_starts) <= _MAX_SUMS:
            found.add(name)
            sum_starts.append(len(members))
        else:
            del members[begin:]
        if heaviest >= 0 and weight[heaviest] > own_weight + 1e-9:
            word, bit = heaviest // _WORD, 1 << heaviest % _WORD
            circuit[word] ^= bit
            for base in range(0, count * words, words):
                if in_basis[base + word] & bit:
                    for at in range(words):
                        in_basis[base + at] ^= circuit[at]
            holder[heaviest], weight[heaviest], odd[heaviest] = row, own_weight, own_odd
    return np.array(sum_starts, dtype=np.int64), np.array(members, dtype=np.int64)


@kernel
def tidied(
    starts: Ints,
    elements: Ints,
    coefficients: Ints,
    rhs: Ints,
    slacks: Floats,
    sum_starts: Ints,
    members: Ints,
    taken: Ints,
    x: Floats,
) -> tuple[Ints, Ints]:
    """The sums in `taken`, with fewer odd columns and no less violation.

    An odd column is evened out by a bound, which weakens the row wherever that column moves. A tight row that
    changes no fractional column's parity, nor the right side's, is free to join or leave a sum to even columns out.
    """
    free = [0][:0]
    for row in range(len(slacks)):
        is_free, at, parity = slacks[row] == 0, starts[row], rhs[row]
        while is_free and at < starts[row + 1]:
            is_free = not (coefficients[at] & 1 and EPSILON < x[elements[at]] < 1 - EPSILON)
            parity += coefficients[at] * (x[elements[at]] > 0.5)
            at += 1
        if is_free and not parity & 1:
            free.append(row)
    tidy_starts, tidy_members = [0], [0][:0]
    for number in taken:
        odd, held = ints(len(x)), ints(len(slacks))
        for row in members[sum_starts[number] : sum_starts[number + 1]]:
            _toggle(row, held, odd, starts, elements, coefficients)
        changed = True
        while changed:
            changed = False
            for row in free:
                gain = (2 * held[row] - 1) * _ROW_LOSS
                for at in range(starts[row], starts[row + 1]):
                    if coefficients[at] & 1:
                        gain += (2 * odd[elements[at]] - 1) * (_USED_LOSS if x[elements[at]] > 0.5 else _UNUSED_LOSS)
                if gain > 0:
                    changed = True
                    _toggle(row, held, odd, starts, elements, coefficients)
        for row in range(len(slacks)):
            if held[row]:
                tidy_members.append(row)
        tidy_starts.append(len(tidy_members))
    return np.array(tidy_starts, dtype=np.int64), np.array(tidy_members, dtype=np.int64)


@helper
def _toggle(row: int, held: Ints, odd: Ints, starts: Ints, elements: Ints, coefficients: Ints) -> None:
    held[row] ^= 1
    for at in range(starts[row], starts[row + 1]):
        odd[elements[at]] ^= coefficients[at] & 1
