from decimal import Decimal

import pytest

from support.sheets import read, refusal


def sheet(value, other="1", delimiter=";"):
    return f'id;x;y;value\nA;1;1;"{value}"\nB;1;1;"{other}"\n'.replace(";", delimiter)


def value(*arguments, **options):
    return read(sheet(*arguments), **options).requests[0].value


@pytest.mark.parametrize(
    "text",
    [
        *("1234.5", "1234,5", "1,234.50", "1.234,50", "1 234,50 €", "1\u202f234,5", "1'234.50"),
        *("$1,234.50", "EUR 1234,50", "1.2345E+03", "+1234.5", "\uff11234\uff0e5"),
    ],
)
def test_spellings(text):
    assert value(text) == Decimal("1234.5")


@pytest.mark.parametrize(
    ("text", "other", "delimiter", "expected"),
    [
        ("1.250", "2,5", ";", "1250"),
        ("1.250", "2.5", ";", "1.25"),
        ("1,250", "2,5", ";", "1.25"),
        ("1,250", "2.5", ",", "1250"),
        ("1,250", "1,000,000", ",", "1250"),
        ("1.250", "1", ",", "1.25"),
        ("0,250", "1", ";", "0.25"),
    ],
)
def test_the_file_settles_its_decimal_mark(text, other, delimiter, expected):
    assert value(text, other, delimiter) == Decimal(expected)


def test_ambiguous_number_names_both_readings_and_the_option():
    assert refusal(sheet("1.250")) == (
        'requests.csv, line 2: "value" is "1.250"; that is 1.250 with a decimal point, '
        "1250 with a decimal comma; say which with --decimal point or --decimal comma"
    )
    assert "--decimal" in refusal(sheet("1,250", "1", ","))


@pytest.mark.parametrize(("mark", "expected"), [(".", 1.25), ("point", 1.25), (",", 1250)])
def test_decimal_option_settles_it(mark, expected):
    assert value("1.250", decimal=mark) == expected


def test_decimal_option_is_checked():
    assert "contradict --decimal" in refusal(sheet("1.250", "2.5"), decimal="comma")
    assert "expected point or comma" in refusal(decimal="semicolon")


def test_coordinates_show_the_mark_but_yield_to_the_option():
    sheets = "id;lat;lon;value\nA;52.520;13.405;1.250\n", "id;lat;lon\nV1;52,5;13,4\n"
    assert read(*sheets).requests[0].value == 1.25
    instance = read(*sheets, decimal="comma")
    assert instance.requests[0].value == 1250
    assert instance.travel.coordinates.tolist() == [[13.4, 52.5], [13.405, 52.52]]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        *((text, "expected a number") for text in ("#N/A", "nan", "inf", "1.2.3", "1 2", "1_0")),
        ("-$5", "it cannot be negative"),
        ("1e99", "that is too large"),
    ],
)
def test_bad_numbers(text, reason):
    assert f'line 2: "value" is "{text}"; {reason}' in refusal(sheet(text))
