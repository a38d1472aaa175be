import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis._support.spreadsheet import cell_text, text_cell


@pytest.mark.parametrize("text", ["=1+1", "+cmd", "-2+3", "@SUM(A1)", " =1", "\tx", "\uff1d1"])
def test_formulas_become_text(text):
    assert text_cell(text) == "'" + text


@pytest.mark.parametrize("text", ["open", "-1", "+2.5", "-1e-3", "", "'tis", "a=b"])
def test_other_text_is_left_alone(text):
    assert text_cell(text) == text


@given(st.text("'=+-@ 1a\t"))
def test_the_way_back(text):
    assert cell_text(text_cell(text)) == text
