"""Read a text as a file, for the tests of the formats."""

import io

import pytest

import zcaq_core as zcaq


def load(text, **options):
    return zcaq.load(io.StringIO(text), **options)


def refusal(text, **options):
    with pytest.raises(zcaq.ZcaqError) as error:
        load(text, **options)
    return str(error.value)
