import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.tables.headings.units import parse_unit
from ingest.tables.values.numbers import NumberStyle, parse_angle, parse_number, parse_stems
from ingest.tables.values.text import UnreadableError

UNKNOWN = NumberStyle(None, None, parse_unit("cm"))


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12,5", 12.5),
        ("0,523", 0.523),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1\N{NO-BREAK SPACE}234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("2.58E+01", 25.8),
        ("−0.5", -0.5),
        ("(0.5)", -0.5),
        ("２５", 25),
        ("120 mm", 12),
        ("10in", 25.4),
    ],
)
def test_spellings(text, number):
    assert parse_number(text, UNKNOWN) == pytest.approx(number)


@pytest.mark.parametrize("text", ["12,5,0", "about 3", "<5", "10-12", "inf", "1e999", "3 kg", "1_000", "1,23.4"])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(UnreadableError, match="not a number"):
        parse_number(text, UNKNOWN)


@pytest.mark.parametrize("text", ["1,234", "1.234"])
def test_three_digits_after_the_mark_are_asked_about(text):
    with pytest.raises(UnreadableError, match=r"may be 1\.234 or 1234"):
        parse_number(text, UNKNOWN)


@given(st.integers(-(10**12), 10**12), st.integers(0, 5), st.sampled_from([".,", ",.", ". ", ", ", ".'", ".", ","]))
def test_any_locale_round_trips_and_is_never_misread(digits, places, marks):
    number = digits / 10**places
    text = f"{number:,.{places}f}".translate({ord("."): marks[0], ord(","): marks[1:]})
    style = NumberStyle("decimal", "thousands") if marks[0] == "." else NumberStyle("thousands", "decimal")
    assert parse_number(text, style) == number
    with contextlib.suppress(UnreadableError):
        assert parse_number(text, UNKNOWN) == number


@given(st.text("0123456789.,;/ -+eE()'°\"cmNS²٣", max_size=12) | st.text(max_size=8))
def test_any_text_gives_finite_numbers_or_a_refusal(text):
    for parse in (
        lambda: [parse_number(text, UNKNOWN)],
        lambda: parse_stems(text, UNKNOWN),
        lambda: [parse_angle(text, "latitude")],
    ):
        with contextlib.suppress(UnreadableError):
            assert all(map(math.isfinite, parse()))


@given(
    st.lists(st.integers(1, 3000), min_size=1, max_size=6),
    st.sampled_from([";", "; ", "/", " + ", "|", ", "]),
    st.sampled_from(".,"),
)
def test_stems_round_trip(tenths, separator, mark):
    stems = [value / 10 for value in tenths]
    assert parse_stems(separator.join(str(stem).replace(".", mark) for stem in stems), UNKNOWN) == stems


@pytest.mark.parametrize("text", ["95 102", "95,102", "12,5,0", "12 1/2", "12;-3"])
def test_doubtful_stems_are_refused(text):
    with pytest.raises(UnreadableError):
        parse_stems(text, NumberStyle("decimal", "thousands"))


def test_stems_that_look_like_thousands():
    assert parse_stems("110 120 130", UNKNOWN) == [110, 120, 130]


@given(
    st.integers(0, 89),
    st.integers(0, 59),
    st.integers(0, 599),
    st.sampled_from("NS"),
    st.sampled_from(["{}°{}'{}\"{}", "{}º {}′ {}″ {}", "{3} {0} {1} {2}"]),
)
def test_degrees_minutes_seconds(degrees, minutes, tenths, side, form):
    expected = (degrees + minutes / 60 + tenths / 36000) * (1 if side == "N" else -1)
    assert parse_angle(form.format(degrees, minutes, tenths / 10, side), "latitude") == pytest.approx(expected)


def test_sides_and_signs():
    assert parse_angle("-0°30'", "latitude") == -0.5
    assert parse_angle("52°41,4' O", "longitude") == pytest.approx(-52.69)
    for text in ("52°41'W", "4°61'N", "-4.5 N"):
        with pytest.raises(UnreadableError):
            parse_angle(text, "latitude")
