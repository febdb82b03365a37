import contextlib
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.tables.values.dates import parse_date, shown_order
from ingest.tables.values.text import UnreadableError

DAYS = st.dates(date(1970, 1, 1), date(2060, 12, 31))


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-14T23:50:00.000-06:00",
        "2025-03-14 09:12:00Z",
        "Mar 14, 2025 9:12:00\N{NARROW NO-BREAK SPACE}AM",
        "Friday, March 14th, 2025",
        "14 de marzo de 2025",
        "14 mars 2025",
        "14 de março de 2025",
        "14-Mar-25",
        "14/03/25",
        "3/14/2025 9:12",
        "45730",
    ],
)
def test_spellings(text):
    assert parse_date(text, None) == date(2025, 3, 14)


@pytest.mark.parametrize("text", ["2025", "March 2025", "2025-02-30", "31/31/2025", "17826", "14 jui 2025", "soon"])
def test_what_is_not_a_day_is_refused(text):
    with pytest.raises(UnreadableError, match="not a date"):
        parse_date(text, None)


@given(DAYS, st.sampled_from(["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%B %d, %Y"]))
def test_clear_forms_round_trip(day, form):
    assert parse_date(day.strftime(form), None) == day


@given(DAYS, st.sampled_from([("%d/%m/%Y", "dmy"), ("%m/%d/%Y", "mdy"), ("%d.%m.%y", "dmy"), ("%y-%m-%d", "ymd")]))
def test_an_order_is_followed_and_never_guessed(day, form):
    text = day.strftime(form[0])
    assert parse_date(text, form[1]) == day
    with contextlib.suppress(UnreadableError):
        assert parse_date(text, shown_order([text])) == day


@given(
    st.text("0123456789-/. :TZmarjun,", max_size=22) | st.text(max_size=10),
    st.sampled_from([None, "dmy", "mdy", "ymd"]),
)
def test_any_text_gives_a_date_or_a_refusal(text, order):
    with contextlib.suppress(UnreadableError):
        assert 1800 <= parse_date(text, order).year < 2200


def test_an_ambiguous_date_is_asked_about():
    with pytest.raises(UnreadableError, match="3 April 2025 or 4 March 2025"):
        parse_date("03/04/2025", None)


def test_one_clear_date_settles_its_column():
    assert shown_order(["03/04/2025", "14/04/2025"]) == "dmy"
    assert shown_order(["03/04/2025", "05/04/2025"]) is None


def test_a_column_in_two_orders_is_refused():
    with pytest.raises(UnreadableError, match="not in the order dmy"):
        parse_date("04/15/2025", shown_order(["14/04/2025", "04/15/2025"]))
