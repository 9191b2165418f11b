from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from castoff.exact import exact, exact_text, from_exact_text, readable, total, total_of_ratios
from castoff.paths import Ledger


@given(st.lists(st.tuples(st.integers(-(10**9), 10**9), st.integers(1, 9) | st.integers(1, 10**200))))
def test_sums_are_exact(ratios):
    fractions = [Fraction(*ratio) for ratio in ratios]
    assert total_of_ratios(ratios) == total(fractions) == sum(fractions)


@given(st.decimals(-(10**9), 10**9, places=5))
def test_every_spelling_of_a_decimal_is_one_number(number):
    spellings = [number, str(number), float(number), f"{number:e}", exact_text(Fraction(number))]
    assert {exact(spelling, "x") for spelling in spellings} == {Fraction(number)}


def test_numbers_of_any_length_go_out_and_come_back():
    number = Fraction(7**9000, 3**11000)
    assert from_exact_text(exact_text(number)) == number


def test_numbers_for_people_are_short():
    numbers = [Fraction(404, 9), 12, Fraction(1, 10**9), Fraction(10**20, 3)]
    assert [readable(number) for number in numbers] == ["44.8889", "12", "1.00000e-9", "3.33333e+19"]


@given(
    st.lists(st.tuples(st.integers(1, 3), st.fractions(-5, 5, max_denominator=7)), min_size=1, max_size=12)
)
def test_a_ledger_subtracts_any_two_paths(steps):
    parents = {node: max(0, node - step) for node, (step, _) in enumerate(steps, 1)}
    ledger = Ledger(parents.get, lambda node: steps[node - 1][1], int)

    def path(node):
        return {node} | path(parents[node]) if node else set()

    for a in parents:
        for b in parents.keys() - {a}:
            costs = [sum(steps[node - 1][1] for node in path(end)) for end in (a, b)]
            assert ledger.difference(a, b) == costs[0] - costs[1]
            assert ledger.parts_first(a, b) == (min(path(a) ^ path(b)) in path(a))
